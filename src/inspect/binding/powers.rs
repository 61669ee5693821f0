//! The tokens in a row, with each operator's powers under its two sides.

use foldhash::HashMap;
use unicode_width::UnicodeWidthStr;

use super::excerpt;
use crate::pratt::trace::Event;
use crate::pratt::{Form, Operator};
use crate::source::{Source, Span};
use crate::syntax::token::{Kind, Token};

/// With the section's indentation, this makes 80 columns.
const WIDTH: usize = 78;
const WIDEST_TOKEN: usize = 24;

/// A token's left and right power.
pub(super) type Powers = (Option<u32>, Option<u32>);

pub(super) fn draw(
    source: &Source,
    tokens: impl Iterator<Item = Token>,
    events: &[Event<Kind>],
) -> String {
    let powers = powers_by_token(events);
    let mut rows = vec![(String::new(), String::new())];
    for token in tokens {
        let text = excerpt(source.slice(token.span), WIDEST_TOKEN);
        let (left, right) = powers.get(&token.span).copied().unwrap_or_default();
        let [left, right] =
            [left, right].map(|power| power.map_or(String::new(), |p| p.to_string()));
        let gap = |width| " ".repeat(width);
        let above = format!("{}{text}{} ", gap(left.len()), gap(right.len()));
        let below = format!("{left}{}{right} ", gap(text.width()));
        match rows.last_mut().filter(|(_, row)| row.len() + below.len() <= WIDTH + 1) {
            Some((tokens, powers)) => {
                *tokens += &above;
                *powers += &below;
            }
            None => rows.push((above, below)),
        }
    }
    let row = |(tokens, powers): (String, String)| match powers.trim_end() {
        "" => format!("{tokens}\n"),
        powers => format!("{tokens}\n{powers}\n"),
    };
    rows.into_iter().map(row).collect::<Vec<_>>().join("\n")
}

/// The powers of the tokens that the parser read as operators. The same spelling can be prefix
/// in one place, infix in another and no operator in a third.
pub(super) fn powers_by_token(events: &[Event<Kind>]) -> HashMap<Span, Powers> {
    let mut powers = HashMap::default();
    // The `?` of each open conditional, with how many expressions are open around it.
    let mut conditionals: Vec<(Operator<Kind>, usize)> = Vec::new();
    let (mut open, mut last_seen) = (0, Span::default());
    for &event in events {
        match event {
            Event::Take(token, operator) if matches!(operator.form, Form::Ternary(..)) => {
                powers.insert(token.span, (operator.left_power(), None));
                conditionals.push((operator, open));
            }
            Event::Take(token, operator) | Event::Look(Some(token), Some(operator)) => {
                powers.insert(token.span, (operator.left_power(), operator.right_power()));
            }
            Event::Look(Some(token), None) => last_seen = token.span,
            Event::Begin(_) => open += 1,
            Event::End => {
                open -= 1;
                // The middle operand stopped at the `:`, which pulls on the last one.
                if let Some((operator, _)) = conditionals.pop_if(|(_, around)| *around == open) {
                    powers.insert(last_seen, (None, operator.right_power()));
                }
            }
            _ => {}
        }
    }
    powers
}
