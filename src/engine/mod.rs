//! The public API: it drives the stages, and sets what a script may do.

pub(crate) mod compile;
mod context;
mod convert;
mod error;
mod host;
mod output;
#[cfg(feature = "serde")]
mod structured;
mod value;

use std::fmt;
use std::io::{BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::bytecode::Verified;
use crate::heap::{self, Heap};
use crate::lower::Exposure;
use crate::source::Source;
use crate::stdlib::{Input, LIBRARY, Permission, World};
use crate::syntax::Dialect;
use crate::vm::Vm;
use compile::{Compiled, Request};
pub use convert::{FromValue, IntoValue};
pub use error::{Error, ErrorKind, Result};
pub use host::{Arguments, HostFunction};
pub use output::Captured;
#[cfg(feature = "serde")]
pub use structured::Serde;
pub use value::{Handle, Value};

/// A Lox interpreter with its own globals, heap and limits.
///
/// A new one is a sandbox: its scripts can compute and print, and do nothing else until they are
/// [granted](Engine::grant) it. It stays usable after any error. It belongs to the thread that
/// made it; engines on different threads share nothing.
pub struct Engine {
    pub(crate) vm: Box<Vm>,
    /// What tells its handles from another engine's.
    id: u64,
}

/// The engine that called a host function, or that a value is being converted for. What it runs
/// counts toward the limits of the run that is under way.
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

    pub(crate) fn with(heap: Heap, is_strict: bool) -> Engine {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let mut vm = Box::new(Vm::new(heap, &LIBRARY, Box::new(World::new())));
        vm.is_strict = is_strict;
        Engine { vm, id: MADE.fetch_add(1, Ordering::Relaxed) }
    }

    /// Compiles and runs `code`. Its value is that of a last expression with no `;`, or else nil.
    pub fn eval<T: FromValue>(&mut self, code: &str) -> Result<T, Error> {
        let script = self.compile("<eval>", code)?;
        // Only a collection frees the text, so a loop of these must bring one nearer.
        self.vm.heap.count(code.len());
        self.run(&script)
    }

    /// Compiles `code` and what it imports. `name` is what reports call it, and the path that its
    /// imports are relative to.
    pub fn compile(&mut self, name: &str, code: &str) -> Result<Script, Error> {
        self.compile_source(&Source::new(name, code))
    }

    /// [`Engine::compile`], for a text that [`Source::decode`] has made of a file's bytes, say.
    pub fn compile_source(&mut self, source: &Source) -> Result<Script, Error> {
        let dialect =
            Dialect { strict: self.vm.is_strict, allows_result: true, ..Dialect::default() };
        Ok(Script(self.compile_as(source, &dialect, Exposure::Open)?.program))
    }

    /// Runs a script among this engine's globals, and gives its value as [`Engine::eval`] does.
    pub fn run<T: FromValue>(&mut self, script: &Script) -> Result<T, Error> {
        self.run_then(&script.0, |context, result| context.take(result))
    }

    /// A global's value.
    pub fn get<T: FromValue>(&mut self, name: &str) -> Result<T, Error> {
        self.enter(|context| context.get(name))
    }

    /// Defines a global, or gives it a new value.
    pub fn set(&mut self, name: &str, value: impl IntoValue) -> Result<(), Error> {
        self.enter(|context| context.set(name, value))
    }

    /// Calls the function or class in a global. The arguments are a tuple: `()`, `(1,)`, `(1, "a")`.
    pub fn call<T: FromValue>(
        &mut self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<T, Error> {
        self.enter(|context| context.call(name, arguments))
    }

    /// Calls a function, a bound method or a class.
    pub fn call_handle<T: FromValue>(
        &mut self,
        callee: &Handle,
        arguments: impl Arguments,
    ) -> Result<T, Error> {
        self.enter(|context| context.call_handle(callee, arguments))
    }

    /// What `object.name` is to a script: a field, a bound method or a module's member.
    pub fn property<T: FromValue>(&mut self, object: &Handle, name: &str) -> Result<T, Error> {
        self.enter(|context| context.property(object, name))
    }

    /// Converts a value that is already in hand, such as a list behind a [`Handle`].
    pub fn convert<T: FromValue>(&mut self, value: impl IntoValue) -> Result<T, Error> {
        self.enter(|context| context.convert(value))
    }

    /// Defines a global function that runs a Rust closure. Its arguments are checked and
    /// converted first. If it panics, the run ends with [`ErrorKind::Panic`].
    pub fn register<Signature>(&mut self, name: &str, function: impl HostFunction<Signature>) {
        // The host's own function is not refused for the script's limit.
        let limit = self.vm.heap.limit();
        self.vm.heap.set_limit(None);
        let host = self.vm.new_object(host::wrap(self.id, name, function)).ok();
        self.vm.heap.set_limit(limit);
        self.vm.give(name, host.expect("only a limit refuses an object").into());
    }

    /// Lets scripts do one more thing.
    pub fn grant(&mut self, permission: Permission) {
        World::of(&mut self.vm).granted.push(permission);
    }

    /// Sets where `print` and `write` go: standard output, at first. It is flushed at the end of
    /// each run, and before a script waits for input.
    pub fn set_output(&mut self, output: impl Write + 'static) {
        self.vm.output = Box::new(output);
    }

    /// Sets where `print_error` goes: standard error, at first.
    pub fn set_error_output(&mut self, output: impl Write + 'static) {
        World::of(&mut self.vm).errors = Box::new(output);
    }

    /// Collects what scripts print from now on.
    pub fn capture_output(&mut self) -> Captured {
        let captured = Captured::default();
        self.set_output(captured.clone());
        captured
    }

    /// Lets `input` and `getc` read this, in place of the process's standard input.
    pub fn set_input(&mut self, input: impl BufRead + 'static) {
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
        let may_import = World::of(&mut self.vm).granted.contains(&Permission::Imports);
        let compiled = Request { source, dialect, exposure, may_import }.compile();
        compiled.map_err(|errors| Error::of(ErrorKind::Compile, errors))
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
    pub(crate) fn enter<T>(
        &mut self,
        task: impl FnOnce(&mut Context<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.vm.reset();
        let result = task(&mut Context::new(&mut self.vm, self.id));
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

impl fmt::Debug for Engine {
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
