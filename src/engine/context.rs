//! An engine from the inside of a call.

use super::{Arguments, Context, Error, FromValue, Handle, IntoValue};
use crate::diagnostic::code;
use crate::heap;
use crate::resolve::MAX_ARGUMENTS;
use crate::vm::Vm;

impl Context<'_> {
    pub(super) fn new(vm: &mut Vm, engine: u64) -> Context<'_> {
        Context { vm, engine, nesting: 0 }
    }

    /// A global's value.
    pub fn get<T: FromValue>(&mut self, name: &str) -> Result<T, Error> {
        let value = self.global(name)?;
        self.take(value)
    }

    /// Defines a global, or gives it a new value.
    pub fn set(&mut self, name: &str, value: impl IntoValue) -> Result<(), Error> {
        let value = value.into_value(self)?;
        let value = self.import(&value)?;
        self.vm.give(name, value);
        Ok(())
    }

    /// Calls the function or class in a global.
    pub fn call<T: FromValue>(
        &mut self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<T, Error> {
        let callee = self.global(name)?;
        let callee = self.pin(callee);
        self.call_handle(&callee, arguments)
    }

    /// Calls a function, a bound method or a class.
    pub fn call_handle<T: FromValue>(
        &mut self,
        callee: &Handle,
        arguments: impl Arguments,
    ) -> Result<T, Error> {
        // Converting may run script code, so the bare values are taken only afterwards.
        let arguments = arguments.into_values(self)?;
        if arguments.len() > MAX_ARGUMENTS {
            let message = format!("Can't have more than {MAX_ARGUMENTS} arguments.");
            return Err(Error::coded(code::TOO_MANY_ARGUMENTS, message));
        }
        let bare: Vec<_> =
            arguments.iter().map(|argument| self.import(argument)).collect::<Result<_, _>>()?;
        let result = self.run(self.unwrap(callee)?, &bare)?;
        self.take(result)
    }

    /// What `object.name` is to a script: a field, a bound method or a module's member.
    pub fn property<T: FromValue>(&mut self, object: &Handle, name: &str) -> Result<T, Error> {
        let (object, symbol) = (self.unwrap(object)?, self.vm.heap.intern(name));
        let found = self.vm.property(object, symbol).map_err(|fault| self.error(fault))?;
        let missing =
            || Error::coded(code::UNDEFINED_PROPERTY, format!("Undefined property '{name}'."));
        self.take(found.ok_or_else(missing)?)
    }

    /// Converts a value that is already in hand, such as a list behind a [`Handle`].
    pub fn convert<T: FromValue>(&mut self, value: impl IntoValue) -> Result<T, Error> {
        T::from_value(value.into_value(self)?, self)
    }

    pub(crate) fn run(
        &mut self,
        callee: heap::Value,
        arguments: &[heap::Value],
    ) -> Result<heap::Value, Error> {
        self.vm.call(callee, arguments).map_err(|fault| self.error(fault))
    }

    pub(super) fn take<T: FromValue>(&mut self, value: heap::Value) -> Result<T, Error> {
        T::from_value(self.export(value), self)
    }

    fn global(&mut self, name: &str) -> Result<heap::Value, Error> {
        let missing =
            || Error::coded(code::UNDEFINED_VARIABLE, format!("Undefined variable '{name}'."));
        self.vm.global(name).map_err(|fault| self.error(fault))?.ok_or_else(missing)
    }
}
