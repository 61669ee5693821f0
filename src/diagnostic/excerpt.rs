//! The part of a source that a report shows, made safe for ariadne and for terminals.
//!
//! ariadne prints lines whole and raw, and has its own idea of what ends one. So it is never
//! given the source, only an excerpt: the labelled lines, cut to size and made printable, with
//! an empty line wherever some are left out.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use crate::source::{Source, Span};

/// Lines of up to this many bytes are shown whole.
const WIDEST: usize = 140;
/// In a longer line, how much is kept on each side of a label's ends.
const MARGIN: usize = 30;

pub(super) struct Excerpt {
    pub text: String,
    /// The number in the source of each labelled line.
    pub lines: Vec<usize>,
    /// Where each span went. None is empty, and none crosses a line end.
    pub spans: Vec<Range<usize>>,
}

impl Excerpt {
    pub fn new(source: &Source, spans: &[Span]) -> Excerpt {
        let clipped: Vec<_> = spans.iter().map(|&span| first_line_of(source, span)).collect();
        let mut lines: Vec<usize> = clipped.iter().map(|(line, _)| *line).collect();
        lines.sort_unstable();
        lines.dedup();
        let mut excerpt =
            Excerpt { text: String::new(), lines: Vec::new(), spans: vec![0..0; spans.len()] };
        for line in lines {
            let distance = excerpt.lines.last().map_or(0, |previous| line - previous);
            excerpt.text += &"\n".repeat(distance.min(2));
            excerpt.lines.push(line);
            let here = clipped.iter().enumerate().filter(|(_, (at, _))| *at == line);
            let here: Vec<_> = here.map(|(index, (_, range))| (index, range.clone())).collect();
            excerpt.push_line(source.slice(source.line_span(line)), &here);
        }
        excerpt.text.push('\n');
        excerpt
    }

    fn push_line(&mut self, line: &str, labels: &[(usize, Range<usize>)]) {
        let is_kept = |offset: usize| {
            let near = |edge: usize| offset.abs_diff(edge) <= MARGIN;
            line.len() <= WIDEST
                || labels.iter().any(|(_, range)| near(range.start) || near(range.end))
        };
        // A label at the end of the line needs something to stand under.
        let padding =
            labels.iter().any(|(_, range)| range.start == line.len()).then_some((line.len(), ' '));
        let mut is_cutting = false;
        for (offset, character) in line.char_indices().chain(padding) {
            let start = self.text.len();
            if is_kept(offset) {
                self.text.push(if character == '\t' { character } else { picture(character) });
            } else if !is_cutting {
                self.text.push('…');
            }
            is_cutting = !is_kept(offset);
            for (index, range) in labels {
                if offset == range.start {
                    // So does one on a character that takes no room.
                    if picture(character).width() == Some(0) {
                        self.text.insert(start, '◌');
                    }
                    self.spans[*index] = start..self.text.len();
                } else if range.contains(&offset) {
                    self.spans[*index].end = self.text.len();
                }
            }
        }
    }
}

/// The line on which `span` starts, and the part of that line that it covers.
fn first_line_of(source: &Source, span: Span) -> (usize, Range<usize>) {
    let text = source.text();
    let number = source.line_of(span.start().min(text.len()));
    let line = source.line_span(number);
    let within = |offset: usize| text.floor_char_boundary(offset.min(line.end())) - line.start();
    (number, within(span.start())..within(span.end()))
}

/// Whether a terminal would act on the character rather than show it.
pub(super) fn is_unprintable(character: char) -> bool {
    // Line and paragraph separators, and the controls that reorder text.
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn picture(character: char) -> char {
    match character {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('�'),
        '\x7f' => '␡',
        _ if is_unprintable(character) => '�',
        _ => character,
    }
}

/// `text` with a visible stand-in for each control character.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(picture).collect()
}
