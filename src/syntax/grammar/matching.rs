//! `match`, and its arms.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::function::{after_arrow, ends_expression};
use super::lookahead::when;
use super::{Parts, Shared, expect, finished, keyword, token};
use crate::pratt::Rule;
use crate::pratt::rule::{recovering, skip};
use crate::syntax::ast::{Arm, ArmId, Body, ExprId, ExprKind, PatternId, StmtKind, add};
use crate::syntax::build::Lox;
use crate::syntax::recovery::extent;
use crate::syntax::token::Kind;

/// `match (subject) { arms }`. Its operator is the keyword.
pub(super) fn matching<'t>(parts: &Parts<'t>) -> Shared<'t, ExprId> {
    let subject = token(Kind::LeftParen)
        .ignore_then(parts.expression.clone())
        .then_ignore(expect(Kind::RightParen, "')' after the value to match"));
    let is_last = when(|ahead| matches!(ahead.kind(0), Kind::RightBrace) || ahead.is_at_end());
    let separator =
        choice((token(Kind::Comma).ignored(), is_last, when(|ahead| ahead.follows_block())))
            .required("',' after the arm");
    let sound = finished(arm(parts)).then_ignore(separator).map(Some);
    let broken = skip(extent::of_arm).then(token(Kind::Comma).or_not()).map(|_| None);
    let arms = is_last.not().ignore_then(recovering(sound, broken));
    keyword()
        .then(subject)
        .then_ignore(token(Kind::LeftBrace))
        .then(arms.repeated().collect::<Vec<_>>())
        .then_ignore(expect(Kind::RightBrace, "'}' after the arms"))
        .build(|((keyword, subject), arms), span, state| {
            let arms = state.ast.list(arms.into_iter().flatten());
            state.expr_over(ExprKind::Match(subject, arms), keyword, span)
        })
        .boxed()
}

fn arm<'t>(parts: &Parts<'t>) -> impl Rule<'t, Lox, ArmId> + use<'t> {
    let alternatives = parts
        .pattern
        .clone()
        .separated_by(token(Kind::Comma))
        .collect::<SmallVec<[PatternId; 2]>>();
    let find_end = when(|ahead| {
        ahead.find_guard_end();
        true
    });
    let guard = token(Kind::If).then(find_end).ignore_then(parts.item.clone());
    alternatives
        .then(guard.or_not())
        .then_ignore(expect(Kind::Arrow, "'=>' after the pattern"))
        .then(lone_statement(parts).or(after_arrow(parts)))
        .build(|((patterns, guard), body), span, state| {
            let patterns = state.ast.list(patterns);
            add(&mut state.ast.arms, Arm { patterns, guard, body, span })
        })
}

/// `return x` or the like as an arm's whole body, with no `;`.
fn lone_statement<'t>(parts: &Parts<'t>) -> impl Rule<'t, Lox, Body> + use<'t> {
    let value = |keyword| token(keyword).ignore_then(parts.item.clone());
    let bare_return = token(Kind::Return).then(when(|ahead| ends_expression(ahead.kind(0))));
    choice((
        bare_return.to(StmtKind::Return(None)),
        value(Kind::Return).map(|value| StmtKind::Return(Some(value))),
        value(Kind::Print).map(StmtKind::Print),
        value(Kind::Throw).map(StmtKind::Throw),
        token(Kind::Break).to(StmtKind::Break),
        token(Kind::Continue).to(StmtKind::Continue),
    ))
    .build(|kind, span, state| Body::Block(state.stmt(kind, span)))
}
