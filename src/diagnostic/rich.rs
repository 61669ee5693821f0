//! The report for people, drawn by ariadne.

use std::cmp::Reverse;
use std::fmt::{self, Write};
use std::ops::Range;

use ariadne::{Color, Config, Fmt, IndexType, Report, ReportKind};

use super::excerpt::{Excerpt, printable};
use super::plain::{folded_stack, place};
use super::{Diagnostic, Label};

pub(super) fn render(diagnostic: &Diagnostic, colored: bool) -> String {
    let parts = &diagnostic.0;
    let color = if parts.is_warning { Color::Yellow } else { Color::Red };
    let paint = |text: &str, color: Color| match colored {
        true => text.fg(color).to_string(),
        false => text.to_owned(),
    };
    let mut text =
        format!("{}: {}\n", paint(&diagnostic.heading(), color), printable(&parts.message));

    let mut labels: Vec<(&Label, Color)> =
        parts.labels.iter().map(|label| (label, Color::Cyan)).collect();
    if let Some(primary) = labels.first_mut() {
        primary.1 = color;
    }
    while let Some(&(first, _)) = labels.first() {
        let together: Vec<_> =
            labels.extract_if(.., |(label, _)| label.source.is(&first.source)).collect();
        text += &snippet(&together, colored);
    }

    let notes = parts.notes.iter().map(|note| ("note", note));
    for (kind, remark) in notes.chain(parts.help.iter().map(|help| ("help", help))) {
        let _ = writeln!(text, "  {}: {}", paint(kind, Color::Green), printable(remark));
    }
    // An error at the top level has no callers to show.
    if parts.stack.len() > 1 || parts.stack.iter().any(|frame| frame.function.is_some()) {
        let _ = writeln!(text, "  {}:", paint("calls, innermost first", Color::Green));
        text += &folded_stack(&parts.stack, "    ", |frame| {
            let function =
                frame.function.as_ref().map_or("top level".into(), |name| format!("{name}()"));
            format!("{function} at {}", place(&frame.source, frame.span))
        });
    }
    text
}

/// The framed source lines for labels that are all in one source.
fn snippet(labels: &[(&Label, Color)], colored: bool) -> String {
    let first = labels[0].0;
    let spans: Vec<_> = labels.iter().map(|(label, _)| label.span).collect();
    let excerpt = Excerpt::new(&first.source, &spans);
    let at = |range: &Range<usize>| (Title, range.clone());

    // ariadne starts a new frame whenever a label is above the one before it. Within a line,
    // arrows do not cross if the rightmost comes first.
    let mut placed: Vec<_> = labels.iter().zip(&excerpt.spans).collect();
    placed.sort_by_key(|(_, range)| {
        (excerpt.text[..range.start].rfind('\n'), Reverse(range.start + range.end))
    });
    let labels = placed.into_iter().zip(0..).map(|(((label, color), range), order)| {
        let arrow = ariadne::Label::new(at(range)).with_message(printable(&label.text));
        arrow.with_color(*color).with_order(order)
    });
    let config = Config::new().with_color(colored).with_index_type(IndexType::Byte);
    let report = Report::build(ReportKind::Error, at(&excerpt.spans[0]))
        .with_config(config)
        .with_labels(labels);
    let lines = ariadne::Source::from(excerpt.text.as_str());
    let mut drawn = Vec::new();
    report.finish().write((Title, lines), &mut drawn).expect("writing to memory cannot fail");

    // The heading is ours. So are the place and the line numbers, which ariadne would count in
    // the excerpt.
    let drawn = without_dimming(&String::from_utf8_lossy(&drawn));
    let width = excerpt.lines.last().map_or(1, |last| last.to_string().len());
    let mut numbers = excerpt.lines.iter();
    let mut text = String::new();
    for line in drawn.lines().skip(1) {
        let (gutter, rest) = line.split_at(line.find(['╭', '│', '┆', '╯']).unwrap_or(0));
        let has_number = gutter.trim_end().ends_with(|c: char| c.is_ascii_digit());
        text += if colored { GUTTER_COLOR } else { "" };
        text += &match has_number.then(|| numbers.next()).flatten() {
            Some(number) => format!(" {number:>width$} "),
            None => if rest.starts_with('╯') { "─" } else { " " }.repeat(width + 2),
        };
        match rest.split_once(TITLE).filter(|_| rest.starts_with('╭')) {
            Some((before, after)) => {
                let after = after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
                text += &format!("{before}{}{after}", place(&first.source, first.span));
            }
            None => text += rest.trim_end(),
        }
        text.push('\n');
    }
    text
}

const GUTTER_COLOR: &str = "\x1b[38;5;246m";

/// ariadne paints unlabelled code light grey, which cannot be read on a white terminal.
fn without_dimming(drawn: &str) -> String {
    let mut pieces = drawn.split("\x1b[38;5;249m");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| text + &piece.replacen("\x1b[0m", "", 1))
}

const TITLE: &str = "<title>";

/// Stands for the excerpt in ariadne's frame until the real place is put there.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Title;

impl fmt::Display for Title {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(TITLE)
    }
}
