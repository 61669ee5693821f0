//! How a CSV text is laid out: its separator, its quoting, and the title above its header.

use csv::{Reader, ReaderBuilder, StringRecord};

use super::options::as_separator;

/// How many rows are looked at to find the separator and the title.
const SAMPLE: usize = 50;

/// The rows of a text, without the empty ones.
pub(super) struct Rows<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    pub cells: StringRecord,
    /// The offset of the current row.
    pub start: usize,
    pub follows_empty_row: bool,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: u8) -> Rows<'a> {
        let mut builder = ReaderBuilder::new();
        let reader = builder
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        Rows { text, reader, cells: StringRecord::new(), start: 0, follows_empty_row: false }
    }

    /// Moves to the next row, if there is one.
    pub fn advance(&mut self) -> bool {
        self.follows_empty_row = false;
        loop {
            let previous_end = self.reader.position().byte() as usize;
            if !self
                .reader
                .read_record(&mut self.cells)
                .expect("a string can be read, and is UTF-8")
            {
                return false;
            }
            let rest = &self.text[previous_end..];
            self.start = self.text.len() - rest.trim_start_matches(['\r', '\n']).len();
            let line_ends = &self.text.as_bytes()[previous_end.saturating_sub(1)..self.start];
            self.follows_empty_row |= line_ends.len() > 1 && line_ends != b"\r\n";
            // This is how a table of one column has an empty cell.
            let is_quoted_cell = self.cells.len() == 1 && self.text[self.start..].starts_with('"');
            if is_quoted_cell || !self.cells.as_slice().trim_start().is_empty() {
                return true;
            }
            self.follows_empty_row = true;
        }
    }
}

/// The separator that a first line such as `sep=;` names, and the text after that line.
pub(super) fn declared_separator(text: &str) -> Option<(u8, &str)> {
    let (line, rest) = text.split_at(text.find(['\r', '\n'])?);
    let rest = rest.strip_prefix("\r\n").unwrap_or(&rest[1..]);
    let (word, after) = line.trim_matches('"').split_at_checked("sep=".len())?;
    let separator = as_separator(after.get(..1)?).filter(|_| word.eq_ignore_ascii_case("sep="))?;
    after.bytes().all(|byte| byte == separator).then_some((separator, rest))
}

/// What the first rows of a text look like under one separator.
pub(super) struct Sample {
    /// Each with whether it follows an empty row.
    rows: Vec<(StringRecord, bool)>,
    /// The most common number of cells other than 1, or else 1.
    width: usize,
    /// Where the rows end.
    end: usize,
}

impl Sample {
    pub fn of(text: &str, separator: u8) -> Sample {
        let (mut all, mut rows) = (Rows::new(text, separator), Vec::new());
        while rows.len() < SAMPLE && all.advance() {
            rows.push((all.cells.clone(), all.follows_empty_row));
        }
        let mut sample = Sample { rows, width: 1, end: all.reader.position().byte() as usize };
        let widths = sample.rows.iter().map(|(row, _)| row.len()).filter(|&width| width > 1);
        sample.width = widths.rev().max_by_key(|&width| sample.rows_of(width)).unwrap_or(1);
        sample
    }

    fn rows_of(&self, width: usize) -> usize {
        self.rows.iter().filter(|(row, _)| row.len() == width).count()
    }

    /// How many rows bear out the separator. One that is only in a later row is part of a cell.
    fn support(&self) -> usize {
        let is_in_first = self.rows.first().is_some_and(|(row, _)| row.len() > 1);
        Some(self.rows_of(self.width))
            .filter(|&rows| self.width > 1 && (rows > 1 || is_in_first))
            .unwrap_or(0)
    }

    /// Whether the header was typed with a space after each separator.
    pub fn has_spaced_header(&self) -> bool {
        self.rows.get(self.title_rows()).is_some_and(|(row, _)| row.len() > 1 && is_spaced(row))
    }

    /// How many rows stand above the header.
    pub fn title_rows(&self) -> usize {
        let is_one_cell =
            |row: &StringRecord| row.iter().skip(1).all(|cell| cell.trim().is_empty());
        let is_header = |row: &StringRecord| row.len() >= self.width && !is_one_cell(row);
        let Some(header) = self.rows.iter().position(|(row, _)| is_header(row)) else { return 0 };
        let (first, is_set_apart) = &self.rows[header];
        let is_title = |(row, _): &(StringRecord, bool)| {
            is_one_cell(row) || *is_set_apart || is_spaced(row) && !is_spaced(first)
        };
        // A short header above one row is no title: that row would be all there is.
        let has_data = header + 1 < self.rows.len();
        if has_data && self.rows[..header].iter().all(is_title) { header } else { 0 }
    }
}

fn is_spaced(row: &StringRecord) -> bool {
    row.iter().skip(1).all(|cell| cell.starts_with(' '))
}

/// The text without the spaces after its separators, which would also hide an opening quote.
pub(super) fn without_leading_spaces(text: &str, separator: u8) -> String {
    let (mut is_quoted, mut previous) = (false, '\n');
    let keep = |&next: &char| {
        let is_at_start = !is_quoted && [separator.into(), '\n', '\r'].contains(&previous);
        if is_at_start && next == ' ' {
            return false;
        }
        is_quoted ^= next == '"' && (is_quoted || is_at_start || previous == '"');
        previous = next;
        true
    };
    text.chars().filter(keep).collect()
}

/// The separator under which the text reads without fault, or else the most rows are alike.
pub(super) fn find_separator(text: &str) -> u8 {
    let merit = |separator: u8| {
        let sample = Sample::of(text, separator);
        let start = &text.as_bytes()[..sample.end];
        let is_decimal_comma = separator == b','
            && start
                .windows(3)
                .all(|it| it[1] != b',' || it[0].is_ascii_digit() && it[2].is_ascii_digit());
        let title = sample.title_rows();
        let is_clean = sample.rows[title..].iter().all(|(row, _)| row.len() == sample.width)
            && quoting_fault(start, separator).is_none();
        let merit =
            (is_clean, is_clean && title == 0, sample.support(), !is_decimal_comma, sample.width);
        (sample.support() > 0).then_some(merit)
    };
    // Of equals, the last is taken.
    let candidates = [b',', b';', b'\t'].map(|separator| (merit(separator), separator));
    let best = candidates.into_iter().filter(|it| it.0.is_some()).max_by_key(|it| it.0);
    best.map_or(b',', |(_, separator)| separator)
}

/// The offset of the first quote that opens a cell and is not properly closed, and what is wrong.
/// The csv crate reads on in silence, and would join rows.
pub(super) fn quoting_fault(text: &[u8], separator: u8) -> Option<(usize, &'static str)> {
    let is_edge =
        |byte: Option<&u8>| byte.is_none_or(|&it| it == separator || it == b'\n' || it == b'\r');
    let mut quotes = memchr::memchr_iter(b'"', text);
    while let Some(open) = quotes.find(|&at| is_edge(text[..at].last())) {
        loop {
            let Some(close) = quotes.next() else { return Some((open, "a quote is never closed")) };
            match text.get(close + 1) {
                Some(b'"') => _ = quotes.next(),
                next if is_edge(next) => break,
                _ => {
                    return Some((
                        open,
                        "a quote is not closed where its cell ends (inside quotes, a quote is written \"\")",
                    ));
                }
            }
        }
    }
    None
}
