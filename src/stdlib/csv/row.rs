//! Cutting a text into rows and cells. Nothing is stored for a cell, so a row of any width takes no
//! memory until it is known to be wanted.

use std::borrow::Cow;

/// Those that are found without being named.
pub(super) const SEPARATORS: [u8; 3] = *b",;\t";

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Dialect {
    pub separator: u8,
    /// Whether spaces before a cell are left out.
    pub is_spaced: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    /// Without the quotes around it, but with those inside still doubled.
    pub body: &'a str,
    pub is_quoted: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    dialect: Dialect,
    /// With its line end.
    pub text: &'a str,
    pub width: usize,
    pub lines: usize,
    pub is_blank: bool,
}

/// A quote that opens a cell and is not properly closed. Reading on would join rows.
pub(super) struct BadQuote {
    /// Where the cell starts.
    pub at: usize,
    pub cause: &'static str,
}

impl Dialect {
    pub fn plain(separator: u8) -> Dialect {
        Dialect { separator, is_spaced: false }
    }

    /// The first row of `text`. There is none if the text is empty, or stops within that row and
    /// is not whole.
    pub fn row(self, text: &str, is_whole: bool) -> Result<Option<Row<'_>>, BadQuote> {
        let (mut rest, mut width, mut lines, mut is_blank) = (text, 0, 1, true);
        loop {
            let bad = |cause| Err(BadQuote { at: text.len() - rest.len(), cause });
            let Some((cell, after)) = self.cell(rest) else {
                return if is_whole { bad("a quote is never closed") } else { Ok(None) };
            };
            width += 1;
            lines += if cell.is_quoted { line_ends(cell.body) } else { 0 };
            is_blank = is_blank && cell.is_blank();
            let line_end = match *after.as_bytes() {
                [next, ..] if next == self.separator => {
                    rest = &after[1..];
                    continue;
                }
                [] | [b'\r'] if !is_whole || text.is_empty() => return Ok(None),
                [] => 0,
                [b'\r', b'\n', ..] => 2,
                [b'\r' | b'\n', ..] => 1,
                _ => {
                    return bad(
                        "a quote is not closed where its cell ends (inside quotes, a quote is written \"\")",
                    );
                }
            };
            let text = &text[..text.len() - after.len() + line_end];
            return Ok(Some(Row { dialect: self, text, width, lines, is_blank }));
        }
    }

    /// The first cell and what follows it, unless it has no closing quote.
    #[inline(always)]
    fn cell(self, text: &str) -> Option<(Cell<'_>, &str)> {
        let text = if self.is_spaced { text.trim_start_matches(' ') } else { text };
        let Some(inside) = text.strip_prefix('"') else {
            let is_end = |byte| byte == self.separator || byte == b'\n' || byte == b'\r';
            let (body, after) = text.split_at(text.bytes().position(is_end).unwrap_or(text.len()));
            return Some((Cell { body, is_quoted: false }, after));
        };
        let mut end = 0;
        loop {
            end += memchr::memchr(b'"', &inside.as_bytes()[end..])?;
            if inside.as_bytes().get(end + 1) != Some(&b'"') {
                return Some((Cell { body: &inside[..end], is_quoted: true }, &inside[end + 1..]));
            }
            end += 2;
        }
    }
}

impl<'a> Row<'a> {
    pub fn cells(self) -> impl Iterator<Item = Cell<'a>> {
        let mut rest = self.text;
        (0..self.width).map(move |_| {
            let (cell, after) = self.dialect.cell(rest).expect("the row has been gone through");
            rest = after.get(1..).unwrap_or("");
            cell
        })
    }

    /// `""`: an empty cell in a table of one column, and an empty row in any other.
    pub fn is_two_quotes(self) -> bool {
        self.is_blank && self.width == 1 && self.text.contains('"')
    }

    /// For each cell, whether it only fills the row up. An empty one in quotes is meant, unless the
    /// row's writer quotes everything.
    pub fn padding(self) -> impl Iterator<Item = bool> {
        let first = self.cells().find(|cell| !cell.is_blank());
        let quotes_all =
            first.is_some_and(|it| it.is_quoted && !may_mislead(it.body, self.dialect.separator));
        self.cells().map(move |cell| cell.is_blank() && (quotes_all || !cell.is_quoted))
    }
}

impl<'a> Cell<'a> {
    #[inline]
    pub fn text(self) -> Cow<'a, str> {
        match self.is_quoted && self.body.contains('"') {
            true => self.body.replace("\"\"", "\"").into(),
            false => self.body.into(),
        }
    }

    pub fn is_blank(self) -> bool {
        self.body.is_empty() || !self.is_quoted && self.body.trim_start().is_empty()
    }
}

/// Whether a reader could take a cell for something else, if it had no quotes.
pub(super) fn may_mislead(cell: &str, separator: u8) -> bool {
    cell.starts_with(char::is_whitespace)
        || cell.bytes().any(|it| it == separator || SEPARATORS.contains(&it))
        || cell.contains(['"', '\r', '\n', '\u{FEFF}'])
}

/// The offset after each line end, be it LF, CRLF or CR.
pub(super) fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let ends = memchr::memchr2_iter(b'\r', b'\n', text.as_bytes());
    ends.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at + 1)
}

pub(super) fn line_ends(text: &str) -> usize {
    line_starts(text).count()
}
