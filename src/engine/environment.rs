//! Globals that are one script's own, and that go when the host drops them.

use super::{Context, Engine, Error, FromValue, Handle, Script};
use crate::vm::{Environment, Typed};

impl<Threads> Engine<Threads> {
    /// New globals, apart from the engine's own. They start with the library and with what the host has
    /// given. `property`, `set_property` and `call_method` reach them, and they are collected once
    /// the handle and the functions that use them are gone.
    pub fn environment(&mut self) -> Result<Handle, Error> {
        self.enter(|context| {
            context
                .attempt(|vm| vm.new_object(Environment::default()))
                .map(|it| context.pin(it.into()))
        })
    }

    /// [`Engine::run`], among the globals of an [environment](Engine::environment).
    pub fn run_in<T: FromValue>(
        &mut self,
        environment: &Handle,
        script: &Script,
    ) -> Result<T, Error> {
        self.enter(|context| {
            let environment = context.environment(environment)?;
            let main = context.attempt(|vm| vm.load_in(&script.0, environment))?;
            let result = context.run(main, &[])?;
            context.take(result)
        })
    }

    /// The globals that have been defined in an environment, sorted.
    pub fn names_in(&mut self, environment: &Handle) -> Result<Vec<String>, Error> {
        let mut names = self.enter(|context| {
            let environment = context.environment(environment)?;
            context.attempt(|vm| environment.names(vm))
        })?;
        names.sort_unstable();
        Ok(names)
    }
}

impl Context<'_> {
    fn environment(&self, handle: &Handle) -> Result<Typed<Environment>, Error> {
        let value = self.unwrap(handle)?;
        value.downcast().ok_or_else(|| self.wrong_type("an environment", value))
    }
}
