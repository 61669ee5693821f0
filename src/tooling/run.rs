//! Running programs as the command does.

use std::io::Write;

use super::Dialect;
use crate::diagnostic::Diagnostic;
use crate::engine::compile::Request;
use crate::heap::Heap;
use crate::lower::Exposure;
use crate::source::Source;
use crate::{Engine, Error};

/// A stressed engine collects after every allocation, and poisons what it frees.
pub fn engine(is_strict: bool, is_stressed: bool) -> Engine {
    Engine::with(Heap::new(is_stressed), is_strict)
}

/// Shows each instruction of the programs that are run from now on.
pub fn trace(engine: &mut Engine, to: impl Write + 'static) {
    engine.vm.trace = Some(Box::new(to));
}

/// Runs a whole program, after which its globals are of no use. Its value, if it has one, is
/// printed.
pub fn run_program(engine: &mut Engine, source: &Source, dialect: &Dialect) -> Result<(), Error> {
    let compiled = engine.compile_as(source, &dialect.0, Exposure::Closed)?;
    engine.run_then(&compiled.program, |context, result| match compiled.has_result {
        true => context.vm.print(result, "\n").map_err(|fault| context.error(fault)),
        false => Ok(()),
    })
}

/// The bytecode of a whole program, without that of its imports.
pub fn bytecode(
    source: &Source,
    dialect: &Dialect,
    may_import: bool,
) -> Result<String, Vec<Diagnostic>> {
    let request = Request { source, dialect: &dialect.0, exposure: Exposure::Closed, may_import };
    Ok(request.compile()?.program.disassemble())
}

/// The same report with another sentence.
pub fn reworded(mut diagnostic: Diagnostic, message: String) -> Diagnostic {
    diagnostic.0.message = message;
    diagnostic
}
