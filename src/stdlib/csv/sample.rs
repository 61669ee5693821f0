//! The first rows of a text under one separator, and the evidence in them for a title.

use super::row::{Cell, Dialect, Row};

const MOST_ROWS: usize = 50;

pub(super) struct Sample<'a> {
    pub dialect: Dialect,
    /// Without the empty ones.
    pub rows: Vec<Placed<'a>>,
    /// The most common number of cells other than 1, or else 1.
    pub width: usize,
    has_bad_quote: bool,
}

pub(super) struct Placed<'a> {
    pub row: Row<'a>,
    pub lines_before: usize,
    follows_empty_row: bool,
}

/// Rows that may stand above the header.
#[derive(Clone, Copy)]
pub(super) struct Title {
    pub rows: usize,
    pub evidence: Evidence,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Evidence {
    /// The first row may as well be the header.
    Doubtful,
    /// The rows make no table with it, and make one without it.
    Shape,
    /// An empty row sets it apart, it is comments, or the row below names columns of numbers.
    Good,
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Nothing,
    Words,
    /// A number that often is a heading.
    Year,
    Number,
    /// Such as a date or a price.
    Figures,
}

impl<'a> Sample<'a> {
    pub fn of(mut text: &'a str, is_whole: bool, dialect: Dialect) -> Sample<'a> {
        let mut sample = Sample { dialect, rows: Vec::new(), width: 1, has_bad_quote: false };
        let (mut lines_before, mut follows_empty_row) = (0, false);
        while sample.rows.len() < MOST_ROWS {
            let row = dialect.row(text, is_whole);
            sample.has_bad_quote = row.is_err();
            let Ok(Some(row)) = row else { break };
            if !row.is_blank {
                sample.rows.push(Placed { row, lines_before, follows_empty_row });
            }
            (lines_before, follows_empty_row) = (lines_before + row.lines, row.is_blank);
            text = &text[row.text.len()..];
        }
        let widths = sample.rows.iter().map(|it| it.row.width).filter(|&width| width > 1);
        let rows_of =
            |&width: &usize| sample.rows.iter().filter(|it| it.row.width == width).count();
        sample.width = widths.rev().max_by_key(rows_of).unwrap_or(1);
        sample
    }

    pub fn split_rows(&self) -> usize {
        self.rows.iter().filter(|it| it.row.width > 1).count()
    }

    pub fn splits_first_row(&self) -> bool {
        self.rows.first().is_some_and(|it| it.row.width > 1)
    }

    /// Whether the rows from that one on make a table.
    pub fn is_table_from(&self, first: usize) -> bool {
        !self.has_bad_quote && self.rows[first..].iter().all(|it| it.row.width == self.width)
    }

    /// Quotes inside a cell that has none around it are a sign of the wrong separator.
    pub fn has_stray_quotes(&self) -> bool {
        self.rows
            .iter()
            .flat_map(|it| it.row.cells())
            .any(|it| !it.is_quoted && it.body.contains('"'))
    }

    /// Whether the header was typed with a space after each separator.
    pub fn has_spaced_header(&self, title: Option<Title>) -> bool {
        let header = self.rows.get(title.map_or(0, |title| title.rows));
        header.is_some_and(|it| it.row.width > 1 && is_spaced(it.row))
    }

    /// What may be a title. Where the rows also make a table with it, that reading stands unless
    /// something speaks against it.
    pub fn title(&self, is_ragged: bool) -> Option<Title> {
        let is_header = |it: &Placed| it.row.width >= self.width && !is_one_cell(it.row);
        let rows = self.rows.iter().position(is_header).filter(|&rows| rows > 0)?;
        let (above, table) = self.rows.split_at(rows);
        // A short header above one row is no title: that row would be all there is.
        let [header, data @ ..] = table else { return None };
        let first_data = data.first()?.row;
        let is_prose = |row| is_spaced(row) && !is_spaced(header.row);
        let is_single = above.iter().all(|it| is_one_cell(it.row) || is_prose(it.row));
        if !is_single && !header.follows_empty_row {
            return None;
        }

        let is_set_apart = header.follows_empty_row && !data.iter().all(|it| it.follows_empty_row);
        let is_comment = above.iter().all(|it| it.row.text.starts_with('#'));
        let is_table_anyway = is_ragged || self.is_table_from(0) && self.unheaded_columns() < 2;
        let is_short = rows < table.len();
        let is_name_and_initial = self.width == 2 && is_spaced(header.row);
        let evidence = match is_table_anyway {
            true if is_like(header.row, first_data) => return None,
            false if is_like(header.row, first_data) => match is_set_apart && is_single {
                true => Evidence::Good,
                false => Evidence::Doubtful,
            },
            _ if is_set_apart || is_comment => Evidence::Good,
            true if !is_short => return None,
            _ if names_numbers(header.row, data) => Evidence::Good,
            false if (is_short || self.width > 2) && !is_name_and_initial => Evidence::Shape,
            _ => Evidence::Doubtful,
        };
        Some(Title { rows, evidence })
    }

    /// How many columns would have cells and no heading, if the first row were the header.
    fn unheaded_columns(&self) -> usize {
        let in_row = |it: &Placed| {
            let pairs = self.rows[0].row.cells().zip(it.row.cells());
            pairs.filter(|(heading, cell)| heading.is_blank() && !cell.is_blank()).count()
        };
        self.rows.iter().map(in_row).max().unwrap_or(0)
    }
}

fn is_one_cell(row: Row) -> bool {
    row.padding().skip(1).all(|is_padding| is_padding)
}

fn is_spaced(row: Row) -> bool {
    row.cells().skip(1).all(|cell| !cell.is_quoted && cell.body.starts_with(' '))
}

/// Whether a row has a number or a date where the next has one, and so is data too.
fn is_like(row: Row, next: Row) -> bool {
    use Content::*;
    let mut pairs = row.cells().map(content).zip(next.cells().map(content));
    pairs.any(|pair| matches!(pair, (Number, Number | Year) | (Figures, Figures)))
}

/// Whether some heading is words, above nothing but numbers or dates.
fn names_numbers(header: Row, data: &[Placed]) -> bool {
    let mut rows: Vec<_> =
        data.iter().map(|it| it.row).filter(|it| it.width > 1).map(Row::cells).collect();
    header.cells().any(|heading| {
        let below: Vec<_> = rows.iter_mut().filter_map(Iterator::next).map(content).collect();
        content(heading) == Content::Words
            && !below.contains(&Content::Words)
            && below.iter().any(|&it| it != Content::Nothing)
    })
}

fn content(cell: Cell) -> Content {
    let text = cell.body.trim();
    let unsigned = text.trim_start_matches(['-', '+']);
    if !text.contains(char::is_alphanumeric) {
        Content::Nothing
    } else if text.contains(char::is_alphabetic) {
        Content::Words
    } else if text.parse().is_ok_and(|year: u16| (1800..2200).contains(&year)) {
        Content::Year
    } else if unsigned.bytes().all(|it| matches!(it, b'0'..=b'9' | b'.' | b',')) {
        Content::Number
    } else {
        Content::Figures
    }
}
