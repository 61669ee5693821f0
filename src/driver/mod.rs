//! Takes a whole program through the compiler: to check it, to fix it or to run it.

mod check;
mod dialect;
mod fix;
mod run;

use crate::diagnostic::Diagnostic;
use crate::source::Source;
#[cfg(feature = "cli")]
pub use check::Checker;
pub use check::{CheckOptions, check};
pub use dialect::Dialect;
pub use fix::fix;
pub(crate) use run::run_compiled;
pub use run::{choose_passes, engine, passes, run_program, turn_optimiser_off};

/// The text of a file, or the report on why it has none.
pub fn decode(name: &str, bytes: Vec<u8>) -> Result<Source, Diagnostic> {
    Source::decode(name, bytes).map_err(|error| Diagnostic::not_text(name, &error))
}
