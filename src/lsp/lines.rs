//! Between byte offsets and the protocol's lines and columns.

use std::ops::Range as Bytes;

use lsp_types::{Position, Range};

use crate::source::Span;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Utf32,
}

/// A map of one text. Both ways take a binary search, however long the line is.
pub struct Lines {
    /// Without their line ends, which for the protocol are LF, CRLF and CR.
    lines: Vec<Bytes<usize>>,
    /// The characters that have more bytes than units.
    wide: Vec<Wide>,
    /// The length of a byte-order mark, which an editor counts and a `Span` does not.
    mark: usize,
}

struct Wide {
    bytes: Bytes<usize>,
    /// How many more bytes than units the text has, up to the end of this character.
    surplus: usize,
}

impl Lines {
    pub fn new(text: &str, unit: Unit) -> Lines {
        let (mut lines, mut wide) = (Vec::new(), Vec::new());
        let (mut start, mut surplus) = (0, 0);
        for (at, character) in text.char_indices() {
            if character == '\n' && at == start && text[..at].ends_with('\r') {
                start += 1;
            } else if character == '\n' || character == '\r' {
                lines.push(start..at);
                start = at + 1;
            } else if !character.is_ascii() {
                surplus += match unit {
                    Unit::Utf8 => 0,
                    Unit::Utf16 => character.len_utf8() - character.len_utf16(),
                    Unit::Utf32 => character.len_utf8() - 1,
                };
                wide.push(Wide { bytes: at..at + character.len_utf8(), surplus });
            }
        }
        lines.push(start..text.len());
        let mark = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        Lines { lines, wide, mark }
    }

    /// The offset in the editor's text. A position past the end of its line or of the text, or in
    /// the middle of a character, moves back.
    pub fn text_offset(&self, position: Position) -> usize {
        let Some(line) = self.lines.get(position.line as usize) else {
            return self.lines.last().map_or(0, |last| last.end);
        };
        let units = self.units_before(line.start).saturating_add(position.character as usize);
        let passed = self.wide.partition_point(|wide| wide.bytes.end - wide.surplus <= units);
        let next_wide = self.wide.get(passed).map_or(usize::MAX, |wide| wide.bytes.start);
        units.saturating_add(self.surplus_of(passed)).min(next_wide).min(line.end)
    }

    /// The offset as a `Span` counts.
    pub fn offset(&self, position: Position) -> usize {
        self.text_offset(position).saturating_sub(self.mark)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start() + self.mark), self.position(span.end() + self.mark))
    }

    fn position(&self, offset: usize) -> Position {
        let number = self.lines.partition_point(|line| line.start <= offset) - 1;
        let line = &self.lines[number];
        let column = self.units_before(offset.min(line.end)) - self.units_before(line.start);
        Position::new(number as u32, column as u32)
    }

    fn units_before(&self, offset: usize) -> usize {
        offset - self.surplus_of(self.wide.partition_point(|wide| wide.bytes.end <= offset))
    }

    /// Of the first `count` wide characters.
    fn surplus_of(&self, count: usize) -> usize {
        self.wide[..count].last().map_or(0, |wide| wide.surplus)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_the_agreed_unit() {
        let text = "é\n√🐟x";
        for (unit, column) in [(Unit::Utf8, 7), (Unit::Utf16, 3), (Unit::Utf32, 2)] {
            let lines = Lines::new(text, unit);
            assert_eq!(lines.position(10), Position::new(1, column));
            for (offset, _) in text.char_indices() {
                assert_eq!(lines.offset(lines.position(offset)), offset);
            }
        }
    }

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let lines = Lines::new("a\r\n\nb\rc\r\r\nd", Unit::Utf16);
        assert_eq!(lines.lines, [0..1, 3..3, 4..5, 6..7, 8..8, 10..11]);
    }

    #[test]
    fn a_position_that_does_not_exist_moves_back() {
        let lines = Lines::new("a🐟\r\nb", Unit::Utf16);
        assert_eq!(lines.offset(Position::new(0, 2)), 1);
        assert_eq!(lines.offset(Position::new(0, u32::MAX)), 5);
        assert_eq!(lines.offset(Position::new(9, 0)), 8);
    }

    #[test]
    fn spans_do_not_count_a_byte_order_mark() {
        let lines = Lines::new("\u{feff}ab", Unit::Utf16);
        assert_eq!(lines.range(Span::new(0, 1)).start, Position::new(0, 1));
        assert_eq!(lines.offset(Position::new(0, 2)), 1);
    }
}
