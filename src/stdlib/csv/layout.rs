//! Working out how a text is laid out: its separator, and the title above its header.
//!
//! A guess never beats a reading that needs none, and two likely readings are an error.

use std::cmp::Reverse;

use super::options::{Options, as_separator};
use super::row::{Dialect, SEPARATORS, line_starts};
use super::sample::{Evidence, Sample, Title};
use crate::stdlib::argument::shortened;

#[derive(PartialEq)]
pub(super) struct Layout {
    pub dialect: Dialect,
    /// The lines of the title.
    pub skip: usize,
    pub is_one_column: bool,
}

/// Two readings, each with the option that asks for it.
pub(super) struct Doubt(pub String);

/// The start of a text that its layout is judged by, if the text is longer than that.
pub(super) fn window(text: &str) -> Option<&str> {
    const LINES: std::ops::RangeInclusive<usize> = 5..=200;
    const BYTES: usize = 256 << 10;
    let is_enough = |&(lines, end): &(usize, usize)| {
        lines == *LINES.end() || lines >= *LINES.start() && end >= BYTES
    };
    let (_, end) = (1..).zip(line_starts(text)).find(is_enough)?;
    (end < text.len()).then(|| &text[..end])
}

/// The separator that a first line such as `sep=;` names.
pub(super) fn declared_separator(text: &str) -> Option<u8> {
    let line = &text[..text.find(['\r', '\n'])?];
    let (word, after) = line.trim_matches('"').split_at_checked("sep=".len())?;
    let separator = as_separator(after.get(..1)?).filter(|_| word.eq_ignore_ascii_case("sep="))?;
    after.bytes().all(|byte| byte == separator).then_some(separator)
}

/// In UTF-16 that was read as UTF-8, every other byte is zero.
pub(super) fn may_be_utf16(text: &str) -> bool {
    text.bytes().take(4).filter(|&byte| byte == 0).count() >= 2
}

impl Layout {
    /// `text` is whole, or longer than its [`window`]. `lines_before` it are counted in advice.
    pub fn of(text: &str, options: &Options, lines_before: usize) -> Result<Layout, Doubt> {
        let (text, is_whole) = window(text).map_or((text, true), |start| (start, false));
        let judge = Judge { text, is_whole, options, lines_before };
        let reading = match options.separator {
            Some(separator) => judge.reading(separator),
            None => judge.best_reading()?,
        };
        let skip = match reading.title.filter(|_| options.has_header) {
            Some(Title { evidence: Evidence::Doubtful, .. }) => {
                return Err(judge.title_or_header(&reading));
            }
            Some(_) => reading.lines_above_header(),
            None => 0,
        };
        Ok(Layout {
            dialect: reading.sample.dialect,
            skip,
            is_one_column: reading.sample.width == 1,
        })
    }
}

struct Reading<'a> {
    sample: Sample<'a>,
    title: Option<Title>,
}

impl Reading<'_> {
    fn separator(&self) -> u8 {
        self.sample.dialect.separator
    }

    fn title_rows(&self) -> usize {
        self.title.map_or(0, |title| title.rows)
    }

    fn lines_above_header(&self) -> usize {
        self.sample.rows[self.title_rows()].lines_before
    }

    fn has_title(&self, least: Evidence) -> bool {
        self.title.is_some_and(|title| title.evidence >= least)
    }

    fn is_table(&self) -> bool {
        self.sample.is_table_from(self.title_rows())
    }

    fn splits_most_rows(&self) -> bool {
        2 * self.sample.split_rows() > self.sample.rows.len()
    }

    /// For each row, whether all its separators look like punctuation: a decimal comma, or a comma
    /// or a semicolon before a space.
    fn punctuated_rows(&self) -> impl Iterator<Item = bool> {
        let separator = self.separator();
        self.sample.rows.iter().map(move |it| {
            let text = it.row.text.as_bytes();
            let is_punctuation = |at: usize| match separator {
                b',' => text.get(at + 1) == Some(&b' ') || is_decimal_comma(text, at),
                b';' => text.get(at + 1) == Some(&b' '),
                _ => false,
            };
            memchr::memchr_iter(separator, text).all(is_punctuation)
        })
    }

    fn is_punctuation(&self) -> bool {
        self.punctuated_rows().all(|it| it)
    }
}

/// As in `1,5` and `1,234,567`, but not in `1,2,3`.
fn is_decimal_comma(text: &[u8], at: usize) -> bool {
    let digits = text[at + 1..].iter().take_while(|it| it.is_ascii_digit()).count();
    text[..at].last().is_some_and(u8::is_ascii_digit)
        && (digits == 3 || digits > 0 && text.get(at + 1 + digits) != Some(&b','))
}

struct Judge<'a> {
    text: &'a str,
    is_whole: bool,
    options: &'a Options,
    lines_before: usize,
}

impl<'a> Judge<'a> {
    fn reading(&self, separator: u8) -> Reading<'a> {
        let title_of = |sample: &Sample| {
            sample.title(self.options.is_ragged).filter(|_| self.options.skip.is_none())
        };
        let sample = Sample::of(self.text, self.is_whole, Dialect::plain(separator));
        let title = title_of(&sample);
        if !self.options.has_header || !sample.has_spaced_header(title) {
            return Reading { sample, title };
        }
        let spaced = Sample::of(self.text, self.is_whole, Dialect { separator, is_spaced: true });
        // Without its spaces, a title that has a comma would look like a row.
        let title = title.filter(|title| title.rows < spaced.rows.len());
        Reading { sample: spaced, title }
    }

    fn best_reading(&self) -> Result<Reading<'a>, Doubt> {
        let mut readings = Vec::from(SEPARATORS.map(|separator| self.reading(separator)));
        let commas = &readings[0].sample;
        let is_one_column = commas.width == 1 && commas.is_table_from(0);
        // A separator that is only in one later row is part of a cell.
        readings.retain(|it| it.sample.splits_first_row() || it.sample.split_rows() > 1);
        if is_one_column {
            readings = self.better_than_one_column(readings)?;
        }
        if let [only] = &readings[..]
            && self.is_column_of_decimals(only)
        {
            return Ok(self.reading(b';'));
        }

        let is_clean = |it: &Reading| it.title.is_none() && it.is_table();
        if readings.iter().any(is_clean) {
            readings.retain(is_clean);
            return self.best_of_clean(readings);
        }
        let merit = |it: &Reading| {
            let has_header = it.sample.splits_first_row() || it.has_title(Evidence::Shape);
            let fit = (has_header && it.is_table(), has_header && it.splits_most_rows());
            let looks = (!it.sample.has_stray_quotes(), !it.is_punctuation());
            (fit, it.sample.split_rows(), looks, it.sample.width)
        };
        Ok(readings.into_iter().max_by_key(merit).unwrap_or_else(|| self.reading(b',')))
    }

    /// A text with no comma is a table of one column as it stands. Another separator must be in the
    /// first row, or below what is clearly a title.
    fn better_than_one_column(&self, all: Vec<Reading<'a>>) -> Result<Vec<Reading<'a>>, Doubt> {
        let (mut better, mut doubt) = (Vec::new(), None);
        for it in all {
            let is_large = it.sample.width > 2 && it.sample.split_rows() > 3 && it.is_table();
            let has_likely_title = it.has_title(Evidence::Shape) && it.is_table();
            if it.sample.splits_first_row()
                || it.has_title(Evidence::Good)
                || has_likely_title && is_large
                || self.options.is_ragged && it.splits_most_rows()
            {
                better.push(it);
            } else if has_likely_title || is_large {
                let (name, skip) =
                    (name(it.separator()), self.lines_before + it.lines_above_header());
                doubt = Some(Doubt(format!(
                    "it may be one column, or a title above columns that {name} separates; give \
                     {{separator: \",\"}} for the first, or {{skip: {skip}}} for the second"
                )));
            }
        }
        doubt.filter(|_| better.is_empty()).map_or(Ok(better), Err)
    }

    /// Whether it would cut `1,5` in two below a heading that has no comma.
    fn is_column_of_decimals(&self, reading: &Reading) -> bool {
        let is_number = |text: &str| {
            text.trim().bytes().all(|it| matches!(it, b'0'..=b'9' | b',' | b'-' | b'+'))
        };
        !self.options.is_ragged
            && reading.separator() == b','
            && !reading.sample.splits_first_row()
            && reading.is_punctuation()
            && reading.sample.rows.iter().skip(1).all(|it| is_number(it.row.text))
    }

    /// Of readings that each make a table of all the rows.
    fn best_of_clean(&self, mut readings: Vec<Reading<'a>>) -> Result<Reading<'a>, Doubt> {
        let signs: [fn(&Reading) -> bool; 2] =
            [|it| !it.sample.has_stray_quotes(), |it| !it.is_punctuation()];
        for is_good in signs {
            if readings.len() > 1 && readings.iter().any(is_good) {
                readings.retain(is_good);
            }
        }
        readings.sort_by_key(|it| (Reverse(it.sample.width), it.separator() != b'\t'));
        if let [best, next, ..] = &readings[..] {
            let is_far_wider = best.sample.width > 2 * (next.sample.width - 1);
            let cuts_numbers =
                best.sample.rows.len() > 1 && best.punctuated_rows().skip(1).all(|it| it);
            // A cell seldom has a tab in it.
            if best.separator() != b'\t' && (!is_far_wider || cuts_numbers) {
                let [first, second] = [best, next].map(|it| name(it.separator()));
                return Err(Doubt(format!(
                    "{first} gives {} columns and {second} gives {}; say which it is with \
                     {{separator: {first}}} or {{separator: {second}}}",
                    best.sample.width, next.sample.width
                )));
            }
        }
        Ok(readings.swap_remove(0))
    }

    fn title_or_header(&self, reading: &Reading) -> Doubt {
        let [first, second] = [0, reading.title_rows()].map(|index| {
            let placed = &reading.sample.rows[index];
            let line = self.lines_before + placed.lines_before + 1;
            format!("line {line} ({})", shortened(placed.row.text.trim_end(), 40))
        });
        let one_column = if reading.separator() == b',' { b';' } else { b',' };
        let first_option = match reading.sample.splits_first_row() || self.options.is_ragged {
            true => format!("{{skip: {}}}", self.lines_before),
            false => format!("{{separator: {}}}, as one column,", name(one_column)),
        };
        Doubt(format!(
            "the header may be {first}, or {second} below a title; give {first_option} for the \
             first, or {{skip: {}}} for the second",
            self.lines_before + reading.lines_above_header()
        ))
    }
}

/// As a program would write it.
fn name(separator: u8) -> String {
    if separator == b'\t' { "`\\t`".to_owned() } else { format!("\"{}\"", char::from(separator)) }
}
