//! Running programs as the command does.

use super::Dialect;
use crate::engine::compile::Compiled;
use crate::heap::Heap;
use crate::optimise::{Exposure, Passes};
use crate::source::Source;
use crate::{Engine, Error};

/// A stressed engine collects after every allocation, and poisons what it frees.
pub fn engine(is_strict: bool, is_stressed: bool) -> Engine {
    Engine::with(Heap::new(is_stressed), is_strict)
}

/// From now on, code is run as it is written: with no passes, caches, fusion or shortcuts.
pub fn turn_optimiser_off(engine: &mut Engine) {
    (engine.vm.passes, engine.vm.is_plain) = (Passes::NONE, true);
}

/// The names of the optimiser's passes.
pub fn passes() -> Vec<&'static str> {
    Passes::names().collect()
}

/// From now on, only the passes that `is_wanted` says so of are run.
pub fn choose_passes(engine: &mut Engine, is_wanted: impl Fn(&str) -> bool) {
    engine.vm.passes = Passes::those_named(is_wanted);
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
