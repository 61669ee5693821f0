//! The bytecode as a listing.

use crate::diagnostic::Diagnostic;
use crate::driver::Dialect;
use crate::engine::compile::Request;
use crate::lower::Exposure;
use crate::source::Source;

/// The bytecode of a whole program, without that of its imports.
pub fn bytecode(
    source: &Source,
    dialect: &Dialect,
    may_import: bool,
    optimises: bool,
) -> Result<String, Vec<Diagnostic>> {
    let request =
        Request { source, dialect: &dialect.0, exposure: Exposure::Closed, may_import, optimises };
    Ok(request.compile()?.program.disassemble())
}
