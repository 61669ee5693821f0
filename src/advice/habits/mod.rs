//! Mistakes that have a name, most of them habits from other languages. Each is a repair that
//! brings its own report, and is believed only if the parser then gets past the failure.

mod shapes;
mod signs;
mod statements;
mod words;

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::lexer::{foreign_spelling, no_compound_assignment};
use crate::syntax::recovery::{HABIT, Repair, Text};
use crate::syntax::token::{Kind, Token};

/// Whether `--fix` may make an edit unasked.
const SURE: bool = true;
const GUESS: bool = false;

/// The repairs that undo a habit which may be why the grammar failed at the token `failed_at`.
pub(super) fn near(text: Text<'_>, failed_at: usize) -> Vec<Repair> {
    let starting_near = text.suspects(failed_at).into_iter().flat_map(|at| text.habits_at(at));
    text.nameless_function(failed_at).into_iter().chain(starting_near).collect()
}

impl Text<'_> {
    /// The repairs that undo a habit which starts at the token `at`.
    fn habits_at(&self, at: usize) -> impl Iterator<Item = Repair> + use<> {
        [
            self.foreign_word(at),
            self.foreign_sign(at),
            self.foreign_shape(at),
            self.foreign_statement(at),
        ]
        .into_iter()
        .flatten()
    }

    /// `new` as it must be written at `span`, so as not to run into a word on either side.
    fn set_apart(&self, span: Span, new: &str) -> String {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let gap = |left: &str, right: &str| {
            if left.ends_with(is_word) && right.starts_with(is_word) { " " } else { "" }
        };
        let text = self.source.text();
        [gap(&text[..span.start()], new), new, gap(new, &text[span.end()..])].concat()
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
            words => error.with_help(format!("write '{words}'")).with_edit(
                span,
                self.set_apart(span, &words),
                is_sure,
            ),
        };
        habit(at, count, kinds.iter().map(|&kind| Token::new(kind, span)), error)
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
