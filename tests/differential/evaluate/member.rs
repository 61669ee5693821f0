//! Properties, and the methods that the language itself calls.

use std::rc::Rc;

use super::Evaluator;
use super::call::implied;
use super::library::member;
use super::operators::set_item;
use super::value::{Run, Scope, Stop, Value, book_error, entry, error};
use crate::outcome::ANY_MESSAGE;
use crate::tree::Token;

impl<'p> Evaluator<'p> {
    /// Calls an operator method or an accessor, if `object` has it.
    pub(super) fn hook<const N: usize>(
        self: &Rc<Self>,
        object: &Value<'p>,
        name: &str,
        arguments: [Value<'p>; N],
    ) -> Run<'p, Option<Value<'p>>> {
        let Value::Instance(instance) = object else { return Ok(None) };
        let method = instance.class.bind(name, object.clone());
        method.map(|method| self.call(&method, arguments.into(), &Token::default())).transpose()
    }

    /// What a pattern finds: a map's entry, a field, or what a getter gives.
    pub(super) fn part(
        self: &Rc<Self>,
        object: &Value<'p>,
        name: &str,
    ) -> Run<'p, Option<Value<'p>>> {
        let held = match object {
            Value::Map(map) => entry(map, &Value::text(name)?),
            Value::Instance(instance) => instance.fields.borrow().get(name).cloned(),
            _ => None,
        };
        if held.is_some() { Ok(held) } else { self.hook(object, &format!("get {name}"), []) }
    }

    /// `is_call` only picks the error.
    pub(super) fn property(
        self: &Rc<Self>,
        object: &Value<'p>,
        name: &'p Token,
        is_call: bool,
    ) -> Run<'p> {
        match (object, name.text.as_str()) {
            (Value::Instance(instance), text) => {
                let found =
                    self.part(object, text)?.or_else(|| instance.class.bind(text, object.clone()));
                found.ok_or_else(|| no_such(name))
            }
            (Value::Class(class), text) => {
                let method = || class.bind(&format!("static {text}"), object.clone());
                class.static_field(text).or_else(method).ok_or(Stop::GiveUp)
            }
            (Value::Error(failure), "message") => Value::text(&failure.message),
            (Value::Error(failure), "line") if failure.place.line == 0 => Value::text(ANY_MESSAGE),
            (Value::Error(failure), "line") => Ok(Value::Number(failure.place.line as f64)),
            (Value::Generator(generator), "done") => Ok(Value::Bool(generator.is_done.get())),
            (Value::Generator(_) | Value::Range(_), text) => {
                member(object, text).ok_or(Stop::GiveUp)
            }
            (&Value::Module(file), text) => self.global(file, text).ok_or(Stop::GiveUp),
            (Value::Error(_), _) => Err(Stop::GiveUp),
            // A key hides any method but those that every map keeps, such as `get`.
            (Value::Map(_), "copy") if let Some(held) = self.part(object, "copy")? => Ok(held),
            (Value::Map(_), text) => match member(object, text).or(self.part(object, text)?) {
                Some(found) => Ok(found),
                None if is_call => Err(no_such(name)),
                None => Err(error("E0310", name)),
            },
            (Value::Text(_) | Value::List(_) | Value::Tuple(_) | Value::Math, text) => {
                member(object, text).ok_or_else(|| error("E0303", name))
            }
            _ if is_call => Err(book_error("E0306", name, "Only instances have methods.")),
            _ => Err(book_error("E0306", name, "Only instances have properties.")),
        }
    }

    pub(super) fn set_property(
        self: &Rc<Self>,
        object: &Value<'p>,
        name: &'p Token,
        value: Value<'p>,
    ) -> Run<'p, ()> {
        if self.hook(object, &format!("set {}", name.text), [value.clone()])?.is_some() {
            return Ok(());
        }
        match object {
            Value::Instance(instance)
                if instance.class.bind(&format!("get {}", name.text), object.clone()).is_some() =>
            {
                return Err(error("E0332", name));
            }
            Value::Instance(instance) => instance.fields.borrow_mut().insert(&name.text, value),
            Value::Map(_) => return set_item(object, Value::text(&name.text)?, value, name),
            Value::Class(class) => {
                class.static_field(&name.text).ok_or(Stop::GiveUp)?;
                class.statics.borrow_mut().insert(&name.text, value)
            }
            Value::Tuple(_) | Value::Module(_) => return Err(error("E0306", name)),
            _ => return Err(book_error("E0306", name, "Only instances have fields.")),
        };
        Ok(())
    }

    /// What `print` shows.
    pub(super) fn show(self: &Rc<Self>, value: &Value<'p>) -> Run<'p, String> {
        value.show_at(0, &|instance| match self.hook(instance, "operator str", [])? {
            Some(Value::Text(text)) => Ok(Some(text.to_string())),
            Some(_) => Err(Stop::GiveUp),
            None => Ok(None),
        })
    }
}

pub fn super_method<'p>(name: &Token, scope: &Scope<'p>) -> Run<'p> {
    let Value::Class(superclass) = implied("super", scope)? else { return Err(Stop::GiveUp) };
    let this = implied("this", scope)?;
    let keyword = if matches!(this, Value::Class(_)) { "static " } else { "" };
    superclass.bind(&format!("{keyword}{}", name.text), this).ok_or_else(|| no_such(name))
}

fn no_such<'p>(property: &Token) -> Stop<'p> {
    book_error("E0303", property, &format!("Undefined property '{}'.", property.text))
}
