//! Operator declarations. They change how the rest of the text is cut into tokens, so the lexer
//! acts on them as it passes; the grammar then finds the whole table ready.

use super::{Lexed, Lexer, number_value};
use crate::diagnostic::{Diagnostic, code, quote};
use crate::pratt::Form;
use crate::source::Span;
use crate::syntax::operators::{
    DECLARABLE_LEVELS, Declared, Position, declared_form, full_table, is_symbol_character,
};
use crate::syntax::token::Kind;

/// Each token is compared with every declared symbol.
const MOST_OPERATORS: usize = 500;

impl Lexer<'_> {
    /// Takes a declared symbol at `start` if it is longer than the token that logos found.
    pub(super) fn declared_operator(
        &mut self,
        found: Kind,
        start: usize,
        end: usize,
    ) -> Option<usize> {
        let rest = &self.text[start..];
        if !rest.starts_with(is_symbol_character) || found == Kind::CommentStart {
            return None;
        }
        let first =
            found.is_soft_symbol().then(|| self.first_of_split(found, start, end)).flatten();
        let end = if first.is_some() { start + 1 } else { end };
        let matching = self
            .lexed
            .dialect
            .operators
            .iter()
            .filter(|operator| rest.starts_with(operator.symbol()));
        let (length, kind) = matching
            .map(|operator| (operator.symbol().len(), operator.kind))
            .max_by_key(|&(length, _)| length)
            .or(first.map(|kind| (1, kind)))?;
        (found == Kind::Unknown || start + length >= end)
            .then(|| self.push(kind, start, start + length))
    }

    /// The kind of a soft symbol's first character, if the symbol could also be read in two parts,
    /// one of them declared. With a prefix `>`, `a =>b` assigns.
    fn first_of_split(&self, symbol: Kind, start: usize, end: usize) -> Option<Kind> {
        let splits = |operator: &Declared| {
            let starts_at = |at: usize| self.text[at..].starts_with(operator.symbol());
            match operator.form {
                Form::Prefix => (start + 1..end).any(starts_at),
                Form::Postfix => starts_at(start),
                _ => false,
            }
        };
        self.lexed.dialect.operators.iter().any(splits).then_some(match symbol {
            Kind::Arrow => Kind::Equal,
            Kind::Ellipsis => Kind::Dot,
            _ => Kind::Question,
        })
    }

    /// A soft symbol that a file declares has no built-in meaning above the declaration either.
    pub(super) fn withdraw_declared_symbols(&mut self) {
        let Lexed { tokens, dialect, .. } = &mut self.lexed;
        for kind in dialect.operators.iter().filter_map(|operator| spelled(operator.symbol())) {
            if kind.is_soft_symbol() {
                let early = tokens.iter_mut().filter(|token| token.kind == kind);
                early.for_each(|token| token.kind = Kind::Unknown);
            }
        }
    }

    /// Whether a symbol and a `=` come next, which after a name they never could.
    pub(super) fn lacks_level(&self, offset: usize) -> bool {
        let rest = self.text[offset..].trim_start_matches(' ');
        let (symbol, rest) = rest.split_at(symbol_length(rest));
        !symbol.is_empty() && rest.starts_with(" = ")
    }

    /// Lexes the level and the symbol of `infixl 120 <+> = f;`. A level that is left out is empty.
    pub(super) fn operator_declaration(&mut self, level: Span) -> usize {
        let form =
            self.lexed.tokens.last().map_or(Form::Prefix, |keyword| declared_form(keyword.kind));
        self.push(Kind::Number, level.start(), level.end());
        let start = self.text.len() - self.text[level.end()..].trim_start().len();
        let symbol = Span::new(start, start + symbol_length(&self.text[start..]));
        if symbol.is_empty() {
            return level.end();
        }
        let level = self.level(level);
        match self.kind_for(symbol, form) {
            Ok(kind) => self.lexed.dialect.operators.push(Declared {
                source: self.source.clone(),
                span: symbol,
                kind,
                form,
                level,
            }),
            Err(error) => self.lexed.errors.push(error.with_code(code::BAD_OPERATOR_DECLARATION)),
        }
        self.push(Kind::Symbol, symbol.start(), symbol.end())
    }

    fn level(&mut self, span: Span) -> u16 {
        let value = number_value(self.source.slice(span));
        let (lowest, highest) = DECLARABLE_LEVELS.into_inner();
        let level = (value as u16).clamp(lowest, highest);
        if f64::from(level) != value {
            let label =
                if span.is_empty() { "the level belongs here" } else { "not such a number" };
            self.lexed.errors.push(
                Diagnostic::error(format!(
                    "An operator's level is a whole number from {lowest} to {highest}."
                ))
                .with_code(code::BAD_OPERATOR_DECLARATION)
                .at(self.source, span, label)
                .with_help(
                    "'+' has level 120 and '*' has 130; 'coho pratt --table' lists the rest",
                ),
            );
        }
        level
    }

    fn kind_for(&self, span: Span, form: Form<Kind>) -> Result<Kind, Diagnostic> {
        let (symbol, position) = (self.source.slice(span), Position::of(form));
        let refuse = |message: String| {
            Diagnostic::error(message).at(self.source, span, "cannot be declared")
        };
        let declared = &self.lexed.dialect.operators;
        if declared.len() >= MOST_OPERATORS {
            return Err(refuse(format!("A file can declare at most {MOST_OPERATORS} operators.")));
        }
        let built_in = spelled(symbol).filter(|kind| !kind.is_soft_symbol());
        let earlier = declared.iter().find(|operator| operator.symbol() == symbol);
        let kind = built_in
            .or(earlier.map(|operator| operator.kind))
            .unwrap_or(Kind::Declared(declared.len() as u16));
        let is_same =
            |other: Kind, form: Form<Kind>| other == kind && Position::of(form) == position;
        if full_table(declared)
            .operators
            .iter()
            .any(|operator| is_same(operator.kind, operator.form))
        {
            let article = if position == Position::Infix { "an" } else { "a" };
            let error = refuse(format!(
                "{} is already {article} {} operator.",
                quote(symbol),
                position.name()
            ));
            return Err(
                match declared.iter().find(|operator| is_same(operator.kind, operator.form)) {
                    Some(first) => error.at(&first.source, first.span, "it is declared here"),
                    None => {
                        error.with_note("it is built in, and built-in operators keep their meaning")
                    }
                },
            );
        }
        if matches!(kind, Kind::Equal | Kind::Dot | Kind::Question | Kind::Colon) {
            return Err(refuse(format!("{} is part of Lox's own syntax.", quote(symbol))));
        }
        Ok(kind)
    }
}

fn spelled(symbol: &str) -> Option<Kind> {
    Kind::SPELLED.iter().copied().find(|kind| kind.spelling() == Some(symbol))
}

/// The length of the symbol that `text` starts with. A comment ends it.
fn symbol_length(text: &str) -> usize {
    let ends_symbol = |&(at, character): &(usize, char)| {
        !is_symbol_character(character)
            || text[at..].starts_with("//")
            || text[at..].starts_with("/*")
    };
    let length = text.char_indices().find(ends_symbol).map_or(text.len(), |(at, _)| at);
    // In `<+>= f`, the `=` is the declaration's own.
    let after = text[length..].trim_start();
    let took_the_equal = text[..length].ends_with('=') && !after.starts_with(['=', '/']);
    length - usize::from(took_the_equal)
}
