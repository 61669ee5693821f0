//! Expressions, strictly from left to right, and calls.

use std::rc::Rc;

use super::operators::{binary, item, no_such, property, set_item, set_property, unary};
use super::value::{Closure, Instance, Run, Scope, Stop, Value, book_error, shared};
use super::{Evaluator, closure};
use crate::tree::{Expr, Token};

const DEEPEST_CALL: usize = 40;

/// Where an assignment stores, with its parts evaluated.
enum Target<'p> {
    Variable(&'p Token),
    Property(Value<'p>, &'p Token),
    Item(Value<'p>, &'p Token, Value<'p>),
}

impl<'p> Evaluator<'p> {
    pub(super) fn evaluate(&mut self, expr: &'p Expr, scope: &Scope<'p>) -> Run<'p> {
        self.step()?;
        match expr {
            Expr::Nil => Ok(Value::Nil),
            Expr::Bool(value) => Ok(Value::Bool(*value)),
            Expr::Number(value) => Ok(Value::Number(*value)),
            Expr::Text(text) => Value::text(text),
            Expr::Template(parts) => {
                let shown = parts.iter().map(|part| self.evaluate(part, scope)?.show());
                Value::text(&shown.collect::<Run<String>>()?)
            }
            Expr::List(items) => Ok(Value::list(self.evaluate_all(items, scope)?)),
            Expr::Map(entries) => {
                let entry = |(key, value): &'p (Expr, Expr)| {
                    Ok((self.evaluate(key, scope)?, self.evaluate(value, scope)?))
                };
                Ok(Value::Map(shared(entries.iter().map(entry).collect::<Run<_>>()?)))
            }
            Expr::Function(function) => Ok(Value::Closure(closure(function, scope))),
            Expr::Variable(_) | Expr::Get(..) | Expr::Index(..) => {
                let target = self.target(expr, scope)?;
                self.load(&target, scope)
            }
            Expr::Super(name) => super_method(name, scope),
            Expr::Group(inner) => self.evaluate(inner, scope),
            Expr::Call(callee, paren, arguments) => {
                // A method is looked up after its arguments are evaluated.
                let (callee, arguments, at) = match &**callee {
                    Expr::Get(object, name) => {
                        let object = self.evaluate(object, scope)?;
                        let arguments = self.evaluate_all(arguments, scope)?;
                        (property(&object, name, true)?, arguments, name)
                    }
                    Expr::Super(name) => {
                        let arguments = self.evaluate_all(arguments, scope)?;
                        (super_method(name, scope)?, arguments, name)
                    }
                    _ => {
                        let at = if let Expr::Variable(name) = &**callee { name } else { paren };
                        (self.evaluate(callee, scope)?, self.evaluate_all(arguments, scope)?, at)
                    }
                };
                self.call(&callee, arguments, at)
            }
            Expr::Unary(operator, operand) => unary(operator, self.evaluate(operand, scope)?),
            Expr::Binary(left, operator, right) => {
                let left = self.evaluate(left, scope)?;
                match (operator.text.as_str(), left.is_truthy()) {
                    ("and", false) | ("or", true) => Ok(left),
                    ("and" | "or" | ",", _) => self.evaluate(right, scope),
                    (symbol, _) => binary(left, symbol, self.evaluate(right, scope)?, operator),
                }
            }
            Expr::Assign(target, operator, value) => {
                let target = self.target(target, scope)?;
                let value = match operator.text.trim_end_matches('=') {
                    "" => self.evaluate(value, scope)?,
                    symbol => {
                        let old = self.load(&target, scope)?;
                        binary(old, symbol, self.evaluate(value, scope)?, operator)?
                    }
                };
                self.store(target, value.clone(), scope).and(Ok(value))
            }
            Expr::Conditional(condition, then, otherwise) => {
                let holds = self.evaluate(condition, scope)?.is_truthy();
                self.evaluate(if holds { then } else { otherwise }, scope)
            }
        }
    }

    fn evaluate_all(&mut self, exprs: &'p [Expr], scope: &Scope<'p>) -> Run<'p, Vec<Value<'p>>> {
        exprs.iter().map(|expr| self.evaluate(expr, scope)).collect()
    }

    fn target(&mut self, expr: &'p Expr, scope: &Scope<'p>) -> Run<'p, Target<'p>> {
        Ok(match expr {
            Expr::Variable(name) => Target::Variable(name),
            Expr::Get(object, name) => Target::Property(self.evaluate(object, scope)?, name),
            Expr::Index(object, bracket, index) => {
                Target::Item(self.evaluate(object, scope)?, bracket, self.evaluate(index, scope)?)
            }
            _ => unreachable!("nothing else is assigned to"),
        })
    }

    fn load(&self, target: &Target<'p>, scope: &Scope<'p>) -> Run<'p> {
        match target {
            Target::Variable(name) => self.read(name, scope),
            Target::Property(object, name) => property(object, name, false),
            Target::Item(object, bracket, index) => item(object, index, bracket),
        }
    }

    fn store(&mut self, target: Target<'p>, value: Value<'p>, scope: &Scope<'p>) -> Run<'p, ()> {
        match target {
            Target::Variable(name) => {
                match (scope.find(&name.text), self.globals.get_mut(name.text.as_str())) {
                    (Some(local), _) => *local.borrow_mut() = value,
                    (None, Some(global)) => *global = value,
                    (None, None) => return Err(undefined(name)),
                }
                Ok(())
            }
            Target::Property(object, name) => set_property(&object, name, value),
            Target::Item(object, bracket, index) => set_item(&object, index, value, bracket),
        }
    }

    pub(super) fn read(&self, name: &Token, scope: &Scope<'p>) -> Run<'p> {
        let local = scope.find(&name.text).map(|cell| cell.borrow().clone());
        local
            .or_else(|| self.globals.get(name.text.as_str()).cloned())
            .ok_or_else(|| undefined(name))
    }

    pub(super) fn call(
        &mut self,
        callee: &Value<'p>,
        arguments: Vec<Value<'p>>,
        at: &Token,
    ) -> Run<'p> {
        match callee {
            Value::Closure(closure) => {
                check_count(closure.function.parameters.len(), arguments.len(), at)?;
                self.call_closure(closure, arguments)
            }
            Value::Class(class) => {
                let instance = Instance { class: class.clone(), fields: Default::default() };
                let instance = Value::Instance(Rc::new(instance));
                match class.bind("init", instance.clone()) {
                    Some(initializer) => self.call(&initializer, arguments, at),
                    None => check_count(0, arguments.len(), at).and(Ok(instance)),
                }
            }
            Value::Native(native) => self.call_native(&native.1, native.0, &arguments, at),
            _ => Err(book_error("E0304", at, "Can only call functions and classes.")),
        }
    }

    fn call_closure(&mut self, closure: &Closure<'p>, arguments: Vec<Value<'p>>) -> Run<'p> {
        if self.depth == DEEPEST_CALL {
            return Err(Stop::GiveUp);
        }
        let parameters = closure.function.parameters.iter().zip(arguments);
        let scope =
            parameters.fold(closure.scope.clone(), |scope, (name, value)| scope.with(name, value));
        self.depth += 1;
        let result = self.block(&closure.function.body, &scope);
        self.depth -= 1;
        match result {
            Ok(()) | Err(Stop::Return(_)) if closure.function.name == "init" => {
                implied("this", &scope)
            }
            Ok(()) => Ok(Value::Nil),
            Err(Stop::Return(value)) => Ok(value),
            Err(stop) => Err(stop),
        }
    }
}

fn check_count<'p>(wanted: usize, given: usize, at: &Token) -> Run<'p, ()> {
    if wanted == given {
        return Ok(());
    }
    Err(book_error("E0305", at, &format!("Expected {wanted} arguments but got {given}.")))
}

fn undefined<'p>(name: &Token) -> Stop<'p> {
    book_error("E0302", name, &format!("Undefined variable '{}'.", name.text))
}

/// `this` or `super`, which shrinking may have moved out of its class.
fn implied<'p>(name: &str, scope: &Scope<'p>) -> Run<'p> {
    scope.find(name).map(|cell| cell.borrow().clone()).ok_or(Stop::GiveUp)
}

fn super_method<'p>(name: &Token, scope: &Scope<'p>) -> Run<'p> {
    let Value::Class(superclass) = implied("super", scope)? else { return Err(Stop::GiveUp) };
    superclass.bind(&name.text, implied("this", scope)?).ok_or_else(|| no_such(name))
}
