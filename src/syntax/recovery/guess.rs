//! How much of the tree a repair that is only a guess leaves in doubt.

use super::candidates::Repair;
use super::text::{REACH, Text};
use crate::source::Span;
use crate::syntax::ast::{Ast, StmtKind};
use crate::syntax::token::Kind;

pub(super) struct Guess {
    /// The statement or header that the repair is in.
    phrase: Span,
    /// Whether the repair decides which scope or function the code after it is in.
    shapes_scopes: bool,
}

impl Guess {
    pub fn new(text: Text<'_>, repair: &Repair) -> Guess {
        use Kind::*;
        let removed = &text.tokens[repair.at..repair.at + repair.remove];
        let Some(last) = text.tokens.len().checked_sub(1) else {
            return Guess { phrase: Span::default(), shapes_scopes: false };
        };
        let start = text.statement_start(repair.at.min(last));
        let end = (repair.at + repair.remove..=last)
            .take(REACH)
            .find(|&at| text.tokens[at].kind.parts_statements())
            .unwrap_or(last);
        let is_in_header = text.kind(end) == Some(LeftBrace);
        let shapes_scopes = removed.iter().chain(&repair.insert).any(|token| match token.kind {
            LeftBrace | RightBrace => true,
            Fun | Class | If | While | For | Semicolon => is_in_header,
            _ => false,
        });
        Guess { phrase: text.span(start).to(text.span(end)), shapes_scopes }
    }

    /// Where later passes must report nothing.
    pub fn reach(&self, ast: &Ast) -> Span {
        if !self.shapes_scopes {
            return self.phrase;
        }
        let statements = ast.stmts.iter().filter(|stmt| !matches!(stmt.kind, StmtKind::Error(_)));
        let functions = ast.functions.iter().map(|function| function.span);
        let nodes = statements.map(|stmt| stmt.span).chain(functions);
        // The innermost node around each end of the phrase: its last token may open a block.
        let around = |offset: usize| {
            let nodes = nodes.clone().filter(|node| node.range().contains(&offset));
            nodes.min_by_key(|node| node.range().len()).unwrap_or(self.phrase)
        };
        self.phrase.to(around(self.phrase.start())).to(around(self.phrase.end().saturating_sub(1)))
    }
}
