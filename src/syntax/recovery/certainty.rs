//! An edit stays sure only if the code around it parses once the sure edits are made.

use super::text::Text;
use crate::diagnostic::{Diagnostic, Edit};
use crate::source::{Source, Span};
use crate::syntax::token::Token;

/// Marks an edit as unsure if it is next to a mistake with no sure edit, or on the line of one that
/// the grammar had to skip. `tokens` are the repaired ones, and `skipped_lines` are sorted.
pub(super) fn doubt_edits_near_guesses(
    source: &Source,
    tokens: &[Token],
    errors: &mut [Diagnostic],
    skipped_lines: &[usize],
) {
    let text = Text { source, tokens, is_strict: false };
    let guesses = errors.iter().filter(|error| !error.fix().is_some_and(|fix| fix.is_sure));
    let mut unsolved: Vec<_> = guesses.map(|error| error.span().start()).collect();
    unsolved.sort_unstable();
    let parses = |edit: &Edit| {
        let around = surroundings(text, edit);
        let next = unsolved.get(unsolved.partition_point(|&at| at < around.start()));
        next.is_none_or(|&at| at > around.end())
            && skipped_lines.binary_search(&source.line_of(edit.span.start())).is_err()
    };
    for fix in errors.iter_mut().filter_map(|error| error.0.fix.as_mut()) {
        fix.is_sure = fix.is_sure && fix.edits.iter().all(parses);
    }
}

/// The edit with the token on each side, if that is on its line. A `;` vouches for the whole
/// statement that it ends.
fn surroundings(text: Text<'_>, edit: &Edit) -> Span {
    let first = text.tokens.partition_point(|token| token.span.start() < edit.span.start());
    let next = text.tokens.partition_point(|token| token.span.end() <= edit.span.end());
    let before = first.checked_sub(1).map(|before| match edit.text.as_str() {
        ";" => text.statement_start(before),
        _ => before,
    });
    let line = |offset| text.source.line_of(offset);
    let before = before.map(|at| text.span(at));
    let before = before.filter(|it| edit.text == ";" || line(it.end()) == line(edit.span.start()));
    let after = text.tokens.get(next).map(|token| token.span);
    let after = after.filter(|it| line(it.start()) == line(edit.span.end()));
    before.into_iter().chain(after).fold(edit.span, Span::to)
}
