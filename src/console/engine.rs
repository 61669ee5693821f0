//! An engine that is set up by the options and writes to the standard streams.

use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::time::Duration;

use super::exit::Exit;
use super::options::Options;
use super::output;
use super::report::{fail, report};
use crate::{Engine, Error, ErrorKind, Permission, driver};

const OUTPUT_BUFFER: usize = 64 << 10;

/// An engine as the options describe it, but for the timeout.
pub fn engine(options: &Options) -> Engine {
    let mut engine = driver::engine(options.strict, options.gc_stress);
    if options.no_optimize {
        driver::turn_optimiser_off(&mut engine);
    }
    engine.set_memory_limit(options.max_memory);
    if !options.sandbox {
        use Permission::*;
        [Files, Environment, Input, Imports, Exit, Programs]
            .into_iter()
            .for_each(|it| engine.grant(it));
    }
    engine.set_output(buffered_stdout());
    if options.trace {
        engine.vm.trace = Some(Box::new(io::stderr()));
    }
    engine
}

/// Says what has to be said of an error, and gives the exit code that goes with it.
pub fn report_error(error: &Error, options: &Options) -> Exit {
    match (error.kind(), options.timeout) {
        (ErrorKind::Exit(status), _) => Exit(status),
        (ErrorKind::Output(cause), _) => output::failed(&cause.into()),
        (ErrorKind::Interrupted, Some(timeout)) => {
            let mut timed_out = error.diagnostics()[0].clone();
            timed_out.0.message = too_long(timeout);
            fail(&timed_out, Exit::RUNTIME_ERROR, options)
        }
        (kind, _) => {
            report(error.diagnostics(), options);
            if kind == ErrorKind::Compile { Exit::COMPILE_ERROR } else { Exit::RUNTIME_ERROR }
        }
    }
}

pub fn too_long(timeout: Duration) -> String {
    let seconds = timeout.as_secs_f64();
    format!("Passed the time limit of {seconds} second{}.", if seconds == 1.0 { "" } else { "s" })
}

pub fn buffered_stdout() -> BufWriter<Stdout> {
    // Standard output is buffered by line already, which suits a terminal.
    let capacity = if io::stdout().is_terminal() { 0 } else { OUTPUT_BUFFER };
    BufWriter::with_capacity(capacity, io::stdout())
}
