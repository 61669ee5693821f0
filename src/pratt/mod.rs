//! A Pratt parser, or precedence climbing: from an operator table to a chumsky parser with good
//! errors. Each operator has a binding power, and the parser's loop goes on taking operators for as
//! long as their power is at least the minimum that it was called with. Lox itself is parsed this
//! way.
//!
//! A grammar names its token kinds and its tree in a [`Language`], lists its operators in a
//! [`Table`], and writes the rest as ordinary chumsky combinators over [`Token`]s.
//!
//! ```
//! use coho::pratt::prelude::*;
//!
//! struct Sums;
//!
//! impl Language for Sums {
//!     type Kind = char;
//!     type Node = i64;
//!     type Suffix = ();
//!
//!     fn fold(_: &mut State<Sums>, operator: Token<char>, operands: Operands<Sums>) -> i64 {
//!         match (operator.kind, operands) {
//!             ('-', Operands::Prefix(a)) => -a,
//!             ('-', Operands::Infix(a, b)) => a - b,
//!             ('*', Operands::Infix(a, b)) => a * b,
//!             _ => unreachable!("not in the table"),
//!         }
//!     }
//! }
//!
//! let table = Table::new().left(1, ['-']).left(2, ['*']).prefix(3, ['-']);
//! let source = Source::new("sum", "9-2*-3");
//! let tokens: Vec<_> = source.text().char_indices().map(|(at, c)| Token::new(c, at..at + 1)).collect();
//! let digit = Sums::token_if(|kind| kind.is_ascii_digit()).map(|token| token.kind as i64 - '0' as i64);
//! let sum = recursive(|sum| table.parser(digit, sum));
//! assert_eq!(Sums.parse(sum, &source, &tokens).unwrap(), 15);
//! ```
//!
//! # Errors
//!
//! Rules *commit*. [`Language::token`] may fail quietly so that another alternative is tried,
//! but once [`Language::expect`], [`Rule::required`] or an operand fails, that failure is the
//! error: nothing more matches until a [`Rule::recover`] takes it up. So each error names the
//! one thing that was missing, nothing backtracks far, and valid input pays nothing for errors.
//! An error that does not stop the parse, such as a name defined twice, goes to
//! [`State::report`].
//!
//! # Depth
//!
//! The parser grows its own stack, and refuses more than 12,000 levels of nesting. A flat
//! `1 + 1 + ...` is not nesting and has no limit, but its tree is as deep as it is long: keep
//! nodes in a `Vec` and let [`Language::Node`] be an index, or dropping the tree can overflow
//! the stack.

mod expression;
mod extent;
mod lookahead;
pub(crate) mod rule;
mod state;
mod table;
pub(crate) mod trace;

/// The version of chumsky that rules are made of.
pub use chumsky;
use chumsky::prelude::*;

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
pub use rule::Rule;
pub use state::State;
pub(crate) use state::{Failure, MAX_DEPTH, Problem};
pub use table::Table;
pub(crate) use table::{Form, Grouping, Operator};

/// The manual's programs run as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/pratt.md")]
struct Manual;

/// Everything that a grammar needs, for a glob import.
pub mod prelude {
    pub use chumsky::prelude::{IterParser, Parser, choice, empty, end, group, recursive};

    pub use super::{Language, Operands, Rule, State, Table, Token};
    pub use crate::diagnostic::{Diagnostic, Format};
    pub use crate::source::{Source, Span};
}

/// What a lexer makes of a piece of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<K> {
    /// What the grammar matches on.
    pub kind: K,
    /// Where the text is.
    pub span: Span,
}

impl<K> Token<K> {
    /// A token of this kind over these bytes.
    pub fn new(kind: K, span: impl Into<Span>) -> Token<K> {
        Token { kind, span: span.into() }
    }
}

/// The input of every rule.
pub type Tokens<'t, L> = &'t [Token<<L as Language>::Kind>];

/// chumsky's settings for every rule. Errors are kept in the [`State`], so chumsky's are empty.
pub type Extra<L> = extra::Full<EmptyErr, State<L>, ()>;

/// What an operator was applied to, in source order.
#[non_exhaustive]
pub enum Operands<L: Language> {
    /// `-a`
    Prefix(L::Node),
    /// `a + b`
    Infix(L::Node, L::Node),
    /// `a!`
    Postfix(L::Node),
    /// `a[b]`. The operator's token spans both brackets.
    Bracketed(L::Node, L::Node),
    /// `a ? b : c`
    Ternary(L::Node, L::Node, L::Node),
    /// `a(b, c)` or `a.b`: the operand, and what the suffix rule made of the rest. The
    /// operator's token spans all that the rule took.
    Suffix(L::Node, L::Suffix),
}

impl<L: Language> Operands<L> {
    /// The operands, for a tree that treats every form alike. A suffix is left out.
    pub fn into_nodes(self) -> Vec<L::Node> {
        match self {
            Operands::Prefix(a) | Operands::Postfix(a) | Operands::Suffix(a, _) => vec![a],
            Operands::Infix(a, b) | Operands::Bracketed(a, b) => vec![a, b],
            Operands::Ternary(a, b, c) => vec![a, b, c],
        }
    }
}

/// A grammar's types and its way of building trees. The value holds whatever the grammar keeps
/// while it parses, such as scopes; rules reach it through the [`State`].
pub trait Language: Sized + 'static {
    /// A token's kind: an enum, a `char`, a `&'static str`.
    type Kind: Copy + Eq + std::hash::Hash + 'static;
    /// What an expression is parsed to.
    type Node: 'static;
    /// What the rule for [`Table::suffix`] operators yields, or `()`.
    type Suffix: 'static;

    /// Builds the node for one application of an operator.
    fn fold(
        state: &mut State<Self>,
        operator: Token<Self::Kind>,
        operands: Operands<Self>,
    ) -> Self::Node;

    /// Whether an operand can start with this kind of token. It is asked only after an operator
    /// that is both infix and postfix, which is infix if the answer is yes.
    fn starts_operand(_kind: Self::Kind) -> bool {
        true
    }

    /// The kind that a token has at this point of the parse, which is what rules and the table
    /// match on. Override it where a declaration can change what a word is, as it does for a
    /// keyword that may also name a variable.
    #[inline]
    fn kind_of(&self, token: Token<Self::Kind>) -> Self::Kind {
        token.kind
    }

    /// The kind that the table is asked about for a token that follows an operand. Override it for
    /// a word that is an operator there and a name anywhere else.
    #[inline]
    fn kind_after_operand(_source: &Source, token: Token<Self::Kind>) -> Self::Kind {
        token.kind
    }

    /// Takes a token of this kind, or fails quietly.
    fn token<'t>(kind: Self::Kind) -> impl Rule<'t, Self, Token<Self::Kind>> + Copy {
        Self::token_if(move |found| found == kind)
    }

    /// Takes a token whose kind passes the test, or fails quietly.
    fn token_if<'t>(
        test: impl Fn(Self::Kind) -> bool + Copy + 't,
    ) -> impl Rule<'t, Self, Token<Self::Kind>> + Copy {
        custom(move |input: &mut rule::Input<'t, '_, Self>| match rule::next_token(input) {
            Some(token) if test(token.kind) && input.state().is_sound() => {
                input.skip();
                Ok(token)
            }
            _ => Err(EmptyErr::default()),
        })
    }

    /// Takes a token of this kind. Anything else is the error "Expected `what`, found ...".
    fn expect<'t>(
        kind: Self::Kind,
        what: &'static str,
    ) -> impl Rule<'t, Self, Token<Self::Kind>> + Copy {
        Self::token(kind).or(rule::missing(what))
    }

    /// Runs `rule` over all of `tokens`, and gives its output if there was no error at all. The
    /// errors come in source order. To keep something of `self`, such as an arena of nodes, take
    /// it in a [`Rule::build`] on `rule`.
    fn parse<'t, O: 't>(
        self,
        rule: impl Rule<'t, Self, O>,
        source: &Source,
        tokens: Tokens<'t, Self>,
    ) -> Result<O, Vec<Diagnostic>> {
        let mut state = State::new(self, source);
        let output = state.run(&rule, tokens);
        let errors = state.into_errors(tokens);
        output.filter(|_| errors.is_empty()).ok_or(errors)
    }
}
