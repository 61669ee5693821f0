//! Mistakes that have a name, most of them habits from other languages. Each is a repair that
//! brings its own report, and is believed only if the parser then gets past the failure.

mod shapes;
mod signs;
mod statements;
mod words;

use super::candidates::{HABIT, Repair};
use super::text::Text;
use crate::diagnostic::{Diagnostic, code};
use crate::source::{Source, Span};
use crate::syntax::token::{Kind, Token};

pub(in crate::syntax) fn foreign_spelling(
    source: &Source,
    span: Span,
    message: &str,
) -> Diagnostic {
    Diagnostic::error(message).with_code(code::FOREIGN_SPELLING).at(source, span, "not Lox")
}

/// For a `|=`, say, at `span`.
pub(in crate::syntax) fn no_compound_assignment(
    source: &Source,
    span: Span,
    operator: Kind,
) -> Diagnostic {
    let operator = operator.spelling().unwrap_or_default();
    foreign_spelling(source, span, &format!("Lox has no '{}'.", source.slice(span)))
        .with_help(format!("write it out, as in 'a = a {operator} b'"))
}

/// Whether `--fix` may make an edit unasked.
const SURE: bool = true;
const GUESS: bool = false;

impl Text<'_> {
    /// The repairs that undo a habit which starts at the token `at`.
    pub fn habits_at(&self, at: usize) -> impl Iterator<Item = Repair> + use<> {
        [
            self.foreign_word(at),
            self.foreign_sign(at),
            self.foreign_shape(at),
            self.foreign_statement(at),
        ]
        .into_iter()
        .flatten()
    }

    /// Puts `kinds` in place of `count` tokens.
    fn respell(
        &self,
        (at, count): (usize, usize),
        kinds: &[Kind],
        message: &str,
        is_sure: bool,
    ) -> Repair {
        let span = self.span(at).to(self.span(at + count - 1));
        let words: Vec<_> = kinds.iter().filter_map(|kind| kind.spelling()).collect();
        let error = foreign_spelling(self.source, span, message);
        let error = match words.join(" ") {
            words if words.is_empty() => error
                .with_help(format!("remove '{}'", self.source.slice(span)))
                .with_edit(self.with_space_after(span), "", is_sure),
            words => error.with_help(format!("write '{words}'")).with_edit(span, words, is_sure),
        };
        habit(at, count, kinds.iter().map(|&kind| Token::new(kind, span)), error)
    }

    pub fn with_space_after(&self, span: Span) -> Span {
        let rest = &self.source.text()[span.end()..];
        Span::new(span.start(), span.end() + rest.len() - rest.trim_start_matches(' ').len())
    }
}

fn habit(
    at: usize,
    remove: usize,
    insert: impl IntoIterator<Item = Token>,
    report: Diagnostic,
) -> Repair {
    Repair { at, remove, insert: insert.into_iter().collect(), cost: HABIT, report: Some(report) }
}
