//! ariadne's frame around source lines. This is the only code that reads what ariadne wrote.
//!
//! ariadne 0.6 cannot be given the right input for three things. It numbers the lines of the text
//! that it gets, which is an excerpt: its display line offset moves only the number in the title.
//! It counts the title's column in that excerpt too. And its colour for plain code is fixed. The
//! tests below hold its output, so a version that draws differently fails here first.

use std::ops::Range;

use ariadne::{Config, IndexType, Label, Report, ReportKind, Source};

/// Stands for the excerpt until the real place is put there.
pub(super) const TITLE: &str = "<title>";

const GUTTER_COLOR: &str = "\x1b[38;5;246m";
const DIM_COLOR: &str = "\x1b[38;5;249m";
const RESET: &str = "\x1b[0m";

/// What ariadne makes of an excerpt.
pub(super) fn draw(
    excerpt: &str,
    labels: impl IntoIterator<Item = Label<(&'static str, Range<usize>)>>,
    colored: bool,
) -> String {
    let config = Config::new().with_color(colored).with_index_type(IndexType::Byte);
    let report =
        Report::build(ReportKind::Error, (TITLE, 0..0)).with_config(config).with_labels(labels);
    let mut drawn = Vec::new();
    let written = report.finish().write((TITLE, Source::from(excerpt)), &mut drawn);
    written.expect("writing to memory cannot fail");
    String::from_utf8_lossy(&drawn).into_owned()
}

/// Drops ariadne's heading, and puts in the real place and the real number of each line.
pub(super) fn relabel(drawn: &str, place: &str, numbers: &[usize], colored: bool) -> String {
    let width = numbers.last().map_or(1, |last| last.to_string().len());
    let mut numbers = numbers.iter();
    let mut text = String::new();
    for line in without_dimming(drawn).lines().skip(1) {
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
                text += &format!("{before}{place}{after}");
            }
            None => text += rest.trim_end(),
        }
        text.push('\n');
    }
    text
}

/// ariadne paints unlabelled code light grey, which cannot be read on a white terminal.
fn without_dimming(drawn: &str) -> String {
    let mut pieces = drawn.split(DIM_COLOR);
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| text + &piece.replacen(RESET, "", 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(colored: bool) -> String {
        let label = |range, order| Label::new((TITLE, range)).with_message("it").with_order(order);
        draw("a b\n\nc d\n", [label(0..1, 0), label(7..8, 1)], colored)
    }

    fn lines(text: &str) -> Vec<&str> {
        text.lines().map(str::trim_end).collect()
    }

    #[test]
    fn ariadne_draws_the_frame_that_is_expected() {
        let expected = [
            "Error:",
            "   ╭─[ <title>:1:1 ]",
            "   │",
            " 1 │ a b",
            "   │ ┬",
            "   │ ╰── it",
            "   │",
            " 3 │ c d",
            "   │   ┬",
            "   │   ╰── it",
            "───╯",
        ];
        assert_eq!(lines(&drawn(false)), expected);
    }

    #[test]
    fn ariadne_uses_the_colours_that_are_expected() {
        let drawn = drawn(true);
        assert!(drawn.contains(&format!("{GUTTER_COLOR}1 │{RESET}")), "{drawn:?}");
        assert!(drawn.contains(&format!("{DIM_COLOR}b{RESET}")), "{drawn:?}");
        assert!(!relabel(&drawn, "", &[1, 3], true).contains(DIM_COLOR));
    }

    #[test]
    fn the_place_and_the_numbers_become_the_real_ones() {
        let text = relabel(&drawn(false), "a.lox:98:40", &[98, 120], false);
        let shown = [0, 2, 6, 9].map(|at| lines(&text)[at]);
        assert_eq!(shown, ["     ╭─[ a.lox:98:40 ]", "  98 │ a b", " 120 │ c d", "─────╯"]);
    }
}
