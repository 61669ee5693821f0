//! `coho run` and `coho bytecode`.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use coho::diagnostic::Diagnostic;
use coho::tooling;
use coho::{Engine, Error, ErrorKind, Permission};

use crate::ast::show;
use crate::exit::{Exit, Outcome};
use crate::input::Input;
use crate::options::{Options, Script};
use crate::output;
use crate::report::{fail, report};

const OUTPUT_BUFFER: usize = 64 << 10;
/// How long an interrupted program gets to stop, before it is taken to be stuck.
const GRACE: Duration = Duration::from_secs(1);

pub fn run(script: &Script, options: &Options) -> Outcome {
    let input = script.input();
    let mut engine = engine(options);
    engine.set_arguments(script.arguments());
    if let Some(timeout) = options.timeout {
        watch(&mut engine, timeout, options.clone());
    }
    let source = input.read(options)?;
    let outcome = tooling::run_program(&mut engine, &source, &input.dialect(options));
    outcome.map_err(|error| report_error(&error, options))
}

pub fn bytecode(input: &Input, options: &Options) -> Outcome {
    show(
        tooling::bytecode(&input.read(options)?, &input.dialect(options), !options.sandbox),
        options,
    )
}

/// An engine as the options describe it, but for the timeout.
pub fn engine(options: &Options) -> Engine {
    let mut engine = tooling::engine(options.strict, options.gc_stress);
    engine.set_memory_limit(options.max_memory);
    if !options.sandbox {
        use Permission::*;
        [Files, Environment, Input, Imports, Exit].into_iter().for_each(|it| engine.grant(it));
    }
    engine.set_output(buffered_stdout());
    if options.trace {
        tooling::trace(&mut engine, io::stderr());
    }
    engine
}

/// Says what has to be said of an error, and gives the exit code that goes with it.
pub fn report_error(error: &Error, options: &Options) -> Exit {
    match (error.kind(), options.timeout) {
        (ErrorKind::Exit(status), _) => Exit(status),
        (ErrorKind::Output(cause), _) => output::failed(&cause.into()),
        (ErrorKind::Interrupted, Some(timeout)) => {
            let timed_out = tooling::reworded(error.diagnostics()[0].clone(), too_long(timeout));
            fail(&timed_out, Exit::RUNTIME_ERROR, options)
        }
        (kind, _) => {
            report(error.diagnostics(), options);
            if kind == ErrorKind::Compile { Exit::COMPILE_ERROR } else { Exit::RUNTIME_ERROR }
        }
    }
}

fn too_long(timeout: Duration) -> String {
    let seconds = timeout.as_secs_f64();
    format!("Passed the time limit of {seconds} second{}.", if seconds == 1.0 { "" } else { "s" })
}

fn buffered_stdout() -> BufWriter<Stdout> {
    // Standard output is buffered by line already, which suits a terminal.
    let capacity = if io::stdout().is_terminal() { 0 } else { OUTPUT_BUFFER };
    BufWriter::with_capacity(capacity, io::stdout())
}

/// Output that the watching thread can flush for a program that is stuck.
struct SharedOutput(Arc<Mutex<BufWriter<Stdout>>>);

impl Write for SharedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).flush()
    }
}

fn watch(engine: &mut Engine, timeout: Duration, options: Options) {
    let (interrupter, output) = (engine.interrupter(), Arc::new(Mutex::new(buffered_stdout())));
    engine.set_output(SharedOutput(output.clone()));
    thread::spawn(move || {
        thread::sleep(timeout);
        interrupter.interrupt();
        // A program that holds its output is only waiting for a slow reader.
        let mut output = loop {
            thread::sleep(GRACE);
            if let Ok(output) = output.try_lock() {
                break output;
            }
        };
        let stuck = Diagnostic::error(too_long(timeout)).with_code("E0319");
        let Exit(status) = match output.flush() {
            Ok(()) => fail(&stuck, Exit::RUNTIME_ERROR, &options),
            Err(error) => output::failed(&error),
        };
        std::process::exit(status.into());
    });
}
