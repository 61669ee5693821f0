//! Errors that come of using an operator above its declaration.

use crate::diagnostic::{Diagnostic, code, quote};
use crate::source::{Source, Span};
use crate::syntax::operators::{Declared, is_symbol_character};
use crate::syntax::token::Kind;

/// Replaces each error at such a use with one that names this cause. `errors` are in source order.
pub(super) fn blame_early_use(
    source: &Source,
    errors: &mut Vec<Diagnostic>,
    declared: &[Declared],
) {
    // A built-in symbol has a meaning already, and so has one that was declared before.
    let is_new = |&(index, it): &(usize, &Declared)| {
        it.kind == Kind::Declared(index as u16) && it.source.is(source)
    };
    let new: Vec<_> = declared.iter().enumerate().filter(is_new).map(|(_, it)| it).collect();
    for error in errors.iter_mut() {
        let span = symbol_around(source.text(), error.span().start());
        let is_early = |it: &&&Declared| it.symbol() == source.slice(span) && span < it.span;
        if let Some(operator) = new.iter().find(is_early) {
            let message = format!("{} is not declared yet.", quote(operator.symbol()));
            *error = Diagnostic::error(message)
                .with_code(code::BAD_OPERATOR_DECLARATION)
                .at(source, span, "used here")
                .at(source, operator.span, "but it holds only from here on")
                .with_help("move the declaration above its first use");
        }
    }
    errors.dedup_by(|a, b| a.span() == b.span() && a.message() == b.message());
}

fn symbol_around(text: &str, at: usize) -> Span {
    fn length(characters: impl Iterator<Item = char>) -> usize {
        const LONGEST: usize = 16;
        characters.take(LONGEST).take_while(|&it| is_symbol_character(it)).map(char::len_utf8).sum()
    }
    let (before, after) = text.split_at(at);
    Span::new(at - length(before.chars().rev()), at + length(after.chars()))
}
