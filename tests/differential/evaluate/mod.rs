//! The reference: a tree-walking evaluator with no optimisation to get wrong.

mod expression;
mod library;
mod operators;
mod value;

use std::collections::HashMap;
use std::rc::Rc;

use crate::outcome::{ANY_MESSAGE, Outcome};
use crate::tree::{Function, Stmt, Token};
use value::{Class, Closure, Run, Scope, Stop, Value, book_error, error, failure};

const MOST_STEPS: usize = 100_000;

/// What a program that has been printed should do, or `None` if the evaluator gives up on it.
/// Giving up on long runs is what guarantees that the programs handed to Coho terminate.
pub fn evaluate(program: &[Stmt]) -> Option<Outcome> {
    let globals = library::globals().collect();
    let mut evaluator = Evaluator { globals, output: String::new(), steps: 0, depth: 0 };
    let error = match program.iter().try_for_each(|statement| evaluator.execute(statement, None)) {
        Ok(()) => None,
        Err(Stop::Throw(_, failure)) => Some((*failure).clone()),
        Err(_) => return None,
    };
    Some(Outcome { output: evaluator.output, error })
}

struct Evaluator<'p> {
    globals: HashMap<&'p str, Value<'p>>,
    output: String,
    steps: usize,
    /// How many calls are under way.
    depth: usize,
}

impl<'p> Evaluator<'p> {
    fn step(&mut self) -> Run<'p, ()> {
        self.steps += 1;
        if self.steps > MOST_STEPS { Err(Stop::GiveUp) } else { Ok(()) }
    }

    fn block(&mut self, block: &'p [Stmt], outer: &Scope<'p>) -> Run<'p, ()> {
        let mut scope = outer.clone();
        block.iter().try_for_each(|statement| self.execute(statement, Some(&mut scope)))
    }

    /// `locals` is `None` at the top level, where declarations are global.
    fn execute(&mut self, statement: &'p Stmt, locals: Option<&mut Scope<'p>>) -> Run<'p, ()> {
        let mut scope = locals.as_deref().cloned().unwrap_or_default();
        let (Stmt::Var(name, _) | Stmt::Fun(Function { name, .. }) | Stmt::Class { name, .. }) =
            statement
        else {
            return self.perform(statement, &scope);
        };
        // The name comes first, so that a local function or class can mention itself.
        if let Some(locals) = locals {
            *locals = locals.with(name, Value::Nil);
            scope = locals.clone();
        }
        let value = match statement {
            Stmt::Var(_, value) => self.evaluate(value, &scope)?,
            Stmt::Fun(function) => Value::Closure(closure(function, &scope)),
            Stmt::Class { superclass, methods, .. } => {
                self.class(name, superclass.as_ref(), methods, &scope)?
            }
            _ => unreachable!("nothing else declares a name"),
        };
        match scope.find(name) {
            Some(cell) => cell.replace(value),
            None => self.globals.insert(name, value).unwrap_or(Value::Nil),
        };
        Ok(())
    }

    fn class(
        &mut self,
        name: &'p str,
        superclass: Option<&Token>,
        own_methods: &'p [Function],
        scope: &Scope<'p>,
    ) -> Run<'p> {
        let (mut methods, mut scope) = (HashMap::new(), scope.clone());
        if let Some(at) = superclass {
            let Value::Class(superclass) = self.read(at, &scope)? else {
                return Err(book_error("E0307", at, "Superclass must be a class."));
            };
            methods = superclass.methods.clone();
            scope = scope.with("super", Value::Class(superclass));
        }
        methods.extend(own_methods.iter().map(|method| (&*method.name, closure(method, &scope))));
        Ok(Value::Class(Rc::new(Class { name, methods })))
    }

    /// Runs a statement that declares nothing.
    fn perform(&mut self, statement: &'p Stmt, scope: &Scope<'p>) -> Run<'p, ()> {
        match statement {
            Stmt::Expr(expr) => self.evaluate(expr, scope).map(drop),
            Stmt::Print(expr) => {
                let text = self.evaluate(expr, scope)?.show()?;
                self.output += &(text + "\n");
                Ok(())
            }
            Stmt::Block(block) => self.block(block, scope),
            Stmt::If(condition, then, otherwise) => {
                let holds = self.evaluate(condition, scope)?.is_truthy();
                self.block(if holds { then } else { otherwise }, scope)
            }
            Stmt::While(condition, body) => until_break(|| {
                while self.evaluate(condition, scope)?.is_truthy() {
                    self.turn(body, scope)?;
                }
                Ok(())
            }),
            Stmt::For { name, start, condition, step, body } => until_break(|| {
                let scope = &scope.with(name, self.evaluate(start, scope)?);
                while self.evaluate(condition, scope)?.is_truthy() {
                    self.turn(body, scope)?;
                    self.evaluate(step, scope)?;
                }
                Ok(())
            }),
            Stmt::ForIn { name, at, items, body } => until_break(|| {
                let items = self.evaluate(items, scope)?;
                self.for_each(&items, at, &mut |this, item| {
                    this.turn(body, &scope.with(name, item))
                })
            }),
            Stmt::Break => Err(Stop::Break),
            Stmt::Continue => Err(Stop::Continue),
            Stmt::Return(value) => Err(Stop::Return(self.evaluate(value, scope)?)),
            Stmt::Throw(keyword, value) => {
                let value = self.evaluate(value, scope)?;
                Err(Stop::Throw(value, failure("E0313", keyword, ANY_MESSAGE)))
            }
            Stmt::Try { body, catch, finally } => {
                let result = match (self.block(body, scope), catch) {
                    (Err(Stop::Throw(thrown, _)), Some((name, handler))) => {
                        self.block(handler, &scope.with(name, thrown))
                    }
                    (result, _) => result,
                };
                match finally {
                    Some(finally) if !matches!(result, Err(Stop::GiveUp)) => {
                        self.block(finally, scope).and(result)
                    }
                    _ => result,
                }
            }
            Stmt::Var(..) | Stmt::Fun(_) | Stmt::Class { .. } => unreachable!("see `execute`"),
        }
    }

    /// Runs a loop's body once.
    fn turn(&mut self, body: &'p [Stmt], scope: &Scope<'p>) -> Run<'p, ()> {
        match self.block(body, scope) {
            Err(Stop::Continue) => Ok(()),
            result => result,
        }
    }

    fn for_each(
        &mut self,
        items: &Value<'p>,
        at: &Token,
        visit: &mut dyn FnMut(&mut Self, Value<'p>) -> Run<'p, ()>,
    ) -> Run<'p, ()> {
        let mut items: Box<dyn Iterator<Item = Value<'p>>> = match items {
            Value::List(list) => Box::new((0..).map_while(|n| list.borrow().get(n).cloned())),
            Value::Text(text) => Box::new(text.chars().map(|c| Value::Text(c.to_string().into()))),
            Value::Map(map) => Box::new(map.borrow().clone().into_iter().map(|(key, _)| key)),
            Value::Range(range) => {
                let [from, to, step] = **range;
                let all = std::iter::successors(Some(from), move |n| Some(n + step));
                Box::new(all.take_while(move |n| (to - n) * step > 0.0).map(Value::Number))
            }
            _ => return Err(error("E0312", at)),
        };
        items.try_for_each(|item| self.step().and_then(|()| visit(self, item)))
    }
}

fn closure<'p>(function: &'p Function, scope: &Scope<'p>) -> Rc<Closure<'p>> {
    Rc::new(Closure { function, scope: scope.clone() })
}

fn until_break<'p>(run_loop: impl FnOnce() -> Run<'p, ()>) -> Run<'p, ()> {
    match run_loop() {
        Err(Stop::Break) => Ok(()),
        result => result,
    }
}
