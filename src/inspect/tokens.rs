//! The lexer's output as a table.

use std::fmt::Write;

use crate::diagnostic::{Diagnostic, printable};
use crate::driver::CheckOptions;
use crate::source::{Source, Span};
use crate::syntax::lexer::lex;
use crate::syntax::token::Kind;

/// A line for each token, with its place, kind and text; and the lexer's errors.
pub fn tokens(source: &Source, options: CheckOptions) -> (String, Vec<Diagnostic>) {
    let mut lexed = lex(source, &options.dialect());
    let mut table = String::new();
    // Counted on from the last token: asking the source would be quadratic on a long line.
    let (mut offset, mut line, mut column) = (0, 1, 1);
    for token in &lexed.tokens {
        for character in source.text()[offset..token.span.start()].chars() {
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        offset = token.span.start();
        let kind = name_of(token.kind);
        let (place, text) = (format!("{line}:{column}"), printable(source.slice(token.span)));
        let _ = writeln!(table, "{place:<8} {kind:<14} {text}");
    }
    let unknown = lexed.tokens.iter().filter(|token| token.kind == Kind::Unknown);
    lexed.errors.extend(unknown.map(|token| crate::syntax::unknown_character(source, token.span)));
    lexed.errors.sort_by_cached_key(Diagnostic::span);
    (table, lexed.errors)
}

/// The place and the kind of each token.
pub fn token_kinds(source: &Source, options: CheckOptions) -> Vec<(Span, String)> {
    let tokens = lex(source, &options.dialect()).tokens;
    tokens.iter().map(|token| (token.span, name_of(token.kind))).collect()
}

fn name_of(kind: Kind) -> String {
    if let Kind::Declared(_) = kind { "Declared".to_owned() } else { format!("{kind:?}") }
}
