//! Reading and writing files as programs.

use std::io;

use crate::diagnostic::Diagnostic;
use crate::source::{self, Source};

/// The text of a file, or the report on why it has none.
pub fn decode(name: &str, bytes: Vec<u8>) -> Result<Source, Diagnostic> {
    Source::decode(name, bytes).map_err(|error| Diagnostic::not_text(name, &error))
}

/// The report on a file that could not be read or written, as `action` says.
pub fn failure(action: &str, name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::file_error(action, name, error)
}

/// A [`Source`]'s text, saved the way that the bytes it was decoded from were.
pub fn encode_like(original: Vec<u8>, text: &str) -> Vec<u8> {
    source::encode_like(original, text)
}
