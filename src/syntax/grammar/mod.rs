//! Lox's grammar: recursive descent, written as chumsky's parser combinators over tokens.
//!
//! The first token or two, or a [look](lookahead) past a bracket, always decide between
//! alternatives, so no rule backtracks. Operators are left to a Pratt parser. The phrase in each
//! `expect` is clox's, so that one phrase serves every error format.

mod class;
mod declaration;
mod expression;
mod function;
mod lookahead;
mod matching;
mod pattern;
mod statement;

use std::cell::LazyCell;

use chumsky::prelude::*;

use super::ast::{ExprId, IdentId, List, PatternId, StmtId};
use super::build::Lox;
use super::operators::Occurring;
use super::token::{Kind, Token};
use super::{Dialect, with_stack};
use crate::pratt::rule::Surroundings;
use crate::pratt::{Extra, Language, Rule, Tokens};
use crate::source::Span;
use lookahead::{Ahead, when};

/// A rule behind a pointer. Boxing at rule boundaries keeps the types, and build times, small.
type Shared<'t, O> = Boxed<'t, 't, Tokens<'t, Lox>, O, Extra<Lox>>;

/// The rules that others are made of.
#[derive(Clone)]
struct Parts<'t> {
    is_strict: bool,
    /// With the comma operator.
    expression: Shared<'t, ExprId>,
    /// Without it.
    item: Shared<'t, ExprId>,
    /// The statements after a `{`, and the `}`.
    block_rest: Shared<'t, List<StmtId>>,
    /// A pattern that declares its names.
    pattern: Shared<'t, PatternId>,
}

impl<'t> Parts<'t> {
    /// [`when`], for a form that book Lox does not have.
    fn when<F>(&self, test: F) -> impl Rule<'t, Lox, ()> + Copy + use<'t, F>
    where
        F: Fn(&mut Ahead) -> bool + Copy + 't,
    {
        let is_strict = self.is_strict;
        when(move |ahead| !is_strict && test(ahead))
    }

    /// [`lazily`], for a rule that is made of these.
    fn lazily<O: 't>(&self, make: impl FnOnce(&Parts<'t>) -> Shared<'t, O> + 't) -> Shared<'t, O> {
        let parts = self.clone();
        lazily(move || make(&parts))
    }
}

/// A rule that is built when it is first tried. The grammar borrows its tokens, so each parse builds
/// its own, and a short text would spend most of its time on rules that it never meets.
fn lazily<'t, O: 't>(make: impl FnOnce() -> Shared<'t, O> + 't) -> Shared<'t, O> {
    let rule = LazyCell::new(|| with_stack(make));
    custom(move |input| input.parse(&*rule)).boxed()
}

pub(super) fn program<'t>(dialect: &Dialect, occurring: Occurring) -> Shared<'t, List<StmtId>> {
    let declaration = recursive(|declaration| {
        let block_rest = lazily(|| declaration::block_rest(declaration).boxed());
        let parts = expression::parts(dialect, occurring, block_rest);
        declaration::declaration(&parts, statement::statement(&parts, dialect.allows_result))
    });
    let more = Lox::token_if(|_| true).rewind();
    more.ignore_then(declaration)
        .repeated()
        .collect::<Vec<_>>()
        .build(|statements, _, state| state.ast.list(statements))
        .boxed()
}

fn token<'t>(kind: Kind) -> impl Rule<'t, Lox, Token> + Copy {
    Lox::token(kind)
}

fn expect<'t>(kind: Kind, what: &'static str) -> impl Rule<'t, Lox, Token> + Copy {
    Lox::expect(kind, what)
}

/// Takes the token only if `is_allowed`: for book Lox's tokens in places where it has none.
fn token_when<'t>(is_allowed: bool, kind: Kind) -> impl Rule<'t, Lox, Token> + Copy {
    Lox::token_if(move |found| is_allowed && found == kind)
}

/// Takes a name that the lookahead has found to be a keyword here.
fn keyword<'t>() -> impl Rule<'t, Lox, Span> {
    token(Kind::Name).build(|_, span, state| {
        state.ast.keywords.push(span);
        span
    })
}

fn name<'t>(what: &'static str) -> impl Rule<'t, Lox, IdentId> {
    expect(Kind::Name, what).build(|_, span, state| state.ident(span))
}

fn member_name<'t>(what: &'static str) -> impl Rule<'t, Lox, IdentId> {
    Lox::token_if(Kind::is_member_name).required(what).build(|_, span, state| state.ident(span))
}

/// `item, item, ...` up to and with `close`.
fn comma_separated<'t, O: 't, C: FromIterator<O> + Default + 't>(
    item: impl Rule<'t, Lox, O>,
    allows_trailing: bool,
    close: Kind,
    what: &'static str,
) -> impl Rule<'t, Lox, C> {
    let comma = token(Kind::Comma).then(token_when(allows_trailing, close).not());
    let items = item.separated_by(comma).collect();
    let end = token(Kind::Comma).or_not().then(expect(close, what));
    token(close).map(|_| C::default()).or(items.then_ignore(end))
}

/// Tells recovery which tokens a statement, a method or an item took, so that it need not parse them again.
fn finished<'t, O: 't>(part: impl Rule<'t, Lox, O>) -> impl Rule<'t, Lox, O> {
    part.map_with(note_finished)
}

fn note_finished<'t, O>(output: O, extra: &mut Surroundings<'t, '_, Lox>) -> O {
    let tokens: SimpleSpan = extra.span();
    if let Some(finished) = &mut extra.state().finished {
        finished.push(tokens.into_range());
    }
    output
}
