//! Running programs as the command does.

use super::Dialect;
use crate::engine::compile::Compiled;
use crate::heap::Heap;
use crate::lower::Exposure;
use crate::source::Source;
use crate::{Engine, Error};

/// A stressed engine collects after every allocation, and poisons what it frees.
pub fn engine(is_strict: bool, is_stressed: bool) -> Engine {
    Engine::with(Heap::new(is_stressed), is_strict)
}

/// Has all that the engine compiles from now on lowered as it is written.
pub fn turn_optimiser_off(engine: &mut Engine) {
    engine.vm.optimises = false;
}

/// Runs a whole program, after which its globals are of no use. Its value, if it has one, is
/// printed.
pub fn run_program(engine: &mut Engine, source: &Source, dialect: &Dialect) -> Result<(), Error> {
    let compiled = engine.compile_as(source, &dialect.0, Exposure::Closed)?;
    run_compiled(engine, &compiled)
}

/// [`run_program`], for one that has been compiled.
pub(crate) fn run_compiled(engine: &mut Engine, compiled: &Compiled) -> Result<(), Error> {
    engine.run_then(&compiled.program, |context, result| match compiled.has_result {
        true => context.vm.print(result, "\n").map_err(|fault| context.error(fault)),
        false => Ok(()),
    })
}
