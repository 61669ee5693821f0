//! Functions: their parameters and bodies, arrows, and `yield`.

use chumsky::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::lookahead::when;
use super::pattern::binder;
use super::{Parts, Shared, comma_separated, expect, keyword, token, token_when};
use crate::pratt::{Language, Rule, State};
use crate::source::Span;
use crate::syntax::ast::{
    Body, ExprId, ExprKind, Function, FunctionId, IdentId, List, Parameter, ParameterId, StmtId,
    StmtKind, add,
};
use crate::syntax::build::Lox;
use crate::syntax::misuse::Misuse;
use crate::syntax::token::Kind;

type Parameters = SmallVec<[ParameterId; 4]>;

/// What stands before a function's parameters.
#[derive(Clone, Copy, Default)]
pub(super) struct Head {
    pub name: Option<IdentId>,
    pub is_generator: bool,
}

/// The `*` of a generator, if there is one.
pub(super) fn star<'t>(parts: &Parts<'t>) -> impl Rule<'t, Lox, bool> + use<'t> {
    token_when(!parts.is_strict, Kind::Star).or_not().map(|star| star.is_some())
}

/// A function from its head to the end of its body.
pub(super) fn function<'t>(
    parts: &Parts<'t>,
    head: Shared<'t, Head>,
    open_paren: &'static str,
) -> Shared<'t, FunctionId> {
    head.then(expect(Kind::LeftParen, open_paren))
        .then(parameters_rest(parts))
        .build(|((head, open), parameters), span, state| {
            state.function.is_generator = head.is_generator;
            let start = head.name.map_or(open.span, |name| state.ast[name].span);
            (head, parameters, start.to(span.after()))
        })
        .then_ignore(expect(Kind::LeftBrace, "'{' before function body"))
        .then(parts.block_rest.clone())
        .build(|((head, parameters, signature), body), span, state| {
            let span = signature.to(span.after());
            let function = new_function(state, parameters, body, signature, span);
            add(&mut state.ast.functions, Function { name: head.name, ..function })
        })
        .scoped(Lox::enter_function, Lox::leave_function)
        .boxed()
}

/// `a => b`, `(a, b) => c` or `() => { ... }`
pub(super) fn arrow<'t>(parts: &Parts<'t>) -> Shared<'t, ExprId> {
    let only = binder(parts, "a parameter name").build(|pattern, span, state| {
        let parameter = Parameter { pattern, default: None, is_rest: false, span };
        smallvec![add(&mut state.ast.parameters, parameter)]
    });
    let block = when(|ahead| !ahead.starts_map())
        .then(token(Kind::LeftBrace))
        .ignore_then(parts.block_rest.clone());
    let value = after_arrow(parts).build(|body, span, state| {
        let statement = match body {
            Body::Expr(value) => state.stmt(StmtKind::Return(Some(value)), span),
            Body::Block(block) => block,
        };
        state.ast.list([statement])
    });
    token(Kind::LeftParen)
        .ignore_then(parameters_rest(parts))
        .or(only)
        .build(|parameters, signature, _| (parameters, signature))
        .then_ignore(expect(Kind::Arrow, "'=>' after parameters"))
        .then(block.or(value))
        .build(|((parameters, signature), body), span, state| {
            let function = new_function(state, parameters, body, signature, span);
            add(&mut state.ast.functions, Function { is_arrow: true, ..function })
        })
        .scoped(Lox::enter_function, Lox::leave_function)
        .build(|function, span, state| state.expr(ExprKind::Function(function), span))
        .boxed()
}

/// What follows the `=>` of a function or an arm.
pub(super) fn after_arrow<'t>(parts: &Parts<'t>) -> Shared<'t, Body> {
    use Kind::*;
    let map = when(|ahead| ahead.starts_map()).ignore_then(parts.item.clone()).build(
        |map, span, state| {
            state.misuse(Misuse::MapAfterArrow(span));
            Body::Expr(map)
        },
    );
    let block = token(LeftBrace)
        .ignore_then(parts.block_rest.clone())
        .build(|body, span, state| Body::Block(state.stmt(StmtKind::Block(body), span)));
    let statement = Lox::token_if(|kind| matches!(kind, Print | Return | Throw | Break | Continue))
        .then(when(|ahead| ends_expression(ahead.kind(0))).or(parts.item.clone().ignored()))
        .build(|_, span, state| {
            state.misuse(Misuse::StatementAfterArrow(span));
            Body::Block(state.stmt(StmtKind::Error(None), span))
        });
    choice((map, block, statement, parts.item.clone().map(Body::Expr))).boxed()
}

/// `yield`, `yield value` or `yield* items`
pub(super) fn yielding<'t>(parts: &Parts<'t>) -> Shared<'t, ExprId> {
    keyword()
        .then(choice((
            token(Kind::Star).ignore_then(parts.item.clone()).map(ExprKind::YieldFrom),
            when(|ahead| ends_expression(ahead.kind(0))).to(ExprKind::Yield(None)),
            parts.item.clone().map(|value| ExprKind::Yield(Some(value))),
        )))
        .build(|(keyword, kind), span, state| state.expr_over(kind, keyword, span))
        .boxed()
}

pub(super) fn ends_expression(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Semicolon | Comma | Colon | Arrow | TemplateMiddle | TemplateTail)
        || kind.opener().is_some()
}

/// The parameters after a `(`, and the `)`.
fn parameters_rest<'t>(parts: &Parts<'t>) -> Shared<'t, Parameters> {
    let default = token_when(!parts.is_strict, Kind::Equal).ignore_then(parts.item.clone());
    let parameter = group((
        token(Kind::Ellipsis).or_not(),
        binder(parts, "a parameter name"),
        default.or_not(),
    ))
    .build(|(dots, pattern, default), span, state| {
        let parameter = Parameter { pattern, default, is_rest: dots.is_some(), span };
        add(&mut state.ast.parameters, parameter)
    });
    comma_separated(parameter, false, Kind::RightParen, "')' after parameters").boxed()
}

/// Finishes the function that is being parsed, and leaves it without a name.
fn new_function(
    state: &mut State<Lox>,
    parameters: Parameters,
    body: List<StmtId>,
    signature: Span,
    span: Span,
) -> Function {
    Function {
        name: None,
        parameters: state.ast.list(parameters),
        body,
        signature,
        span,
        height: state.function.height,
        is_generator: state.function.is_generator,
        is_arrow: false,
    }
}
