//! Reports on files that never became a [`Source`].

use std::io;

use super::{Diagnostic, code};
use crate::source::{DecodeError, Source, Span};

impl Diagnostic {
    pub(crate) fn not_text(name: &str, error: &DecodeError) -> Diagnostic {
        let good = Source::new(name, format!("{}\u{fffd}", error.text_before()));
        let end = good.text().len();
        let bad = Span::new(end - '\u{fffd}'.len_utf8(), end);
        Diagnostic::error(format!("Cannot read this as text: {error}."))
            .with_code(code::NOT_TEXT)
            .at(&good, bad, "the text is good up to here")
    }

    /// `action` is `read` or `write`.
    pub(crate) fn file_error(action: &str, name: &str, error: &io::Error) -> Diagnostic {
        let cause = io_cause(error);
        Diagnostic::error(format!("Cannot {action} '{name}': {cause}."))
            .with_code(code::UNREADABLE_FILE)
    }
}

/// The end of a sentence that says why a file could not be used.
pub(crate) fn io_cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        io::ErrorKind::PermissionDenied => "permission is denied".to_owned(),
        _ => error.to_string(),
    }
}
