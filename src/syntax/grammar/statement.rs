//! Statements that declare nothing, and so may be the body of a loop or an `if`.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::declaration::var;
use super::lookahead::when;
use super::matching::matching;
use super::pattern::binder;
use super::{Parts, Shared, expect, name, token};
use crate::pratt::Rule;
use crate::pratt::rule::missing;
use crate::syntax::ast::{ExprId, StmtId, StmtKind};
use crate::syntax::build::Lox;
use crate::syntax::token::Kind;

pub(super) fn statement<'t>(parts: &Parts<'t>, allows_result: bool) -> Shared<'t, StmtId> {
    let expression = &parts.expression;
    let ended = |what| expression.clone().then_ignore(expect(Kind::Semicolon, what));
    let at_end = end().filter(move |()| allows_result);
    let expression_statement = expression
        .clone()
        .then_ignore(token(Kind::Semicolon).ignored().or(at_end).required("';' after expression"))
        .map(StmtKind::Expr);

    let simple = choice((
        token(Kind::Return)
            .ignore_then(optional(parts, Kind::Semicolon, "';' after return value"))
            .map(StmtKind::Return),
        token(Kind::Print).ignore_then(ended("';' after value")).map(StmtKind::Print),
        token(Kind::Throw).ignore_then(ended("';' after thrown value")).map(StmtKind::Throw),
        token(Kind::Break).then(expect(Kind::Semicolon, "';' after 'break'")).to(StmtKind::Break),
        token(Kind::Continue)
            .then(expect(Kind::Semicolon, "';' after 'continue'"))
            .to(StmtKind::Continue),
    ));

    recursive(|statement| {
        let compound = parts.lazily(|parts| compound(parts, statement.boxed()));
        let is_strict = parts.is_strict;
        let starts_compound = when(move |ahead| match ahead.kind(0) {
            Kind::If | Kind::While | Kind::For | Kind::Try => true,
            Kind::LeftBrace => is_strict || !ahead.starts_assignment(),
            _ => !is_strict && ahead.starts_match(),
        });
        choice((starts_compound.ignore_then(compound), simple, expression_statement))
            .build(|kind, span, state| state.stmt(kind, span))
    })
    .boxed()
}

/// A statement that holds others.
fn compound<'t>(parts: &Parts<'t>, statement: Shared<'t, StmtId>) -> Shared<'t, StmtKind> {
    let while_loop = token(Kind::While)
        .ignore_then(condition(parts, "'(' after 'while'"))
        .then(statement.clone())
        .map(|(condition, body)| StmtKind::While { condition, body });
    choice((
        block(parts),
        if_chain(parts, statement.clone()),
        while_loop,
        for_loop(parts, statement),
        try_blocks(parts),
        parts.lazily(matching).then_ignore(token(Kind::Semicolon).or_not()).map(StmtKind::Expr),
    ))
    .nested()
    .boxed()
}

fn block<'t>(parts: &Parts<'t>) -> impl Rule<'t, Lox, StmtKind> + use<'t> {
    token(Kind::LeftBrace).ignore_then(parts.block_rest.clone()).map(StmtKind::Block)
}

/// An expression or nothing, and then `end`.
fn optional<'t>(
    parts: &Parts<'t>,
    end: Kind,
    what: &'static str,
) -> impl Rule<'t, Lox, Option<ExprId>> + use<'t> {
    token(end).to(None).or(parts.expression.clone().then_ignore(expect(end, what)).map(Some))
}

fn condition<'t>(parts: &Parts<'t>, open: &'static str) -> impl Rule<'t, Lox, ExprId> + use<'t> {
    parts.expression.clone().delimited_by(
        expect(Kind::LeftParen, open),
        expect(Kind::RightParen, "')' after condition"),
    )
}

fn if_chain<'t>(parts: &Parts<'t>, statement: Shared<'t, StmtId>) -> Shared<'t, StmtKind> {
    let arm =
        token(Kind::If).ignore_then(condition(parts, "'(' after 'if'")).then(statement.clone());
    arm.separated_by(token(Kind::Else))
        .at_least(1)
        .collect::<SmallVec<[_; 2]>>()
        .then(token(Kind::Else).ignore_then(statement).or_not())
        .build(|(arms, otherwise), _, state| StmtKind::If {
            conditions: state.ast.list(arms.iter().map(|&(condition, _)| condition)),
            branches: state.ast.list(arms.iter().map(|&(_, branch)| branch)),
            otherwise,
        })
        .boxed()
}

fn for_loop<'t>(parts: &Parts<'t>, statement: Shared<'t, StmtId>) -> Shared<'t, StmtKind> {
    let has_key =
        parts.when(|ahead| ahead.past_binder(0).is_some_and(|end| ahead.kind(end) == Kind::Comma));
    let pair = has_key
        .ignore_then(parts.pattern.clone())
        .then_ignore(token(Kind::Comma))
        .map(Some)
        .then(parts.pattern.clone());
    let single = binder(parts, "a variable name").map(|item| (None, item));
    let for_in = parts
        .when(|ahead| ahead.starts_for_in())
        .ignore_then(pair.or(single).delimited_by(token(Kind::Var), token(Kind::In)))
        .then(parts.expression.clone())
        .then_ignore(expect(Kind::RightParen, "')' after what the loop goes over"))
        .then(statement.clone())
        .map(|(((key, item), items), body)| StmtKind::ForIn { key, item, items, body });

    let start_expression = optional(parts, Kind::Semicolon, "';' after expression")
        .build(|start, span, state| start.map(|start| state.stmt(StmtKind::Expr(start), span)));
    let three_part = group((
        var(parts).map(Some).or(start_expression),
        optional(parts, Kind::Semicolon, "';' after loop condition"),
        optional(parts, Kind::RightParen, "')' after for clauses"),
        statement,
    ))
    .map(|(start, condition, step, body)| StmtKind::For { start, condition, step, body });

    token(Kind::For)
        .then(expect(Kind::LeftParen, "'(' after 'for'"))
        .ignore_then(for_in.or(three_part))
        .boxed()
}

fn try_blocks<'t>(parts: &Parts<'t>) -> Shared<'t, StmtKind> {
    let braces =
        |what| block(parts).required(what).build(|kind, span, state| state.stmt(kind, span));
    let catch = token(Kind::Catch)
        .ignore_then(name("a name for the error").delimited_by(
            expect(Kind::LeftParen, "'(' after 'catch'"),
            expect(Kind::RightParen, "')' after the error's name"),
        ))
        .then(braces("'{' before catch block"));
    let finally = token(Kind::Finally).ignore_then(braces("'{' after 'finally'"));
    let handlers = choice((
        catch.map(Some).then(finally.clone().or_not()),
        finally.map(|finally| (None, Some(finally))),
        missing("'catch' or 'finally' after try block"),
    ));
    token(Kind::Try)
        .ignore_then(braces("'{' after 'try'"))
        .then(handlers)
        .map(|(body, (catch, finally))| StmtKind::Try { body, catch, finally })
        .boxed()
}
