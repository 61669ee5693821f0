//! Errors that come of using a new keyword in a file that declares it as a name.

use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::syntax::token::{Kind, Token};

/// Adds this cause to each error that is at or just after such a word.
pub(in crate::syntax) fn blame_demotion(
    source: &Source,
    errors: &mut [Diagnostic],
    tokens: &[Token],
    names: &[Kind],
) {
    let is_demoted = |word: &&str| names.iter().any(|name| name.spelling() == Some(word));
    for error in errors {
        let at = tokens.partition_point(|token| token.span.start() < error.span().start());
        let near = tokens.iter().take(at + 1).skip(at.saturating_sub(1));
        let Some(word) = near.map(|token| source.slice(token.span)).find(is_demoted) else {
            continue;
        };
        error
            .0
            .notes
            .push(format!("'{word}' is not a keyword in a file that declares it as a name"));
        // Recovery may have found that the very keyword is missing.
        if error.fix().is_some_and(|fix| fix.edits.iter().any(|edit| edit.text.trim() == word)) {
            error.0.message = format!("'{word}' is a name in this file, not a keyword.");
            error.0.labels[0].text = "the keyword is needed here".into();
            error.0.help = Some(format!("rename what is called '{word}'"));
            error.0.fix = None;
        }
    }
}
