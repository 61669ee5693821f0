//! Mistakes that have a name, most of them habits from other languages. Each is a repair that
//! brings its own report, and is believed only if the parser then gets past the failure.
//!
//! Most are rows of the table in [`forms`]. The other files have those that a pattern cannot say.

mod comments;
mod forms;
mod shapes;
mod signs;

use crate::diagnostic::{Diagnostic, code};
use crate::source::{Source, Span};
use crate::syntax::Dialect;
use crate::syntax::lexer::{foreign_spelling, lex, no_compound_assignment};
use crate::syntax::recovery::{HABIT, RENAME, Repair, Text};
use crate::syntax::token::{Kind, Token};

/// Whether `--fix` may make an edit unasked.
const SURE: bool = true;
const GUESS: bool = false;

/// The repairs that undo a habit which may be why the grammar failed at the token `failed_at`.
pub(super) fn near(text: Text<'_>, failed_at: usize) -> Vec<Repair> {
    if let Some(repair) = text.floor_division(failed_at).or_else(|| text.foreign_form(failed_at)) {
        return vec![repair];
    }
    let starting_at = |at| [text.foreign_sign(at), text.foreign_shape(at)];
    let starting_near = text.suspects(failed_at).into_iter().flat_map(starting_at).flatten();
    text.nameless_function(failed_at).into_iter().chain(starting_near).collect()
}

/// Leaves one error for each mistake. `errors` are in source order.
pub(super) fn merge(source: &Source, errors: &mut Vec<Diagnostic>) {
    drop_keyword_echoes(source, errors);
    if let [only] = &mut errors[..] {
        ask_for_both_braces(source, only);
    }
    merge_by_line(source, errors);
}

/// A keyword that is declared as a name is one mistake, however often it is used.
fn drop_keyword_echoes(source: &Source, errors: &mut Vec<Diagnostic>) {
    let mut misused = Vec::new();
    errors.retain(|error| {
        let word = source.slice(error.span());
        let is_echo = misused.contains(&word);
        misused.extend((!is_echo && error.help() == Some(RENAME)).then_some(word));
        !is_echo
    });
}

/// Among braces that pair up, a '{' alone would be one too many.
fn ask_for_both_braces(source: &Source, error: &mut Diagnostic) {
    if !error.fix().is_some_and(|fix| fix.edits.iter().map(|edit| edit.text.trim()).eq(["{"])) {
        return;
    }
    let tokens = lex(source, &Dialect::default()).tokens;
    let count = |brace| tokens.iter().filter(|it| it.kind == brace).count();
    if count(Kind::LeftBrace) == count(Kind::RightBrace) {
        error.0.fix = None;
        error.0.help =
            Some("add '{', and its '}' after the last statement that belongs to it".into());
    }
}

/// Leaves one error where a line has one habit several times, or a habit whose repair is a guess:
/// what the grammar makes of the rest of that line means little.
fn merge_by_line(source: &Source, errors: &mut Vec<Diagnostic>) {
    errors.dedup_by(|later, first| {
        let line = |error: &Diagnostic| source.line_of(error.span().start());
        if first.code() != Some(code::FOREIGN_SPELLING) || line(first) != line(later) {
            return false;
        }
        let is_repeated = first.message() == later.message();
        match (&mut first.0.fix, &later.0.fix) {
            (Some(fix), Some(more)) if is_repeated && fix.is_sure == more.is_sure => {
                // One that overlaps is offered again, once the others have been made.
                let end = fix.edits.iter().map(|edit| edit.span.end()).max();
                if more.edits.iter().any(|edit| Some(edit.span.start()) < end) {
                    return true;
                }
                fix.edits.extend_from_slice(&more.edits);
                true
            }
            (fix, _) => !fix.as_ref().is_some_and(|fix| fix.is_sure),
        }
    });
}

impl Text<'_> {
    /// `new` as it must be written at `span`, so as not to run into a word on either side.
    fn set_apart(&self, span: Span, new: &str) -> String {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let gap = |left: &str, right: &str| {
            if left.ends_with(is_word) && right.starts_with(is_word) { " " } else { "" }
        };
        let text = self.source.text();
        [gap(&text[..span.start()], new), new, gap(new, &text[span.end()..])].concat()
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
