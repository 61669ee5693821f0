//! Tokens with their source, and what can be seen in them without parsing.

use super::layout::line_indent;
use crate::source::{Source, Span};
use crate::syntax::token::{Kind, Token};

/// How far a bracket or the end of a statement is looked for.
pub(crate) const REACH: usize = 20_000;

#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub source: &'a Source,
    pub tokens: &'a [Token],
    pub is_strict: bool,
}

impl Text<'_> {
    pub fn kind(&self, at: usize) -> Option<Kind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    pub fn kind_before(&self, at: usize) -> Option<Kind> {
        self.kind(at.checked_sub(1)?)
    }

    /// Whether the tokens from `at` on are of these kinds.
    pub fn has(&self, at: usize, kinds: &[Kind]) -> bool {
        kinds.iter().enumerate().all(|(offset, &kind)| self.kind(at + offset) == Some(kind))
    }

    pub fn span(&self, at: usize) -> Span {
        self.tokens[at].span
    }

    pub fn spelling(&self, at: usize) -> &str {
        match self.tokens.get(at) {
            Some(token) if token.span.is_empty() => token.kind.spelling().unwrap_or("..."),
            token => token.map_or("", |token| self.source.slice(token.span)),
        }
    }

    /// Whether a repair made the token up, so that a report on it would be about no real mistake.
    pub fn is_invented(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|&Token { kind, span }| {
            let is_bracket = kind.is_opener() || kind.opener().is_some();
            span.is_empty() || (is_bracket && kind.spelling() != Some(self.spelling(at)))
        })
    }

    /// Whether nothing stands between this token and the next, not even a space.
    pub fn touches_next(&self, at: usize) -> bool {
        self.tokens.get(at + 1).is_some_and(|next| next.span.start == self.span(at).end)
    }

    pub fn with_space_after(&self, span: Span) -> Span {
        let rest = &self.source.text()[span.end()..];
        Span::new(span.start(), span.end() + rest.len() - rest.trim_start_matches(' ').len())
    }

    /// The indentation of the token's line, if it is the first on it.
    pub fn indent(&self, at: usize) -> Option<usize> {
        let previous = at.checked_sub(1).and_then(|before| self.tokens.get(before).copied());
        line_indent(self.source, previous, self.tokens.get(at)?)
    }

    /// Whether the token is the first on its line. The end of the input is, too.
    pub fn starts_line(&self, at: usize) -> bool {
        at >= self.tokens.len() || self.indent(at).is_some()
    }

    /// The first token on the line of the one at `at`.
    pub fn line_start(&self, at: usize) -> Option<usize> {
        const LONGEST_LINE: usize = 60;
        (0..=at).rev().take(LONGEST_LINE).find(|&at| self.starts_line(at))
    }

    pub fn on_one_line(&self, a: usize, b: usize) -> bool {
        let last = a.max(b).min(self.tokens.len().saturating_sub(1));
        !(a.min(b) + 1..=last).any(|at| self.starts_line(at))
    }

    pub fn starts_statement(&self, at: usize) -> bool {
        self.kind_before(at).is_none_or(Kind::parts_statements)
    }

    /// The first token after the last `;` or brace before `at`.
    pub fn statement_start(&self, at: usize) -> usize {
        (0..=at).rev().take(REACH).find(|&at| self.starts_statement(at)).unwrap_or(at)
    }

    /// Whether a statement at `at` would be the whole body of an `if`, an `else` or a loop.
    pub fn starts_body(&self, at: usize) -> bool {
        match self.kind_before(at) {
            Some(Kind::RightParen) => self.opener(at - 1, Kind::RightParen).is_some_and(|open| {
                matches!(self.kind_before(open), Some(Kind::If | Kind::While | Kind::For))
            }),
            before => before == Some(Kind::Else),
        }
    }

    /// The bracket that `closer` would close if it stood at `at`.
    pub fn opener(&self, at: usize, closer: Kind) -> Option<usize> {
        let opener = closer.opener()?;
        let mut depth = 1;
        (0..at).rev().take(REACH).find(|&at| {
            let kind = self.tokens[at].kind;
            depth += i32::from(kind == closer) - i32::from(kind == opener);
            depth == 0
        })
    }

    /// The token after the `closer` that closes the bracket at `open`, if that is of its kind.
    pub fn past_brackets(&self, open: usize, closer: Kind) -> Option<usize> {
        let opener = closer.opener().filter(|&opener| self.kind(open) == Some(opener))?;
        let mut depth = 0;
        let close = self.tokens[open..].iter().take(REACH).position(|token| {
            depth += i32::from(token.kind == opener) - i32::from(token.kind == closer);
            depth == 0
        })?;
        Some(open + close + 1)
    }

    /// The innermost bracket of any kind that is open at `at`, if it is near.
    pub fn enclosing(&self, at: usize) -> Option<usize> {
        let mut depth = 1;
        (0..at).rev().take(REACH / 10).find(|&at| {
            let kind = self.tokens[at].kind;
            depth += i32::from(kind.opener().is_some()) - i32::from(kind.is_opener());
            depth == 0
        })
    }

    /// Whether `at` is directly in arguments, parameters, a list, a map, a pattern or a `match`.
    pub fn is_among_items(&self, at: usize) -> bool {
        use Kind::*;
        self.enclosing(at).is_some_and(|open| match self.tokens[open].kind {
            LeftParen => {
                matches!(self.kind_before(open), Some(Name | Fun | RightParen | RightBracket))
            }
            LeftBrace => {
                self.kind(open + 2) == Some(Colon)
                    || self.kind_before(open) == Some(Var)
                    || self.opens_arms(open)
            }
            _ => true,
        })
    }

    /// Whether the `{` at `open` is that of a `match`.
    pub fn opens_arms(&self, open: usize) -> bool {
        self.kind_before(open) == Some(Kind::RightParen)
            && self
                .opener(open - 1, Kind::RightParen)
                .is_some_and(|paren| self.spelling(paren.wrapping_sub(1)) == "match")
    }

    pub fn is_in_for_header(&self, at: usize) -> bool {
        self.enclosing(at).is_some_and(|open| self.kind_before(open) == Some(Kind::For))
    }

    /// Whether a method could start at `at`.
    pub fn starts_member(&self, at: usize) -> bool {
        let is_class_body =
            |open: usize| self.kind(self.statement_start(open)) == Some(Kind::Class);
        self.starts_statement(at) && self.opener(at, Kind::RightBrace).is_some_and(is_class_body)
    }

    /// Whether a method could start at `at`, and the indentation agrees.
    pub fn is_indented_member(&self, at: usize) -> bool {
        let class_indent = || self.indent(self.statement_start(self.opener(at, Kind::RightBrace)?));
        self.starts_member(at) && self.indent(at).is_none_or(|own| Some(own) > class_indent())
    }
}
