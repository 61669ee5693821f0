//! A script's values, as the host holds them.

use std::fmt;
use std::sync::Arc;

use super::Context;
use crate::heap;
use crate::vm::type_name;

/// Any value of a script's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `nil`.
    Nil,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(f64),
    /// A copy of a string.
    String(String),
    /// Anything else: a list, a map, a function, a class, an instance and so on.
    Object(Handle),
}

/// An object in one engine, which is not collected while a handle to it exists. Any other engine
/// refuses it. Two handles are equal if they are to the same object.
#[derive(Clone, PartialEq, Eq)]
pub struct Handle {
    engine: u64,
    pin: Arc<heap::Value>,
    /// The object cannot be asked, since a handle may outlive its engine.
    type_name: &'static str,
}

impl Value {
    /// What the script's `type` function gives for it.
    pub fn type_name(&self) -> &'static str {
        match self {
            Value::Nil => "nil",
            Value::Bool(_) => "boolean",
            Value::Number(_) => "number",
            Value::String(_) => "string",
            Value::Object(handle) => handle.type_name,
        }
    }
}

impl Handle {
    #[inline]
    pub(super) fn value_in(&self, engine: u64) -> Option<&heap::Value> {
        (self.engine == engine).then_some(&*self.pin)
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Handle({})", self.type_name)
    }
}

impl Context<'_> {
    pub(super) fn pin(&mut self, value: heap::Value) -> Handle {
        Handle { engine: self.engine, pin: self.vm.pin(value), type_name: type_name(value) }
    }

    #[inline]
    pub(super) fn export(&mut self, value: heap::Value) -> Value {
        value.as_number().map_or_else(|| self.export_other(value), Value::Number)
    }

    fn export_other(&mut self, value: heap::Value) -> Value {
        if let Some(text) = value.as_text() {
            Value::String((*text).to_owned())
        } else if let Some(truth) = value.as_boolean() {
            Value::Bool(truth)
        } else if value == heap::Value::NIL {
            Value::Nil
        } else {
            Value::Object(self.pin(value))
        }
    }
}
