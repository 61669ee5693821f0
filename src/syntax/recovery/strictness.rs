//! Tells the errors that only `--strict` causes from real mistakes.

use crate::diagnostic::{Diagnostic, code};
use crate::source::Source;
use crate::syntax::token::Token;

/// Rewords the errors of a strict parse that the superset would not have, given the errors and
/// the tokens that it has.
pub(in crate::syntax) fn blame_strictness(
    source: &Source,
    errors: &mut Vec<Diagnostic>,
    lenient_errors: &[Diagnostic],
    lenient_tokens: &[Token],
) {
    // The book reads `===` as two tokens, but it is still the one habit from another language.
    for error in errors.iter_mut().filter(|error| error.code() != Some(code::FOREIGN_SPELLING)) {
        let at = error.span().start();
        let before = lenient_errors.partition_point(|other| other.span().start() < at);
        if let Some(habit) = lenient_errors[..before].last()
            && at < habit.span().end()
            && matches!(source.slice(habit.span()), "===" | "!==")
        {
            let book = error.0.book.take();
            *error = habit.clone();
            error.0.book = book;
        }
    }
    let line = |error: &Diagnostic| source.line_of(error.span().start());
    let is_among = |error: &Diagnostic, others: &[Diagnostic]| {
        others.binary_search_by_key(&error.span().start(), |other| other.span().start()).is_ok()
    };
    // Near a real mistake, the two parses may just be guessing differently.
    let unmatched = lenient_errors.iter().filter(|error| !is_among(error, errors));
    let unmatched_lines: Vec<usize> = unmatched.map(line).collect();
    let is_superset = |error: &Diagnostic| {
        let near = unmatched_lines.partition_point(|&other| other + 1 < line(error));
        !is_among(error, lenient_errors)
            && unmatched_lines.get(near).is_none_or(|&other| other > line(error) + 1)
    };
    errors.dedup_by(|later, earlier| {
        line(later) == line(earlier) && is_superset(earlier) && is_superset(later)
    });
    for error in errors {
        if is_superset(error) {
            *error = not_book_lox(source, error, lenient_tokens);
        } else if !is_among(error, lenient_errors)
            && let Some(fix) = &mut error.0.fix
        {
            fix.is_sure = false;
        }
    }
}

/// The book's own error, under the whole of the token that the superset sees there.
fn not_book_lox(source: &Source, error: &Diagnostic, tokens: &[Token]) -> Diagnostic {
    let span = error.span();
    let next = tokens.get(tokens.partition_point(|token| token.span.end <= span.start));
    let token = next.map(|token| token.span).filter(|token| token.start <= span.end + 1);
    let book = error.0.book.clone();
    // The report on a character is the book's already, and names the character too.
    let is_character = error.code() == Some(code::UNEXPECTED_CHARACTER);
    let message = book.as_deref().filter(|_| !is_character).and_then(|line| line.rsplit_once(": "));
    let mut reworded = Diagnostic::error(message.map_or(error.message(), |(_, message)| message))
        .with_code(code::NOT_BOOK_LOX)
        .at(source, token.unwrap_or(span), "this is not book Lox")
        .with_help("Coho accepts it if you drop --strict");
    reworded.0.book = book;
    reworded
}
