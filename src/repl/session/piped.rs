//! Code from standard input, through the decoder that `input()` reads from.

use std::io;

use super::Session;
use crate::diagnostic::{Diagnostic, code};
use crate::source::DecodeError;
use crate::stdlib::World;

/// What came next on standard input.
pub enum PipedLine {
    /// A line, without its end.
    Text(String),
    /// What is readable of a line with bytes that are not text, and the report on those.
    Garbled(String, Diagnostic),
    /// A sign that none of the input is text.
    Binary(Diagnostic),
    /// There is no more.
    End,
}

impl Session {
    /// Waits for the next line that no program has read from.
    pub fn piped_line(&mut self) -> io::Result<PipedLine> {
        let Some(line) = World::of(&mut self.engine.vm).input.code_line()? else {
            return Ok(PipedLine::End);
        };
        Ok(match (line.binary_at, line.error) {
            (Some(number), _) => PipedLine::Binary(not_text(DecodeError::binary(number))),
            (None, Some(error)) => PipedLine::Garbled(line.text, not_text(error)),
            (None, None) => PipedLine::Text(line.text),
        })
    }
}

fn not_text(cause: DecodeError) -> Diagnostic {
    Diagnostic::error(format!("Cannot read '<stdin>' as text: {cause}.")).with_code(code::NOT_TEXT)
}
