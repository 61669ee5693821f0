//! Lending the host's values to scripts for a while, with no copy.

use std::fmt;

use super::{Engine, Error, FromValue, Handle, Local, Run, Script};
use crate::vm::{HostType, Loans};

/// An engine, for as long as [`Engine::scope`] lasts. What is lent must outlive that:
///
/// ```compile_fail,E0597
/// # struct World; coho::host_type!(World);
/// coho::Engine::new().scope(|scope| {
///     let world = World;
///     _ = scope.lend(&world);
/// });
/// ```
///
/// Nor can the host touch a value that it has lent to be changed:
///
/// ```compile_fail,E0502
/// # struct World(u8); coho::host_type!(World);
/// let mut world = World(0);
/// coho::Engine::new().scope(|scope| {
///     _ = scope.lend_mut(&mut world);
///     println!("{}", world.0);
/// });
/// ```
///
/// And the scope stays on its thread:
///
/// ```compile_fail,E0277
/// coho::Engine::sendable().scope(|scope| {
///     std::thread::scope(|threads| _ = threads.spawn(|| scope.eval::<()>("")));
/// });
/// ```
pub struct Scope<'a, 'env, Threads = Local> {
    /// It is never handed out: swapped for another, it could outlive the loans' values while it uses them.
    pub(super) engine: &'a mut Engine<Threads>,
    loans: &'a mut Loans<'env>,
}

impl<Threads> Engine<Threads> {
    /// Runs `task`, which may lend any number of [host types'](crate::host_type) values around any
    /// calls. If a script keeps one, any use of it afterwards is an error.
    pub fn scope<'env, R>(&mut self, task: impl FnOnce(&mut Scope<'_, 'env, Threads>) -> R) -> R {
        Loans::scope(|loans| task(&mut Scope { engine: self, loans }))
    }
}

impl<'env, Threads> Scope<'_, 'env, Threads> {
    /// An object that stands for `value`. A method that would change it fails.
    pub fn lend<T: HostType>(&mut self, value: &'env T) -> Result<Handle, Error> {
        self.engine.enter(|context| {
            let class = context.class_of::<T>()?;
            context.attempt(|vm| self.loans.shared(vm, class, value)).map(|it| context.pin(it))
        })
    }

    /// An object that stands for `value`, which scripts may change.
    pub fn lend_mut<T: HostType>(&mut self, value: &'env mut T) -> Result<Handle, Error> {
        self.engine.enter(|context| {
            let class = context.class_of::<T>()?;
            context.attempt(|vm| self.loans.mutable(vm, class, value)).map(|it| context.pin(it))
        })
    }

    /// As [`Engine::run`].
    pub fn run<T: FromValue>(&mut self, script: &Script) -> Result<T, Error> {
        self.engine.run(script)
    }

    /// As [`Engine::resume`].
    pub fn resume<T: FromValue>(&mut self, run: &mut Run, steps: u64) -> Result<Option<T>, Error> {
        self.engine.resume(run, steps)
    }
}

impl<Threads> fmt::Debug for Scope<'_, '_, Threads> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scope").finish_non_exhaustive()
    }
}
