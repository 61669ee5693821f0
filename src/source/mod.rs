//! Source text, and places in it.
//!
//! A [`Source`] is a file's name and its text, decoded from UTF-8 or UTF-16. Tokens, nodes and
//! instructions point into it with a [`Span`] of byte offsets. Lines and columns are worked out
//! only when something is reported.

mod decode;
mod span;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use decode::DecodeError;
pub(crate) use decode::{Encoding, decode, encode_like, with_line_feeds};
pub use span::Span;

/// A named text. Clones share it, so a report can keep the text it points into.
#[derive(Clone)]
pub struct Source(Arc<Shared>);

struct Shared {
    name: String,
    text: String,
    /// Built on first use: a program that runs without error never asks for a line.
    line_starts: OnceLock<Vec<usize>>,
}

/// A place as people count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in Unicode scalar values.
    pub column: usize,
}

impl Source {
    /// Takes `text` as it is, but for a leading byte-order mark, which is dropped. In a text
    /// whose lines end in carriage returns alone, each becomes a line feed.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let mut text = text.into();
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if decode::ends_lines_with_cr(&text) {
            text = text.replace('\r', "\n");
        }
        Source(Arc::new(Shared { name: name.into(), text, line_starts: OnceLock::new() }))
    }

    /// Reads a file's bytes: UTF-8, or UTF-16 with a byte-order mark.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Source, DecodeError> {
        decode::refuse_binary(&bytes)?;
        Ok(Source::new(name, decode(bytes)?))
    }

    /// What reports call this text, usually a path.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The whole text.
    #[inline]
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The text under `span`, which is empty if the span does not fit.
    #[inline]
    pub fn slice(&self, span: Span) -> &str {
        self.text().get(span.range()).unwrap_or_default()
    }

    /// The line and column of a byte offset.
    pub fn location(&self, offset: usize) -> Location {
        let offset = self.text().floor_char_boundary(offset);
        let line = self.line_of(offset);
        let column = self.text()[self.line_starts()[line - 1]..offset].chars().count() + 1;
        Location { line, column }
    }

    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// A line, counted from 1, without its line end.
    pub(crate) fn line_span(&self, line: usize) -> Span {
        let starts = self.line_starts();
        let start = starts[line - 1];
        let end = starts.get(line).map_or(self.text().len(), |next| next - 1);
        let carriage_return = self.text()[start..end].ends_with('\r');
        Span::new(start, end - usize::from(carriage_return))
    }

    /// The empty span after the last byte.
    pub(crate) fn end(&self) -> Span {
        Span::new(self.text().len(), self.text().len())
    }

    pub(crate) fn is(&self, other: &Source) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let later = self.text().match_indices('\n').map(|(offset, _)| offset + 1);
            std::iter::once(0).chain(later).collect()
        })
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(text: &str, offset: usize) -> (usize, usize) {
        let Location { line, column } = Source::new("", text).location(offset);
        (line, column)
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(place("a\n√🐟x", 9), (2, 3));
    }

    #[test]
    fn every_kind_of_line_end_counts_once() {
        assert_eq!(place("a\r\nb", 3), (2, 1));
        assert_eq!(place("a\rb", 2), (2, 1));
        assert_eq!(place("a\rb\n", 2), (2, 1));
        assert_eq!(place("a\rb\nc", 2), (1, 3));
    }

    #[test]
    fn an_offset_that_does_not_fit_moves_back() {
        assert_eq!(place("", 5), (1, 1));
        assert_eq!(place("√", 1), (1, 1));
    }
}
