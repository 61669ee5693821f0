//! The formatter: a valid program to the same program in the one style.
//!
//! It is a pretty-printer in two steps. The writer walks the syntax tree and copies the tokens and
//! comments into a `document` of groups and possible line breaks. The document is then printed to a
//! width, with each group on one line if it fits.

mod brackets;
mod comments;
mod document;
mod expression;
mod function;
mod statement;
mod writer;

use crate::advice;
use crate::diagnostic::Diagnostic;
use crate::resolve::resolve;
use crate::source::Source;
use crate::syntax::lexer::lex;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Dialect, with_stack};
use writer::Writer;

/// The columns that a line may take, unless the user says otherwise.
pub const DEFAULT_WIDTH: u16 = 100;

/// The formatted text, with the line ends of the first line, or the program's own errors.
pub fn format(source: &Source, strict: bool, width: u16) -> Result<String, Vec<Diagnostic>> {
    let dialect = Dialect { strict, ..Dialect::default() };
    let parsed = with_stack(|| advice::parse(source, &dialect));
    let mut errors = with_stack(|| resolve(source, &parsed)).errors;
    if !(errors.is_empty() && parsed.errors.is_empty()) {
        errors.extend(parsed.errors);
        errors.sort_by_cached_key(|error| error.span().start());
        return Err(errors);
    }
    let (text, tokens) = (source.text(), lex(source, &dialect).tokens);
    let mut writer = Writer::new(text, &tokens, &parsed);
    writer.lines(parsed.ast.items(parsed.ast.top_level), Writer::statement);
    let has_crlf = text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
    let formatted = writer.document.print(width, if has_crlf { "\r\n" } else { "\n" });
    check_tokens(source, &tokens, &Source::new("", &*formatted), &dialect)?;
    Ok(formatted)
}

/// Spacing can change how a text is read: a lone carriage return, for one, ends a line only in a
/// text of one line. Such a program is refused rather than damaged.
fn check_tokens(
    old: &Source,
    old_tokens: &[Token],
    new: &Source,
    dialect: &Dialect,
) -> Result<(), Vec<Diagnostic>> {
    let is_kept = |token: &&Token| token.kind != Kind::Comma;
    let new_tokens = lex(new, dialect).tokens;
    let mut new_tokens = new_tokens.iter().filter(is_kept);
    let changed = old_tokens.iter().filter(is_kept).find(|token| {
        let is_same =
            |it: &Token| it.kind == token.kind && new.slice(it.span) == old.slice(token.span);
        !new_tokens.next().is_some_and(is_same)
    });
    let Some(span) = changed.map(|it| it.span).or(new_tokens.next().map(|_| old.end())) else {
        return Ok(());
    };
    let error = Diagnostic::error("This cannot be formatted without changing its meaning.");
    Err(vec![error.at(old, span, "this would be read differently")])
}
