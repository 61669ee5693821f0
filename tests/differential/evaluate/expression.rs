//! Expressions, strictly from left to right.

use std::rc::Rc;

use super::member::super_method;
use super::operators::{item, set_item};
use super::value::{Run, Scope, Stop, Value, book_error, closure, entry, shared};
use super::{Evaluator, Pausable, library};
use crate::tree::{Expr, Token};

/// Where an assignment stores, with its parts evaluated.
pub enum Target<'p> {
    Variable(&'p Token),
    Property(Value<'p>, &'p Token),
    Item(Value<'p>, &'p Token, Value<'p>),
}

impl<'p> Evaluator<'p> {
    pub(super) fn evaluate<'a>(
        self: &'a Rc<Self>,
        expr: &'p Expr,
        scope: &'a Scope<'p>,
    ) -> Pausable<'a, 'p> {
        Box::pin(self.compute(expr, scope))
    }

    async fn compute(self: &Rc<Self>, expr: &'p Expr, scope: &Scope<'p>) -> Run<'p> {
        self.step()?;
        let evaluate = |expr: &'p Expr| self.evaluate(expr, scope);
        match expr {
            Expr::Nil => Ok(Value::Nil),
            Expr::Bool(value) => Ok(Value::Bool(*value)),
            Expr::Number(value) => Ok(Value::Number(*value)),
            Expr::Text(text) => Value::text(text),
            Expr::Template(parts) => {
                let mut text = String::new();
                for part in parts {
                    text += &self.show(&evaluate(part).await?)?;
                }
                Value::text(&text)
            }
            Expr::List(items) => Ok(Value::list(self.evaluate_all(items, scope).await?)),
            Expr::Map(entries) => self.map(entries, scope).await,
            Expr::Function(function) => Ok(Value::Closure(closure(function, scope))),
            Expr::Variable(_) | Expr::Get(..) | Expr::Index(..) => {
                self.load(&self.target(expr, scope).await?, scope)
            }
            Expr::Super(name) => super_method(name, scope),
            Expr::Group(inner) => evaluate(inner).await,
            Expr::Call(callee, paren, arguments) => {
                self.invoke(callee, paren, arguments, scope).await
            }
            Expr::Unary(operator, operand) => self.unary(operator, evaluate(operand).await?),
            Expr::Binary(left, operator, right) => {
                let left = evaluate(left).await?;
                match (operator.text.as_str(), left.is_truthy()) {
                    ("and", false) | ("or", true) => Ok(left),
                    ("??", _) if left != Value::Nil => Ok(left),
                    ("and" | "or" | "??" | ",", _) => evaluate(right).await,
                    (symbol, _) => self.binary(left, symbol, evaluate(right).await?, operator),
                }
            }
            Expr::Assign(target, operator, value) => {
                let target = self.target(target, scope).await?;
                let value = match operator.text.trim_end_matches('=') {
                    "" => evaluate(value).await?,
                    symbol => {
                        let old = self.load(&target, scope)?;
                        self.binary(old, symbol, evaluate(value).await?, operator)?
                    }
                };
                self.store(target, value.clone(), scope).and(Ok(value))
            }
            Expr::Conditional(condition, then, otherwise) => {
                let holds = evaluate(condition).await?.is_truthy();
                evaluate(if holds { then } else { otherwise }).await
            }
            Expr::Chain(links) => match evaluate(links).await {
                Err(Stop::Skip) => Ok(Value::Nil),
                result => result,
            },
            Expr::Optional(object) => match evaluate(object).await? {
                Value::Nil => Err(Stop::Skip),
                object => Ok(object),
            },
            Expr::AssignPattern(pattern, value) => {
                let value = evaluate(value).await?;
                self.take_apart(pattern, value.clone(), scope).await.and(Ok(value))
            }
            Expr::Match(subject, arms) => self.choose(evaluate(subject).await?, arms, scope).await,
            Expr::Yield(value) => self.pause(evaluate(value).await?).await,
            Expr::YieldFrom(items) => self.delegate(evaluate(items).await?).await,
            Expr::Spread(_) => unreachable!("see `evaluate_all`"),
        }
    }

    async fn evaluate_all(
        self: &Rc<Self>,
        exprs: &'p [Expr],
        scope: &Scope<'p>,
    ) -> Run<'p, Vec<Value<'p>>> {
        let mut values = Vec::new();
        for expr in exprs {
            let Expr::Spread(items) = expr else {
                values.push(self.evaluate(expr, scope).await?);
                continue;
            };
            let mut items =
                self.items(&self.evaluate(items, scope).await?, false, &Token::default())?;
            while let Some((_, item)) = self.next_item(&mut items)? {
                values.push(item);
            }
        }
        Ok(values)
    }

    async fn map(
        self: &Rc<Self>,
        entries: &'p [(Option<Expr>, Expr)],
        scope: &Scope<'p>,
    ) -> Run<'p> {
        let map = Value::Map(shared(Vec::new()));
        for (key, value) in entries {
            let pairs = match (key, self.evaluate(value, scope).await?) {
                (Some(key), value) => vec![(self.evaluate(key, scope).await?, value)],
                (None, Value::Map(other)) => other.borrow().clone(),
                (None, _) => return Err(Stop::GiveUp),
            };
            for (key, value) in pairs {
                set_item(&map, key, value, &Token::default())?;
            }
        }
        Ok(map)
    }

    /// A method is looked up after its arguments are evaluated.
    async fn invoke(
        self: &Rc<Self>,
        callee: &'p Expr,
        paren: &Token,
        arguments: &'p [Expr],
        scope: &Scope<'p>,
    ) -> Run<'p> {
        let arguments = self.evaluate_all(arguments, scope);
        match callee {
            Expr::Get(_, name) => {
                let Target::Property(object, _) = self.target(callee, scope).await? else {
                    unreachable!()
                };
                let arguments = arguments.await?;
                self.call(&self.property(&object, name, true)?, arguments, name)
            }
            Expr::Super(name) => {
                let arguments = arguments.await?;
                self.call(&super_method(name, scope)?, arguments, name)
            }
            _ => {
                let at = if let Expr::Variable(name) = callee { name } else { paren };
                self.call(&self.evaluate(callee, scope).await?, arguments.await?, at)
            }
        }
    }

    pub(super) async fn target(
        self: &Rc<Self>,
        expr: &'p Expr,
        scope: &Scope<'p>,
    ) -> Run<'p, Target<'p>> {
        let (target, object) = match expr {
            Expr::Variable(name) => return Ok(Target::Variable(name)),
            Expr::Get(object, name) => {
                (Target::Property(self.evaluate(object, scope).await?, name), object)
            }
            Expr::Index(object, bracket, index) => {
                let items = self.evaluate(object, scope).await?;
                (Target::Item(items, bracket, self.evaluate(index, scope).await?), object)
            }
            _ => unreachable!("nothing else is assigned to"),
        };
        let is_missing = || match &target {
            Target::Item(Value::Map(map), _, key) => entry(map, key).is_none(),
            Target::Property(object @ Value::Map(map), name) => library::member(object, &name.text)
                .or(entry(map, &Value::Text(name.text[..].into())))
                .is_none(),
            _ => false,
        };
        if matches!(**object, Expr::Optional(_)) && is_missing() {
            Err(Stop::Skip)
        } else {
            Ok(target)
        }
    }

    fn load(self: &Rc<Self>, target: &Target<'p>, scope: &Scope<'p>) -> Run<'p> {
        match target {
            Target::Variable(name) => self.read(name, scope),
            Target::Property(object, name) => self.property(object, name, false),
            Target::Item(object, bracket, index) => {
                let hooked = self.hook(object, "operator []", [index.clone()])?;
                hooked.map_or_else(|| item(object, index, bracket), Ok)
            }
        }
    }

    pub(super) fn store(
        self: &Rc<Self>,
        target: Target<'p>,
        value: Value<'p>,
        scope: &Scope<'p>,
    ) -> Run<'p, ()> {
        match target {
            Target::Variable(name) => {
                self.read(name, scope).map(|_| self.define(&name.text, value, scope))
            }
            Target::Property(object, name) => self.set_property(&object, name, value),
            Target::Item(object, bracket, index) => {
                match self.hook(&object, "operator []=", [index.clone(), value.clone()])? {
                    Some(_) => Ok(()),
                    None => set_item(&object, index, value, bracket),
                }
            }
        }
    }

    pub(super) fn read(&self, name: &Token, scope: &Scope<'p>) -> Run<'p> {
        let local = scope.find(&name.text).map(|cell| cell.borrow().clone());
        local.or_else(|| self.global(scope.file, &name.text)).ok_or_else(|| {
            // Only shrinking can have removed a module, or its member.
            if name.text.contains('.') {
                return Stop::GiveUp;
            }
            book_error("E0302", name, &format!("Undefined variable '{}'.", name.text))
        })
    }

    /// A superclass or a pattern's class may be named as `module.Class`, in one token.
    pub(super) fn global(&self, file: usize, name: &str) -> Option<Value<'p>> {
        self.globals.borrow()[file].get(name).cloned().or_else(|| {
            let (module, member) = name.split_once('.')?;
            let Value::Module(file) = self.global(file, module)? else { return None };
            self.global(file, member)
        })
    }
}
