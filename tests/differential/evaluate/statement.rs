//! Statements and declarations.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use super::pattern::declared;
use super::value::{Class, Run, Scope, Stop, Value, book_error, closure, failure};
use super::{Evaluator, Pausable};
use crate::outcome::ANY_MESSAGE;
use crate::tree::{Expr, Function, Pattern, Stmt, Token};

impl<'p> Evaluator<'p> {
    pub(super) fn block<'a>(
        self: &'a Rc<Self>,
        block: &'p [Stmt],
        outer: &'a Scope<'p>,
    ) -> Pausable<'a, 'p, ()> {
        Box::pin(async move {
            let mut scope = outer.clone();
            for statement in block {
                // The names come first, so that a local function or class can mention itself.
                for name in statement.names() {
                    scope = scope.with(name, Value::Nil);
                }
                self.execute(statement, &scope).await?;
            }
            Ok(())
        })
    }

    /// What the statement declares is global, unless `scope` has a variable for it.
    pub(super) async fn execute(
        self: &Rc<Self>,
        statement: &'p Stmt,
        scope: &Scope<'p>,
    ) -> Run<'p, ()> {
        match statement {
            Stmt::Var(name, value) => self.define(name, self.evaluate(value, scope).await?, scope),
            Stmt::Destructure(pattern, value) => {
                self.take_apart(pattern, self.evaluate(value, scope).await?, scope).await?;
            }
            Stmt::Fun(function) => {
                self.define(&function.name, Value::Closure(closure(function, scope)), scope);
            }
            Stmt::Class { name, superclass, methods, statics } => {
                let class = self.class(name, superclass.as_ref(), methods, scope)?;
                self.define(name, Value::Class(class.clone()), scope);
                for (name, value) in statics {
                    let value = self.evaluate(value, scope).await?;
                    class.statics.borrow_mut().insert(name, value);
                }
            }
            Stmt::Import(name, code) => self.define(name, self.run_file(code)?, scope),
            _ => self.perform(statement, scope).await?,
        }
        Ok(())
    }

    /// Gives a name that has just been declared its value.
    pub(super) fn define(&self, name: &'p str, value: Value<'p>, scope: &Scope<'p>) {
        match scope.find(name) {
            Some(cell) => *cell.borrow_mut() = value,
            None => _ = self.globals.borrow_mut()[scope.file].insert(name, value),
        }
    }

    fn class(
        &self,
        name: &'p str,
        superclass: Option<&Token>,
        own_methods: &'p [Function],
        scope: &Scope<'p>,
    ) -> Run<'p, Rc<Class<'p>>> {
        let (mut methods, mut scope, mut parent) = (HashMap::default(), scope.clone(), None);
        if let Some(at) = superclass {
            let Value::Class(superclass) = self.read(at, &scope)? else {
                return Err(book_error("E0307", at, "Superclass must be a class."));
            };
            (methods, parent) = (superclass.methods.clone(), Some(superclass.clone()));
            scope = scope.with("super", Value::Class(superclass));
        }
        methods.extend(own_methods.iter().map(|method| (&*method.name, closure(method, &scope))));
        Ok(Rc::new(Class { name, parent, methods, statics: RefCell::default() }))
    }

    /// Runs a statement that declares nothing.
    async fn perform(self: &Rc<Self>, statement: &'p Stmt, scope: &Scope<'p>) -> Run<'p, ()> {
        match statement {
            Stmt::Expr(expr) => self.evaluate(expr, scope).await.map(drop),
            Stmt::Print(expr) => {
                let text = self.show(&self.evaluate(expr, scope).await?)?;
                *self.output.borrow_mut() += &(text + "\n");
                Ok(())
            }
            Stmt::Block(block) => self.block(block, scope).await,
            Stmt::If(condition, then, otherwise) => {
                let holds = self.evaluate(condition, scope).await?.is_truthy();
                self.block(if holds { then } else { otherwise }, scope).await
            }
            Stmt::While(condition, body) => self.repeat(condition, None, body, scope).await,
            Stmt::For { name, start, condition, step, body } => {
                let scope = scope.with(name, self.evaluate(start, scope).await?);
                self.repeat(condition, Some(step), body, &scope).await
            }
            Stmt::ForIn { key, item, at, items, body } => {
                let mut items =
                    self.items(&self.evaluate(items, scope).await?, key.is_some(), at)?;
                while let Some((place, value)) = self.next_item(&mut items)? {
                    let parts = key.iter().zip([place]).chain([(item, value)]);
                    match self.turn_with(parts.collect(), body, scope).await {
                        Ok(true) => {}
                        left => return self.leave(&items, left.map(drop)),
                    }
                }
                Ok(())
            }
            Stmt::Break => Err(Stop::Break),
            Stmt::Continue => Err(Stop::Continue),
            Stmt::Return(value) => Err(Stop::Return(self.evaluate(value, scope).await?)),
            Stmt::Throw(keyword, value) => {
                let value = self.evaluate(value, scope).await?;
                Err(Stop::Throw(value, failure("E0313", keyword, ANY_MESSAGE)))
            }
            Stmt::Try { body, catch, finally } => {
                let result = match (self.block(body, scope).await, catch) {
                    (Err(Stop::Throw(thrown, _)), Some((name, handler))) => {
                        self.block(handler, &scope.with(name, thrown)).await
                    }
                    (result, _) => result,
                };
                match finally {
                    Some(finally) if !matches!(result, Err(Stop::GiveUp)) => {
                        self.block(finally, scope).await.and(result)
                    }
                    _ => result,
                }
            }
            Stmt::Var(..)
            | Stmt::Destructure(..)
            | Stmt::Fun(_)
            | Stmt::Class { .. }
            | Stmt::Import(..) => {
                unreachable!("see `execute`")
            }
        }
    }

    async fn repeat(
        self: &Rc<Self>,
        condition: &'p Expr,
        step: Option<&'p Expr>,
        body: &'p [Stmt],
        scope: &Scope<'p>,
    ) -> Run<'p, ()> {
        while self.evaluate(condition, scope).await?.is_truthy() && self.turn(body, scope).await? {
            if let Some(step) = step {
                self.evaluate(step, scope).await?;
            }
        }
        Ok(())
    }

    /// Runs a loop's body once, and says whether the loop goes on.
    async fn turn(self: &Rc<Self>, body: &'p [Stmt], scope: &Scope<'p>) -> Run<'p, bool> {
        match self.block(body, scope).await {
            Ok(()) | Err(Stop::Continue) => Ok(true),
            Err(Stop::Break) => Ok(false),
            Err(stop) => Err(stop),
        }
    }

    async fn turn_with(
        self: &Rc<Self>,
        parts: Vec<(&'p Pattern, Value<'p>)>,
        body: &'p [Stmt],
        scope: &Scope<'p>,
    ) -> Run<'p, bool> {
        let mut scope = scope.clone();
        for (pattern, value) in parts {
            scope = declared(pattern, &scope);
            self.take_apart(pattern, value, &scope).await?;
        }
        self.turn(body, &scope).await
    }
}
