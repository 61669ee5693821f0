//! What a host can do with an engine's values, from outside or from the inside of a call.

use std::cell::{Ref, RefMut};

use super::convert::foreign;
use super::parameter::refusal;
use super::{Arguments, Context, Engine, Error, FromValue, Handle, IntoValue, Scope};
use crate::diagnostic::code;
use crate::heap;
use crate::optimise::Exposure;
use crate::source::Source;
use crate::vm::{HostType, Outcome, Vm};

/// Declares methods of [`Context`], and for each the same one of [`Engine`] and of [`Scope`].
macro_rules! of_all {
    ($(
        $(#[$doc:meta])*
        fn $name:ident$(<$($generic:ident: $bound:path),*>)?(&mut $self:ident $(, $argument:ident: $type:ty)*) -> $result:ty $body:block
    )*) => {
        impl Context<'_> {$(
            $(#[$doc])*
            pub fn $name$(<$($generic: $bound),*>)?(&mut $self $(, $argument: $type)*) -> Result<$result, Error> $body
        )*}

        impl<Threads> Engine<Threads> {$(
            $(#[$doc])*
            pub fn $name$(<$($generic: $bound),*>)?(&mut self $(, $argument: $type)*) -> Result<$result, Error> {
                self.enter(|context| context.$name$(::<$($generic),*>)?($($argument),*))
            }
        )*}

        impl<Threads> Scope<'_, '_, Threads> {$(
            $(#[$doc])*
            pub fn $name$(<$($generic: $bound),*>)?(&mut self $(, $argument: $type)*) -> Result<$result, Error> {
                self.engine.$name$(::<$($generic),*>)?($($argument),*)
            }
        )*}
    };
}

of_all! {
    /// Compiles and runs `code` among the engine's globals. Its value is that of a last expression
    /// with no `;`, or else nil.
    fn eval<T: FromValue>(&mut self, code: &str) -> T {
        let program = self.compile(&Source::new("<eval>", code), None, Exposure::Open)?.program;
        // Only a collection frees the text, so a loop of these must bring one nearer.
        self.vm.heap.count(code.len());
        let main = self.attempt(|vm| vm.load(&program))?;
        self.call_value(&[main], ())
    }

    /// A global's value.
    fn get<T: FromValue>(&mut self, name: &str) -> T {
        let value = self.global(name)?;
        self.take(value)
    }

    /// Defines a global, or gives it a new value. Modules see it too.
    fn set(&mut self, name: &str, value: impl IntoValue) -> () {
        self.bare(value).map(|value| self.vm.give(name, value))
    }

    /// Calls the function or class in a global. The arguments are a tuple: `()`, `(1,)`, `(1, "a")`.
    fn call<T: FromValue>(&mut self, name: &str, arguments: impl Arguments) -> T {
        let callee = self.global(name)?;
        self.call_value(&[callee], arguments)
    }

    /// Calls a function, a bound method or a class.
    fn call_handle<T: FromValue>(&mut self, callee: &Handle, arguments: impl Arguments) -> T {
        self.call_value(&[self.unwrap(callee)?], arguments)
    }

    /// Calls with a [host type](crate::host_type)'s value as the first argument, which the script
    /// may use until the call returns. If it keeps the object, any later use is an error.
    fn call_lending<T: FromValue>(&mut self, callee: &Handle, lent: &mut impl HostType, arguments: impl Arguments) -> T {
        self.lend(self.unwrap(callee)?, lent, arguments)
    }

    /// What `object.name` is to a script: a field, a key, a bound method or a module's member.
    fn property<T: FromValue>(&mut self, object: &Handle, name: &str) -> T {
        let (object, symbol) = (self.unwrap(object)?, self.vm.heap.intern(name));
        let missing = || Error::coded(code::UNDEFINED_PROPERTY, format!("Undefined property '{name}'."));
        let found = self.attempt(|vm| vm.property(object, symbol))?.ok_or_else(missing)?;
        self.take(found)
    }

    /// What `object.name = value` does in a script, to an instance, a map or a host type's value. The host
    /// may also set an environment's global, and a variable that a module has.
    fn set_property(&mut self, object: &Handle, name: &str, value: impl IntoValue) -> () {
        let (object, value, name) = (self.unwrap(object)?, self.bare(value)?, self.vm.heap.intern(name));
        self.attempt(|vm| vm.set_property(object, name, value))
    }

    /// An item of a list or a tuple, or the value of a map's key.
    fn item<T: FromValue>(&mut self, container: &Handle, index: impl IntoValue) -> T {
        let (container, index) = (self.unwrap(container)?, self.bare(index)?);
        let item = self.attempt(|vm| vm.get_index(container, index))?;
        self.take(item)
    }

    /// Replaces an item of a list, or sets a map's key.
    fn set_item(&mut self, container: &Handle, index: impl IntoValue, value: impl IntoValue) -> () {
        let values = self.gather(&[self.unwrap(container)?], (index, value))?;
        self.attempt(|vm| vm.set_index(values[0], values[1], values[2]))
    }

    /// Calls a method of any object: `push` or `pop` of a list, `has` or `remove` of a map, an
    /// instance's own.
    fn call_method<T: FromValue>(&mut self, object: &Handle, name: &str, arguments: impl Arguments) -> T {
        let method: Handle = self.property(object, name)?;
        self.call_handle(&method, arguments)
    }

    /// Converts a value that is already in hand, such as a list behind a [`Handle`].
    fn convert<T: FromValue>(&mut self, value: impl IntoValue) -> T {
        T::from_value(value.into_value(self)?, self)
    }

    /// Runs a generator to its next `yield`, which gives `sent` to the one before. It gives `None`
    /// once the generator is done.
    fn next<T: FromValue>(&mut self, generator: &Handle, sent: impl IntoValue) -> Option<T> {
        let (value, sent) = (self.unwrap(generator)?, self.bare(sent)?);
        let generator = value.as_generator().ok_or_else(|| self.wrong_type("a generator", value))?;
        self.attempt(|vm| vm.resume(generator, sent))?.map(|item| self.take(item)).transpose()
    }
}

/// Declares the methods that borrow a host's value back, for a type with those two fields.
macro_rules! borrows {
    ($engine:ident) => {
        /// The [host type](crate::host_type)'s value behind a handle. It fails if the handle is to
        /// anything else, or if the value is being changed.
        pub fn borrow<'b, T: HostType>(&'b self, object: &'b Handle) -> Result<Ref<'b, T>, Error> {
            let value = object.value_in(self.$engine).ok_or_else(foreign)?;
            value.borrow_host().map_err(|why| refusal::<T>(&self.vm, why, *value))
        }

        /// The same, to change it. It fails if the value is in use at all.
        pub fn borrow_mut<'b, T: HostType>(
            &'b self,
            object: &'b Handle,
        ) -> Result<RefMut<'b, T>, Error> {
            let value = object.value_in(self.$engine).ok_or_else(foreign)?;
            value.borrow_host_mut().map_err(|why| refusal::<T>(&self.vm, why, *value))
        }
    };
}

impl<Threads> Engine<Threads> {
    borrows!(id);

    /// A generator's items. Each is a run of its own as far as the limits go, and an error is the last.
    pub fn iterate<T: FromValue>(
        &mut self,
        generator: &Handle,
    ) -> impl Iterator<Item = Result<T, Error>> {
        let mut has_failed = false;
        std::iter::from_fn(move || {
            let item = (!has_failed).then(|| self.next(generator, ()).transpose())??;
            has_failed = item.is_err();
            Some(item)
        })
    }
}

impl Context<'_> {
    borrows!(engine);

    #[inline]
    pub(super) fn new(vm: &mut Vm, engine: u64) -> Context<'_> {
        Context { vm, engine, nesting: 0 }
    }

    #[inline]
    pub(super) fn attempt<T>(
        &mut self,
        task: impl FnOnce(&mut Vm) -> Outcome<T>,
    ) -> Result<T, Error> {
        task(self.vm).map_err(|fault| self.error(fault))
    }

    pub(crate) fn run(
        &mut self,
        callee: heap::Value,
        arguments: &[heap::Value],
    ) -> Result<heap::Value, Error> {
        self.attempt(|vm| vm.call(callee, arguments))
    }

    #[inline]
    fn call_value<T: FromValue>(
        &mut self,
        leading: &[heap::Value],
        arguments: impl Arguments,
    ) -> Result<T, Error> {
        let rooted = self.root(leading, arguments)?;
        let result = self.attempt(|vm| vm.call_roots(rooted))?;
        self.take(result)
    }

    fn lend<T: FromValue, L: HostType>(
        &mut self,
        callee: heap::Value,
        lent: &mut L,
        arguments: impl Arguments,
    ) -> Result<T, Error> {
        let (class, engine) = (self.class_of::<L>()?, self.engine);
        let call =
            |vm: &mut Vm, object| Context::new(vm, engine).call_value(&[callee, object], arguments);
        self.attempt(|vm| vm.lending(class, lent, call))?
    }

    #[inline]
    pub(super) fn take<T: FromValue>(&mut self, value: heap::Value) -> Result<T, Error> {
        T::from_value(self.export(value), self)
    }

    /// The result is good until the next collection.
    #[inline]
    pub(super) fn bare(&mut self, value: impl IntoValue) -> Result<heap::Value, Error> {
        let value = value.into_value(self)?;
        self.import(&value)
    }

    #[inline]
    pub(super) fn global(&mut self, name: &str) -> Result<heap::Value, Error> {
        let missing =
            || Error::coded(code::UNDEFINED_VARIABLE, format!("Undefined variable '{name}'."));
        self.attempt(|vm| vm.global(name))?.ok_or_else(missing)
    }
}
