//! Closing the brackets that someone who is typing has yet to close.

use super::File;
use crate::syntax::token::Kind;

/// The text of `file` with the closers that it lacks put at the end of the line of token `at`, or
/// nothing if it lacks none there.
pub(super) fn closed_after_line(file: &File, at: usize) -> Option<String> {
    let (source, tokens) = (file.source(), file.tokens());
    let line = |at: usize| source.line_of(tokens[at].span.start());
    let last = (at..tokens.len()).take_while(|&next| line(next) == line(at)).last()?;
    // The closers further down are taken for those of the outer brackets.
    let missing = still_open(file, tokens.len()).len();
    let mut closers = String::new();
    for opener in still_open(file, last + 1).into_iter().rev().take(missing) {
        let follows_statement = match closers.is_empty() {
            true => tokens[last].kind.parts_statements(),
            false => closers.ends_with('}'),
        };
        closers += match tokens[opener].kind {
            Kind::LeftParen => ")",
            Kind::LeftBracket => "]",
            Kind::TemplateHead => "}`",
            _ if follows_statement || holds_no_statements(file, opener) => "}",
            _ => ";}",
        };
    }
    let (before, after) = source.text().split_at(tokens[last].span.end());
    (!closers.is_empty()).then(|| [before, &closers, after].concat())
}

/// The opening brackets that the first `count` tokens do not close, outermost first.
fn still_open(file: &File, count: usize) -> Vec<usize> {
    let (tokens, mut open) = (file.tokens(), Vec::new());
    for (at, token) in tokens[..count].iter().enumerate() {
        let ends_template = (token.kind == Kind::TemplateTail).then_some(Kind::TemplateHead);
        if token.kind.is_opener() || token.kind == Kind::TemplateHead {
            open.push(at);
        } else if let Some(opener) = token.kind.opener().or(ends_template) {
            open.pop_if(|innermost| tokens[*innermost].kind == opener);
        }
    }
    open
}

/// Whether a `{` opens a map, a pattern or the arms of a `match`.
fn holds_no_statements(file: &File, brace: usize) -> bool {
    let is_match = |paren: usize| {
        paren
            .checked_sub(1)
            .is_some_and(|at| file.source().slice(file.tokens()[at].span) == "match")
    };
    match file.kind_of_token(brace.checked_sub(1)) {
        Some(Kind::RightParen) => still_open(file, brace - 1).pop().is_some_and(is_match),
        Some(Kind::Var | Kind::LeftParen) => true,
        _ => file.kind_of_token(Some(brace + 2)) == Some(Kind::Colon),
    }
}
