//! Where a typed input ends, and the leeway that it gets with its last `;`.

use crate::source::Source;
use crate::syntax::ast::{ExprKind, StmtKind};
use crate::syntax::lexer::lex;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Dialect, Parsed, parse};

/// An input as it is to be run.
pub(super) struct Entry {
    pub text: String,
    /// Whether its value is that of a call, which is not worth showing if it is nil.
    pub is_call: bool,
}

impl Entry {
    pub fn new(typed: &str, dialect: &Dialect) -> Entry {
        let source = Source::new("", typed);
        let (ast, mut text) = match parse(&source, dialect) {
            Parsed { ast, errors, .. } if errors.is_empty() => (ast, source.text().to_owned()),
            _ => {
                let text = with_semicolon(&source, dialect).unwrap_or_else(|| typed.to_owned());
                return Entry { text, is_call: false };
            }
        };
        // An expression that does nothing can only have been typed for its value.
        if let (None, Some(last)) = (ast.result, ast.items(ast.top_level).next_back())
            && let StmtKind::Expr(value) = ast[last].kind
            && !(ast[value].calls || ast[value].assigns)
        {
            let end = ast[last].span.end();
            text.replace_range(end - ";".len()..end, " ");
        }
        let result = ast.result.map(|result| ast[result].kind);
        Entry { text, is_call: matches!(result, Some(ExprKind::Call(..))) }
    }
}

pub(super) fn is_unfinished(typed: &str, dialect: &Dialect) -> bool {
    let source = Source::new("", typed);
    // A mistake inside braces waits for the `}` or a blank line: were it reported at once, the
    // rest of the body would be run on its own.
    let is_last_line_blank = typed.rsplit('\n').next().is_some_and(|line| line.trim().is_empty());
    if !is_last_line_blank && has_open_brace(&lex(&source, dialect).tokens) {
        return true;
    }
    parse(&source, dialect).is_unfinished && with_semicolon(&source, dialect).is_none()
}

fn has_open_brace(tokens: &[Token]) -> bool {
    let depth = tokens.iter().try_fold(0_usize, |depth, token| match token.kind {
        Kind::LeftBrace => Some(depth + 1),
        Kind::RightBrace => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth.is_some_and(|depth| depth > 0)
}

/// The text with a `;` after its last token, if that is all that it lacks.
fn with_semicolon(source: &Source, dialect: &Dialect) -> Option<String> {
    let mut text = source.text().to_owned();
    text.insert(lex(source, dialect).tokens.last()?.span.end(), ';');
    parse(&Source::new("", &text), dialect).errors.is_empty().then_some(text)
}
