//! The report for people, drawn by ariadne.

mod frame;

use std::cmp::Reverse;
use std::fmt::Write;

use ariadne::{Color, Fmt};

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

    // ariadne starts a new frame whenever a label is above the one before it. Within a line,
    // arrows do not cross if the rightmost comes first.
    let mut placed: Vec<_> = labels.iter().zip(&excerpt.spans).collect();
    placed.sort_by_key(|(_, range)| {
        (excerpt.text[..range.start].rfind('\n'), Reverse(range.start + range.end))
    });
    let labels = placed.into_iter().zip(0..).map(|(((label, color), range), order)| {
        let arrow =
            ariadne::Label::new((frame::TITLE, range.clone())).with_message(printable(&label.text));
        arrow.with_color(*color).with_order(order)
    });
    let drawn = frame::draw(&excerpt.text, labels, colored);
    frame::relabel(&drawn, &place(&first.source, first.span), &excerpt.lines, colored)
}
