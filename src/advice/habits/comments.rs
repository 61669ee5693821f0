//! Code that a `//` has made into a comment.

use super::{foreign_spelling, habit};
use crate::source::{Source, Span};
use crate::syntax::Dialect;
use crate::syntax::lexer::lex;
use crate::syntax::recovery::{Repair, Text};
use crate::syntax::token::{Kind, Token};

impl Text<'_> {
    /// `(lo + hi) // 2;` or `n //= 2;`, where the grammar fails at the next line's first token.
    pub(super) fn floor_division(&self, failed_at: usize) -> Option<Repair> {
        let last =
            self.tokens.get(failed_at.checked_sub(1)?).filter(|it| it.kind.ends_operand())?;
        let line = self.source.line_span(self.source.line_of(last.span.end()));
        let after = self.source.text().get(last.span.end()..line.end())?;
        let code = after.trim_start().strip_prefix("//")?;
        let start = line.end() - code.len();
        let slashes = Span::new(start - "//".len(), start);
        let lexed = lex(&Source::new("", code), &Dialect::default());
        let ends_code = matches!(
            lexed.tokens.last()?.kind,
            Kind::Semicolon | Kind::LeftBrace | Kind::RightBrace
        );
        if !ends_code || !lexed.errors.is_empty() {
            return None;
        }
        let help = match self.is_strict {
            true => "divide with '/'",
            false => "to divide and round down, write 'math.div(a, b)' or 'math.floor(a / b)'",
        };
        let error =
            foreign_spelling(self.source, slashes, "'//' starts a comment in Lox.").with_help(help);
        let shifted = lexed
            .tokens
            .iter()
            .map(|it| Token::new(it.kind, start + it.span.start()..start + it.span.end()));
        let operator = (!code.starts_with('=')).then(|| Token::new(Kind::Slash, slashes));
        Some(habit(failed_at, 0, operator.into_iter().chain(shifted), error))
    }
}
