//! The formats without source lines: short, and the book's.

use std::fmt::Write;

use super::excerpt::printable;
use super::{Diagnostic, Frame};
use crate::source::{Source, Span};

pub(super) fn short(diagnostic: &Diagnostic) -> String {
    let place = diagnostic.labels().first().map(|label| place(&label.source, label.span) + ": ");
    let line = format!("{}: {}", diagnostic.heading(), diagnostic.message());
    place.unwrap_or_default() + &printable(&line) + "\n"
}

/// `PATH:LINE:COLUMN`.
pub(super) fn place(source: &Source, span: Span) -> String {
    let location = source.location(span.start());
    format!("{}:{}:{}", printable(source.name()), location.line, location.column)
}

pub(super) fn book(diagnostic: &Diagnostic) -> String {
    let parts = &diagnostic.0;
    let first = match (&parts.book, parts.labels.first()) {
        (Some(line), _) => line.clone(),
        (None, Some(label)) if parts.stack.is_empty() => {
            let line = book_line(&label.source, label.span, &parts.message);
            if parts.is_warning { line.replacen("Error", "Warning", 1) } else { line }
        }
        (None, _) => parts.message.clone(),
    };
    let describe = |frame: &Frame| {
        let line = frame.source.line_of(frame.span.start());
        match &frame.function {
            Some(name) => format!("[line {line}] in {name}()"),
            None => format!("[line {line}] in script"),
        }
    };
    // clox stops at 64 frames, so a stack that it could print is printed the same.
    const CLOX_FRAMES: usize = 64;
    let mut text = printable(&first) + "\n";
    if parts.stack.iter().map(|frame| frame.count).sum::<usize>() <= CLOX_FRAMES {
        text.extend(parts.stack.iter().map(|frame| (describe(frame) + "\n").repeat(frame.count)));
    } else {
        text += &folded_stack(&parts.stack, "", describe);
    }
    text
}

pub(super) fn book_line(source: &Source, token: Span, message: &str) -> String {
    const LONGEST: usize = 200;
    let line = source.line_of(token.end());
    match source.slice(token) {
        "" => format!("[line {line}] Error at end: {message}"),
        text => {
            let text = &text[..text.floor_char_boundary(LONGEST)];
            format!("[line {line}] Error at '{text}': {message}")
        }
    }
}

/// A line for each frame, with repeats and cycles said once and a long middle left out.
pub(super) fn folded_stack(
    stack: &[Frame],
    indent: &str,
    describe: impl Fn(&Frame) -> String,
) -> String {
    const MOST_LINES: usize = 20;
    const LAST_FRAMES: usize = 4;
    let calls = |frames: &[Frame]| frames.iter().map(|frame| frame.count).sum::<usize>();
    let mut text = String::new();
    let (mut rest, mut lines) = (stack, 0);
    while !rest.is_empty() {
        if lines >= MOST_LINES && rest.len() > LAST_FRAMES + 1 {
            let skipped;
            (skipped, rest) = rest.split_at(rest.len() - LAST_FRAMES);
            let _ = writeln!(text, "{indent}... {} more calls", calls(skipped));
        }
        let (period, turns) = cycle(rest);
        for frame in &rest[..period] {
            let times =
                if frame.count > 1 { format!(" ({} times)", frame.count) } else { "".into() };
            let _ = writeln!(text, "{indent}{}{times}", describe(frame));
        }
        if turns > 1 {
            let _ = writeln!(text, "{indent}... the {period} lines above, {turns} times in all");
        }
        lines += period;
        rest = &rest[period * turns..];
    }
    text
}

/// The length of the cycle that `frames` start with, and how often it turns.
fn cycle(frames: &[Frame]) -> (usize, usize) {
    const LONGEST: usize = 6;
    let same =
        |(a, b): (&Frame, &Frame)| a.span == b.span && a.count == b.count && a.source.is(&b.source);
    (2..=LONGEST)
        .map(|period| {
            let repeated =
                frames.iter().zip(frames.iter().skip(period)).take_while(|&pair| same(pair));
            (period, 1 + repeated.count() / period)
        })
        .find(|&(_, turns)| turns > 2)
        .unwrap_or((1, 1))
}
