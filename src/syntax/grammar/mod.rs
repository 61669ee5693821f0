//! Lox's grammar, as chumsky combinators over tokens.
//!
//! The first token or two always decide between alternatives, and rules commit from there. The
//! phrase in each `expect` is clox's, so that one phrase serves every error format.

mod declaration;
mod expression;
mod statement;

use chumsky::prelude::*;

use super::Dialect;
use super::ast::{IdentId, List, StmtId};
use super::build::Lox;
use super::token::{Kind, Token};
use crate::pratt::rule::Surroundings;
use crate::pratt::{Extra, Language, Rule, Tokens};

/// A rule behind a pointer. Boxing at rule boundaries keeps the types, and build times, small.
type Shared<'t, O> = Boxed<'t, 't, Tokens<'t, Lox>, O, Extra<Lox>>;

/// The rules that statements are made of.
#[derive(Clone)]
struct Parts<'t> {
    is_strict: bool,
    /// With the comma operator.
    expression: Shared<'t, super::ast::ExprId>,
    /// Without it.
    item: Shared<'t, super::ast::ExprId>,
    /// The statements after a `{`, and the `}`.
    block_rest: Shared<'t, List<StmtId>>,
}

pub(super) fn program<'t>(dialect: &Dialect) -> Shared<'t, List<StmtId>> {
    let declaration = recursive(|declaration| {
        let block_rest = declaration::block_rest(declaration).boxed();
        let (expression, item) = expression::expressions(dialect, block_rest.clone());
        let parts = Parts { is_strict: dialect.strict, expression, item, block_rest };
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
