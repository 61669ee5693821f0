//! Reading files as programs.

use std::io;

use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// The text of a file, or the report on why it has none.
pub fn decode(name: &str, bytes: Vec<u8>) -> Result<Source, Diagnostic> {
    Source::decode(name, bytes).map_err(|error| Diagnostic::not_text(name, &error))
}

/// The report on a file that could not be read or written, as `action` says.
pub fn failure(action: &str, name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::file_error(action, name, error)
}
