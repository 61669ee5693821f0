//! Where a broken statement ends.

use super::Token;
use crate::source::{Source, Span};

/// Whether the token before the one at `at` is the last on its line.
pub(super) fn is_at_line_end<K>(source: &Source, tokens: &[Token<K>], at: usize) -> bool {
    let Some(last) = at.checked_sub(1).map(|before| tokens[before].span) else { return false };
    let gap = |next: &Token<K>| source.slice(Span::new(last.end(), next.span.start()));
    tokens.get(at).is_none_or(|next| gap(next).contains('\n'))
}

/// How many of `tokens` belong to the statement that they start with, unless it runs into the
/// end of the input.
pub(super) fn of_statement<K: Copy + Eq>(
    source: &Source,
    tokens: &[Token<K>],
    failed_at: usize,
    terminator: K,
    [open, close]: [K; 2],
) -> Option<usize> {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        let closes = token.kind == close;
        if closes && depth == 0 {
            // A stray one is skipped, since nothing else would ever take it.
            return Some(index.max(1));
        }
        depth = depth + usize::from(token.kind == open) - usize::from(closes);
        if depth == 0 && index >= failed_at {
            // A block with more after it on the line is part of something larger: `});`.
            if token.kind == terminator || (closes && is_at_line_end(source, tokens, index + 1)) {
                return Some(index + 1);
            }
        }
    }
    None
}
