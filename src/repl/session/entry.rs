//! The leeway that a typed input gets over the text of a file.

use crate::advice::parse;
use crate::source::Source;
use crate::syntax::ast::{ExprKind, StmtKind};
use crate::syntax::lexer::lex;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Dialect, Parsed};

/// An input as it is to be run.
pub(super) struct Entry {
    pub text: String,
    /// Whether its value is that of a call or a `match`, which is not worth showing if it is nil.
    pub is_action: bool,
    /// The keywords that could go on with its last statement.
    pub continuations: &'static [Kind],
}

impl Entry {
    pub fn new(typed: &str, dialect: &Dialect) -> Entry {
        let source = Source::new("", typed);
        let parsed = parse(&source, dialect);
        let (mut text, Parsed { ast, errors, .. }) = match eased(&source, &parsed, dialect) {
            Some(eased) => eased,
            None => (source.text().to_owned(), parsed),
        };
        // An expression that does nothing can only have been typed for its value.
        if let Some(last) = ast.items(ast.top_level).next_back()
            && let StmtKind::Expr(value) = ast[last].kind
            && errors.is_empty()
            && ast.result.is_none()
            && !(ast[value].calls || ast[value].assigns)
        {
            let end = ast[last].span.end();
            text.replace_range(end - ";".len()..end, " ");
        }
        let result = ast.result.map(|result| match ast[result].kind {
            ExprKind::Chain(last) => ast[last].kind,
            kind => kind,
        });
        let last = ast.items(ast.top_level).next_back().filter(|_| errors.is_empty());
        let continuations: &[Kind] = match last.map(|last| ast[last].kind) {
            Some(StmtKind::If { otherwise: None, .. }) => &[Kind::Else],
            Some(StmtKind::Try { finally: None, .. }) => &[Kind::Finally],
            _ => &[],
        };
        let is_action = matches!(result, Some(ExprKind::Call(..) | ExprKind::Match(..)));
        Entry { text, is_action, continuations }
    }
}

/// Another reading of a text with errors: with its first braces in parentheses if that makes a map
/// of what would be a block, or with a last `;` if that leaves fewer errors.
fn eased(source: &Source, parsed: &Parsed, dialect: &Dialect) -> Option<(String, Parsed)> {
    if parsed.errors.is_empty() {
        return None;
    }
    let tokens = lex(source, dialect).tokens;
    let (code, after) = source.text().split_at(tokens.last()?.span.end());
    let read = |code: &str, end: &str| {
        let text = [code, end, after].concat();
        let parsed = parse(&Source::new("", &text), dialect);
        (text, parsed)
    };
    let as_map = end_of_first_braces(&tokens).and_then(|end| {
        let code = format!("({}){}", &code[..end], &code[end..]);
        ["", ";"].into_iter().map(|end| read(&code, end)).find(|(_, it)| it.errors.is_empty())
    });
    as_map.or_else(|| Some(read(code, ";")).filter(|(_, it)| it.errors.len() < parsed.errors.len()))
}

/// Where the `{` that `tokens` start with is closed.
fn end_of_first_braces(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    let last = tokens.iter().find(|token| {
        depth +=
            i32::from(token.kind == Kind::LeftBrace) - i32::from(token.kind == Kind::RightBrace);
        depth <= 0
    })?;
    (depth == 0 && last.kind == Kind::RightBrace).then_some(last.span.end())
}
