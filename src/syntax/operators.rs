//! Lox's operator table, with the operators that a program adds to it.

use std::ops::RangeInclusive;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::token::{Kind, Token};
use crate::pratt::{Form, Grouping, Table};
use crate::source::{Source, Span};

/// A declared operator binds tighter than assignment and looser than a call.
pub(crate) const DECLARABLE_LEVELS: RangeInclusive<u16> = 21..=159;

/// The operators of an argument, a list item or an initialiser: all but the comma.
pub(crate) fn item_table(declared: &[Declared]) -> Table<Kind> {
    use Kind::*;
    let built_in = Table { operators: Vec::with_capacity(48) }
        .right(20, [Equal, PlusEqual, MinusEqual, StarEqual, SlashEqual, PercentEqual])
        .ternary(30, Question, Colon, "':' after the first choice")
        .left(35, [QuestionQuestion])
        .left(40, [Or])
        .left(50, [And])
        .left(60, [EqualEqual, BangEqual])
        .left(70, [Less, LessEqual, Greater, GreaterEqual, In, Is])
        .left(80, [Bar])
        .left(90, [Caret])
        .left(100, [Ampersand])
        .left(110, [LessLess, GreaterGreater])
        .left(120, [Plus, Minus])
        .left(130, [Star, Slash, Percent])
        .prefix(140, [Bang, Minus, Tilde])
        .right(150, [StarStar]);
    declared.iter().fold(with_suffixes(built_in), |table, operator| {
        table.with(operator.level, operator.form, [operator.kind])
    })
}

/// Book Lox has no `,` and no `is`. Its lexer keeps the other additions out.
pub(crate) fn strict_table() -> Table<Kind> {
    let mut table = item_table(&[]);
    table.operators.retain(|operator| operator.kind != Kind::Is);
    table
}

/// Adds calls, members and indexes.
pub(super) fn with_suffixes(table: Table<Kind>) -> Table<Kind> {
    use Kind::*;
    table.suffix(160, [LeftParen, Dot, QuestionDot]).bracketed(
        160,
        LeftBracket,
        RightBracket,
        "']' after index",
    )
}

/// The operators of a whole expression.
pub(crate) fn full_table(declared: &[Declared]) -> Table<Kind> {
    item_table(declared).left(10, [Kind::Comma])
}

/// Which of the built-in operators a text may have. chumsky tries each level of a table at each
/// step, and a short text spends most of its time on building them, so the rest are left out.
#[derive(Clone, Copy)]
pub(super) struct Occurring(u128);

impl Occurring {
    pub const ALL: Occurring = Occurring(u128::MAX);

    pub fn among(tokens: &[Token]) -> Occurring {
        Occurring(tokens.iter().fold(0, |all, token| all | Occurring::bit(token.kind)))
    }

    pub fn of(self, mut table: Table<Kind>) -> Table<Kind> {
        table.operators.retain(|operator| self.0 & Occurring::bit(operator.kind) != 0);
        table
    }

    /// Kinds may share a bit. `is` must share a name's, since it is lexed as one.
    fn bit(kind: Kind) -> u128 {
        1 << if kind == Kind::Is { 0 } else { kind.spelled_index().map_or(0, |index| index + 1) }
    }
}

/// Where an operator stands. One symbol can have a meaning in each position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    Prefix,
    Infix,
    Postfix,
}

impl Position {
    pub fn of(form: Form<Kind>) -> Position {
        match form {
            Form::Prefix => Position::Prefix,
            Form::Postfix => Position::Postfix,
            _ => Position::Infix,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Position::Prefix => "prefix",
            Position::Infix => "infix",
            Position::Postfix => "postfix",
        }
    }

    /// The global that holds an operator's function. No program can spell it.
    pub fn global(self, symbol: &str) -> String {
        format!("{} {symbol}", self.name())
    }
}

/// An operator that a program declared.
#[derive(Clone, Debug)]
pub(crate) struct Declared {
    pub source: Source,
    /// The symbol, in the declaration.
    pub span: Span,
    /// The token that the symbol is lexed as: a built-in one if it is spelled like one.
    pub kind: Kind,
    pub form: Form<Kind>,
    pub level: u16,
}

impl Declared {
    pub fn symbol(&self) -> &str {
        self.source.slice(self.span)
    }

    pub fn global(&self) -> String {
        Position::of(self.form).global(self.symbol())
    }
}

/// The form that a fixity keyword declares.
pub(super) fn declared_form(keyword: Kind) -> Form<Kind> {
    match keyword {
        Kind::Infixl => Form::Infix(Grouping::Left),
        Kind::Infixr => Form::Infix(Grouping::Right),
        Kind::Prefix => Form::Prefix,
        Kind::Postfix => Form::Postfix,
        _ => Form::Infix(Grouping::Never),
    }
}

pub(crate) fn is_symbol_character(character: char) -> bool {
    match character.is_ascii() {
        true => "+-*/%<>=!&|^~?:.@#$\\".contains(character),
        // Unicode files the middle dot, the usual sign of a dot product, under punctuation.
        false => character == '·' || character.general_category() == GeneralCategory::MathSymbol,
    }
}
