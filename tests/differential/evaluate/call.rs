//! Calls.

use std::rc::Rc;

use super::pattern::declared;
use super::value::{Closure, Instance, Run, Scope, Stop, Value, book_error, error};
use super::{Evaluator, to_its_end};
use crate::tree::{Function, Pattern, Token};

impl<'p> Evaluator<'p> {
    pub(super) fn call(
        self: &Rc<Self>,
        callee: &Value<'p>,
        arguments: Vec<Value<'p>>,
        at: &Token,
    ) -> Run<'p> {
        match callee {
            Value::Closure(closure) => {
                check_count(closure.function, arguments.len(), at)?;
                self.one_deeper(|| to_its_end(self.call_closure(closure, arguments)))
            }
            Value::Class(class) => {
                let instance = Instance { class: class.clone(), fields: Default::default() };
                let instance = Value::Instance(Rc::new(instance));
                match class.bind("init", instance.clone()) {
                    Some(initializer) => self.call(&initializer, arguments, at),
                    None => {
                        check_count(&Function::default(), arguments.len(), at).and(Ok(instance))
                    }
                }
            }
            Value::Native(native) => self.call_native(&native.1, native.0, &arguments, at),
            _ => Err(book_error("E0304", at, "Can only call functions and classes.")),
        }
    }

    async fn call_closure(
        self: &Rc<Self>,
        closure: &Closure<'p>,
        arguments: Vec<Value<'p>>,
    ) -> Run<'p> {
        let (function, mut scope, mut arguments) =
            (closure.function, closure.scope.clone(), arguments.into_iter());
        for (pattern, default) in &function.parameters {
            let value = match (pattern, default) {
                (Pattern::Rest(_), _) => Value::list(arguments.by_ref()),
                (_, Some(default)) if arguments.len() == 0 => {
                    self.evaluate(default, &scope).await?
                }
                _ => arguments.next().expect("they have been counted"),
            };
            scope = declared(pattern, &scope);
            self.take_apart(pattern, value, &scope).await?;
        }
        if function.is_generator {
            return Ok(self.generator(&function.body, scope));
        }
        match self.block(&function.body, &scope).await {
            Ok(()) | Err(Stop::Return(_)) if function.name == "init" => implied("this", &scope),
            Ok(()) => Ok(Value::Nil),
            Err(Stop::Return(value)) => Ok(value),
            Err(stop) => Err(stop),
        }
    }
}

fn check_count<'p>(function: &Function, given: usize, at: &Token) -> Run<'p, ()> {
    let (all, is_rest) = (&function.parameters, |it: &Pattern| matches!(it, Pattern::Rest(_)));
    let least = all.iter().filter(|(it, default)| default.is_none() && !is_rest(it)).count();
    let most = if all.iter().any(|(it, _)| is_rest(it)) { 255 } else { all.len() };
    match given {
        _ if (least..=most).contains(&given) => Ok(()),
        256.. => Err(Stop::GiveUp),
        _ if least < most => Err(error("E0305", at)),
        _ => Err(book_error("E0305", at, &format!("Expected {least} arguments but got {given}."))),
    }
}

/// `this` or `super`, which shrinking may have moved out of its class.
pub fn implied<'p>(name: &str, scope: &Scope<'p>) -> Run<'p> {
    scope.find(name).map(|cell| cell.borrow().clone()).ok_or(Stop::GiveUp)
}
