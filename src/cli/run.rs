//! `coho run`.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::arguments::Script;
use crate::Engine;
use crate::console::engine::{buffered_stdout, engine, report_error, too_long};
use crate::console::exit::{Exit, Outcome};
use crate::console::options::Options;
use crate::console::output;
use crate::console::report::{fail, warn_person};
use crate::diagnostic::Diagnostic;
use crate::driver::{Dialect, run_program};
use crate::source::Source;

/// How long an interrupted program gets to stop, before it is taken to be stuck.
const GRACE: Duration = Duration::from_secs(1);

pub fn run(script: &Script, options: &Options) -> Outcome {
    let (mut engine, source, dialect) = prepare(script, options)?;
    let outcome = run_program(&mut engine, &source, &dialect);
    // The output is flushed, and the system frees a heap sooner. A memory checker would see a leak.
    if !options.gc_stress {
        std::mem::forget(engine);
    }
    outcome.map_err(|error| report_error(&error, options))
}

/// Reads the program, warns of its likely bugs, and sets an engine up for it.
pub fn prepare(script: &Script, options: &Options) -> Outcome<(Engine, Source, Dialect)> {
    let input = script.input();
    let mut engine = engine(options);
    engine.set_arguments(script.arguments());
    if let Some(timeout) = options.timeout {
        watch(&mut engine, timeout, options.clone());
    }
    let source = input.read(options)?;
    let dialect = input.dialect(options);
    warn_person(|| dialect.likely_bugs(&source), options);
    Ok((engine, source, dialect))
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
