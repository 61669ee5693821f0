//! How one expression of a whole program binds.

use std::ops::Range;

use super::powers::{Powers, powers_by_token};
use super::steps::{self, BindingStep};
use crate::diagnostic::Diagnostic;
use crate::driver::Dialect;
use crate::pratt::trace::Event;
use crate::source::{Source, Span};
use crate::syntax::outline::outline;
use crate::syntax::token::{Kind, Token};
use crate::syntax::traced::trace;

/// In an expression with more events, such as a whole function, a part is more to the point.
const MOST_EVENTS_AT_A_GLANCE: usize = 200;

/// The Pratt loop's work on an expression.
#[derive(Default)]
pub struct Binding {
    /// Its tokens, with the left and the right power of each that has one.
    pub tokens: Vec<(Span, Powers)>,
    /// From the first operand to the last stop.
    pub steps: Vec<BindingStep>,
}

/// For the expression around `offset`, or else the next one or the last. It is empty if the program
/// has none.
pub fn binding_at(
    source: &Source,
    dialect: &Dialect,
    offset: usize,
) -> Result<Binding, Vec<Diagnostic>> {
    let parsed = dialect.parse(source)?;
    let (tokens, events) = trace(source, &dialect.0);
    let line = source.line_of(offset.min(source.text().len()));
    let distance = |(range, span): &&(Range<usize>, Span)| {
        let is_outside = !(span.start()..=span.end()).contains(&offset);
        let is_on_other_line = is_outside
            && !(source.line_of(span.start())..=source.line_of(span.end())).contains(&line);
        let gap = span.start().saturating_sub(offset) + offset.saturating_sub(span.end());
        let size = match range.len() {
            small @ ..=MOST_EVENTS_AT_A_GLANCE => MOST_EVENTS_AT_A_GLANCE - small,
            large => large,
        };
        let is_large = size > MOST_EVENTS_AT_A_GLANCE;
        (is_on_other_line, is_on_other_line && span.end() < offset, is_large, gap, size)
    };
    let all = expressions(&tokens, &events);
    let Some((range, span)) = all.iter().min_by_key(distance) else {
        return Ok(Binding::default());
    };
    let events = &events[range.clone()];
    let powers = powers_by_token(events);
    let inside = tokens.iter().filter(|token| span.contains(token.span));
    Ok(Binding {
        tokens: inside
            .map(|it| (it.span, powers.get(&it.span).copied().unwrap_or_default()))
            .collect(),
        steps: steps::of(source, &tokens, events, &outline(source, &parsed.ast)),
    })
}

/// The events and the text of each whole expression, at any depth.
fn expressions(tokens: &[Token], events: &[Event<Kind>]) -> Vec<(Range<usize>, Span)> {
    let (mut open, mut found, mut end) = (Vec::new(), Vec::new(), 0);
    for (index, &event) in events.iter().enumerate() {
        match event {
            Event::Begin(at) => open.push((index, tokens[at].span.start())),
            Event::Operand(span) | Event::Fold(_, span) => end = span.end(),
            Event::End if let Some((first, start)) = open.pop() => {
                found.push((first..index + 1, Span::new(start, end.max(start))));
            }
            _ => {}
        }
    }
    found
}
