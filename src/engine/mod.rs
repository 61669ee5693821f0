//! The embedding API, which the command uses too.
//!
//! An [`Engine`] owns a VM with its heap and globals. `compile.rs` drives the pipeline (parse,
//! resolve, lower, optimise, verify) over a file and all that it imports. The other files convert
//! values between Rust and Lox, register the host's functions and types, and set what a sandboxed
//! script may do.

pub(crate) mod compile;
mod context;
mod convert;
mod declarations;
mod environment;
mod error;
mod host;
mod host_type;
mod modules;
mod output;
mod parameter;
mod rule;
mod run;
mod scope;
mod shared;
#[cfg(feature = "serde")]
mod structured;
mod threads;
mod value;

use std::fmt;
use std::io::{BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use foldhash::HashMap;

use crate::bytecode::Verified;
use crate::heap::{self, Heap};
use crate::optimise::Exposure;
use crate::source::Source;
use crate::stdlib::{Input, LIBRARY, Permission, World};
use crate::syntax::Dialect;
use crate::vm::{Boxed, Host, Outcome, Vm};
use compile::Compiled;
pub use convert::{Bytes, FromValue, IntoValue};
pub use error::{Error, ErrorKind, Result};
pub use host::{Arguments, AsyncHostFunction, HostFunction};
pub use host_type::{ModuleBuilder, Operator, TypeBuilder};
pub use output::Captured;
pub use parameter::{Given, Parameter, Rest};
use rule::LinkedRules;
pub use rule::Rule;
pub use run::Run;
pub use scope::Scope;
pub use shared::SharedEngine;
#[cfg(feature = "serde")]
pub use structured::Serde;
pub use threads::{Fits, Local, Sendable};
pub use value::{Handle, Value};

/// A Lox interpreter with its own globals, heap and limits.
///
/// A new one is a sandbox: its scripts can compute and print, and do nothing else until they are
/// [granted](Engine::grant) it. It stays usable after any error. It belongs to the thread that
/// made it, unless it is [sendable](Engine::sendable). Engines share nothing.
pub struct Engine<Threads = Local> {
    pub(crate) vm: Boxed<Threads>,
    /// What tells its handles from another engine's.
    id: u64,
    rules: LinkedRules,
    /// By the path of a global or a member, the names of its parameters and its text.
    descriptions: HashMap<String, (Vec<String>, String)>,
}

/// The engine that called a host function, or that a value is being converted for. What it runs
/// counts toward the limits of the run that is under way. It stays on its thread, since the engine
/// may hold an `Rc`:
///
/// ```compile_fail,E0277
/// coho::Engine::new().register("race", |context: &mut coho::Context| {
///     std::thread::scope(|scope| _ = scope.spawn(|| context.eval::<()>("count();")));
/// });
/// ```
pub struct Context<'a> {
    pub(crate) vm: &'a mut Vm,
    engine: u64,
    /// How many containers the value that is being converted is inside.
    nesting: usize,
}

/// A compiled program, which any engine on any thread can run any number of times.
#[derive(Clone)]
pub struct Script(Arc<Verified>);

/// Stops an engine's script, from any thread.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl Engine {
    /// An engine for the whole language.
    pub fn new() -> Engine {
        Engine::with(Heap::new(false), false)
    }

    /// An engine for the Lox of the book and no more. Its one built-in function is `clock`.
    pub fn strict() -> Engine {
        Engine::with(Heap::new(false), true)
    }
}

impl Engine<Sendable> {
    /// An engine for the whole language that is `Send`, as its functions, types and writers must be.
    ///
    /// ```compile_fail
    /// let count = std::rc::Rc::new(1);
    /// coho::Engine::sendable().register("count", move || *count);
    /// ```
    pub fn sendable() -> Engine<Sendable> {
        Engine::with(Heap::new(false), false)
    }
}

impl<Threads> Engine<Threads> {
    pub(crate) fn with(heap: Heap, is_strict: bool) -> Engine<Threads> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let mut vm = Boxed::from(Vm::new(heap, &LIBRARY, Box::new(World::new())));
        vm.is_strict = is_strict;
        let id = MADE.fetch_add(1, Ordering::Relaxed);
        Engine { vm, id, rules: LinkedRules::default(), descriptions: HashMap::default() }
    }

    /// Compiles `code` and what it imports. `name` is what reports call it, and the path that its
    /// imports are relative to.
    pub fn compile(&mut self, name: &str, code: &str) -> Result<Script, Error> {
        self.compile_source(&Source::new(name, code))
    }

    /// [`Engine::compile`], for a text that [`Source::decode`] has made of a file's bytes, say.
    pub fn compile_source(&mut self, source: &Source) -> Result<Script, Error> {
        let compiled = Context::new(&mut self.vm, self.id).compile(source, None, Exposure::Open)?;
        Ok(Script(compiled.program))
    }

    /// Runs a script among this engine's globals, and gives its value as [`Engine::eval`] does.
    pub fn run<T: FromValue>(&mut self, script: &Script) -> Result<T, Error> {
        self.run_then(&script.0, |context, result| context.take(result))
    }

    /// Defines a global function that runs a Rust closure. Its arguments are checked and
    /// converted first. If it panics, the run ends with [`ErrorKind::Panic`].
    pub fn register<Signature>(
        &mut self,
        name: &str,
        function: impl HostFunction<Signature> + Fits<Threads>,
    ) {
        self.define(name, host::wrap(self.id, name, 0, function));
    }

    /// Likewise, for a closure that gives a future. To a script it is a plain function, but only a
    /// run that can pause may call it: see [`Engine::eval_async`] and [`Engine::start`].
    pub fn register_async<Signature>(
        &mut self,
        name: &str,
        function: impl AsyncHostFunction<Signature, Threads> + Fits<Threads>,
    ) {
        self.define(name, host::wrap_async(self.id, name, function));
    }

    /// A Rust closure as a value, for a script to take as a callback. `name` is what errors call it.
    pub fn function<Signature>(
        &mut self,
        name: &str,
        function: impl HostFunction<Signature> + Fits<Threads>,
    ) -> Handle {
        let host = host::wrap(self.id, name, 0, function);
        let host = self.unlimited(|vm| vm.new_object(host));
        Context::new(&mut self.vm, self.id).pin(host.into())
    }

    fn define(&mut self, name: &str, host: Host) {
        let host = self.unlimited(|vm| vm.new_object(host));
        self.vm.give(name, host.into());
    }

    /// What the host itself defines is not refused for the script's limit.
    fn unlimited<T>(&mut self, make: impl FnOnce(&mut Vm) -> Outcome<T>) -> T {
        let limit = self.vm.heap.limit();
        self.vm.heap.set_limit(None);
        let made = make(&mut self.vm).ok();
        self.vm.heap.set_limit(limit);
        made.expect("only a limit refuses an object")
    }

    /// Lets scripts do one more thing.
    pub fn grant(&mut self, permission: Permission) {
        self.vm.may_import |= permission == Permission::Imports;
        World::of(&mut self.vm).granted.push(permission);
    }

    /// Sets where `print` and `write` go: standard output, at first. It is flushed at the end of
    /// each run that has printed, and before a script waits for input.
    pub fn set_output(&mut self, output: impl Write + Fits<Threads> + 'static) {
        self.vm.output = Box::new(output);
    }

    /// Sets where `print_error` goes: standard error, at first.
    pub fn set_error_output(&mut self, output: impl Write + Fits<Threads> + 'static) {
        World::of(&mut self.vm).errors = Box::new(output);
    }

    /// Collects what scripts print from now on.
    pub fn capture_output(&mut self) -> Captured {
        let captured = Captured::default();
        self.vm.output = Box::new(captured.clone());
        captured
    }

    /// Lets `input` and `getc` read this, in place of the process's standard input.
    pub fn set_input(&mut self, input: impl BufRead + Fits<Threads> + 'static) {
        World::of(&mut self.vm).input = Input::of(Box::new(input));
        self.grant(Permission::Input);
    }

    /// Sets `os.args`. It must come before the first script that mentions `os`.
    pub fn set_arguments(&mut self, arguments: impl IntoIterator<Item = impl Into<String>>) {
        World::of(&mut self.vm).arguments = arguments.into_iter().map(Into::into).collect();
    }

    /// Bounds the bytes that scripts keep alive. With garbage and working space, the engine may
    /// take a few times as much.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.vm.heap.set_limit(bytes);
    }

    /// Bounds the calls that are under way at once: 250,000 at first.
    pub fn set_depth_limit(&mut self, calls: usize) {
        self.vm.limits.depth = calls;
    }

    /// Bounds the steps of each run or call. A step is a jump or a call, or about 16 bytes or
    /// items that a built-in function goes through. Compiling takes none.
    pub fn set_work_limit(&mut self, steps: Option<u64>) {
        self.vm.limits.work = steps;
    }

    /// Bounds the time of each run or call, with no thread. The time for which a run is paused does
    /// not count, and a host function that is under way is not stopped.
    pub fn set_time_limit(&mut self, time: Option<Duration>) {
        self.vm.limits.time = time;
    }

    /// The steps of the last run or call, or of a paused run so far.
    pub fn work_used(&self) -> u64 {
        self.vm.work_done()
    }

    /// The bytes that count toward the memory limit, with any garbage that is not yet collected.
    pub fn memory_used(&self) -> usize {
        self.vm.heap.bytes_in_use()
    }

    /// Frees all garbage now, and so drops the host's values that scripts have let go of.
    pub fn collect_garbage(&mut self) -> Result<(), Error> {
        self.enter(|context| context.attempt(Vm::collect))
    }

    /// Something that another thread can stop this engine's scripts with.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.vm.limits.interrupt.clone())
    }

    pub(crate) fn compile_as(
        &mut self,
        source: &Source,
        dialect: &Dialect,
        exposure: Exposure,
    ) -> Result<Compiled, Error> {
        Context::new(&mut self.vm, self.id).compile(source, Some(dialect), exposure)
    }

    pub(crate) fn run_then<T>(
        &mut self,
        program: &Arc<Verified>,
        finish: impl FnOnce(&mut Context<'_>, heap::Value) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.enter(|context| {
            let main = context.vm.load(program).map_err(|fault| context.error(fault))?;
            let result = context.run(main, &[])?;
            finish(context, result)
        })
    }

    /// Everything that may run a script starts and ends here.
    #[inline]
    pub(crate) fn enter<T>(
        &mut self,
        task: impl FnOnce(&mut Context<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.vm.reset();
        let result = task(&mut Context::new(&mut self.vm, self.id));
        if result.is_ok() && !self.vm.has_printed { result } else { self.leave(result) }
    }

    fn leave<T>(&mut self, result: Result<T, Error>) -> Result<T, Error> {
        self.vm.has_printed = false;
        let flushed = self.vm.output.flush();
        match (result, flushed) {
            (Err(error), _) if error.kind() == ErrorKind::Interrupted => {
                self.interrupter().cancel();
                Err(error)
            }
            (Err(error), flushed)
                if flushed.is_ok() || !matches!(error.kind(), ErrorKind::Exit(_)) =>
            {
                Err(error)
            }
            (_, Err(error)) => Err(Context::new(&mut self.vm, self.id).error(error)),
            (result, Ok(())) => result,
        }
    }
}

impl Interrupter {
    /// Ends the run that is under way with [`ErrorKind::Interrupted`], or else the next one.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Takes back an interrupt that has not stopped anything yet.
    pub fn cancel(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

impl Default for Engine {
    fn default() -> Engine {
        Engine::new()
    }
}

impl<Threads> fmt::Debug for Engine<Threads> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").finish_non_exhaustive()
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Script").field(&self.0.source.name()).finish()
    }
}

/// The manual's programs run as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Manual;
