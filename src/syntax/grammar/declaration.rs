//! Declarations, and the lists that they stand in: blocks and class bodies. These are where
//! chumsky's recovery resumes after text that no small repair could mend.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::expression::leaf_expr;
use super::{
    Parts, Shared, comma_separated, expect, finished, member_name, name, token, token_when,
};
use crate::pratt::rule::{missing, recovering, skip};
use crate::pratt::{Language, Rule};
use crate::syntax::ast::{
    Class, ExprKind, Function, FunctionId, IdentId, List, StmtId, StmtKind, add,
};
use crate::syntax::build::Lox;
use crate::syntax::operators::{Position, declared_form};
use crate::syntax::recovery::extent;
use crate::syntax::token::Kind;

pub(super) fn declaration<'t>(
    parts: &Parts<'t>,
    statement: Shared<'t, StmtId>,
) -> Shared<'t, StmtId> {
    let fun = token(Kind::Fun)
        .then(token_when(!parts.is_strict, Kind::LeftParen).not())
        .ignore_then(function(
            name("a function name").map(Some),
            "'(' after function name",
            parts.block_rest.clone(),
        ))
        .build(|function, _, state| {
            StmtKind::Fun(state.ast[function].name.expect("the rule requires a name"), function)
        });

    let methods = class_body_rest(parts.block_rest.clone());
    let member =
        token_when(!parts.is_strict, Kind::Dot).ignore_then(member_name("a superclass name"));
    let superclass = token(Kind::Less)
        .ignore_then(
            expect(Kind::Name, "a superclass name")
                .build(|token, _, state| leaf_expr(token, state)),
        )
        .then(member.or_not())
        .build(|(first, member), _, state| match member {
            Some(member) => state.expr(ExprKind::Get(first, member), state.ast[member].span),
            None => first,
        });
    let class = token(Kind::Class)
        .ignore_then(name("a class name"))
        .then(superclass.or_not())
        .then_ignore(expect(Kind::LeftBrace, "'{' before class body"))
        .then(methods.clone())
        .build(|((name, superclass), methods), _, state| {
            StmtKind::Class(add(&mut state.ast.classes, Class { name, superclass, methods }))
        });

    let import = token(Kind::Import)
        .ignore_then(
            expect(Kind::String, "a quoted path after 'import'")
                .build(|token, _, state| leaf_expr(token, state)),
        )
        .then_ignore(expect(Kind::As, "'as' after the path"))
        .then(name("a module name"))
        .then_ignore(expect(Kind::Semicolon, "';' after import"))
        .map(|(path, name)| StmtKind::Import { path, name });

    let operator = Lox::token_if(Kind::is_fixity)
        .then_ignore(expect(Kind::Number, "a level from 21 to 159"))
        .then(expect(Kind::Symbol, "an operator symbol"))
        .then_ignore(expect(Kind::Equal, "'=' after the operator's symbol"))
        .then(parts.item.clone())
        .then_ignore(expect(Kind::Semicolon, "';' after operator declaration"))
        .build(|((keyword, symbol), value), _, state| {
            let name = state.operator_ident(Position::of(declared_form(keyword.kind)), symbol.span);
            StmtKind::Operator { name, value }
        });

    let starts_here = Lox::token_if(|kind| {
        matches!(kind, Kind::Fun | Kind::Class | Kind::Import) || kind.is_fixity()
    });
    let other = choice((fun, class, import, operator))
        .build(|kind, span, state| state.stmt(kind, span))
        .nested();
    let sound = choice((var(parts), starts_here.rewind().ignore_then(other.boxed()), statement));

    // What a broken header opens is still worth checking.
    let class_body =
        skip(extent::of_class_header).then(token(Kind::LeftBrace)).then(methods.nested());
    let block = token(Kind::LeftBrace)
        .ignore_then(parts.block_rest.clone().nested())
        .build(|statements, span, state| state.stmt(StmtKind::Block(statements), span));
    let broken = choice((
        class_body.map(|_| None),
        skip(extent::of_header).ignore_then(block.map(Some)),
        skip(extent::of_statement).to(None),
    ));
    finished(recovering(
        sound,
        broken.build(|block, span, state| state.stmt(StmtKind::Error(block), span)).boxed(),
    ))
    .boxed()
}

/// `var a = 1, b;`
pub(super) fn var<'t>(parts: &Parts<'t>) -> Shared<'t, StmtId> {
    let one = name("a variable name")
        .then(token(Kind::Equal).ignore_then(parts.item.clone()).or_not())
        .build(|(name, value), span, _| (StmtKind::Var(name, value), span));
    token(Kind::Var)
        .ignore_then(
            one.separated_by(token_when(!parts.is_strict, Kind::Comma))
                .collect::<SmallVec<[_; 1]>>(),
        )
        .then_ignore(expect(Kind::Semicolon, "';' after variable declaration"))
        .build(|all, span, state| match all[..] {
            [(only, _)] => state.stmt(only, span),
            _ => {
                let all: Vec<StmtId> =
                    all.iter().map(|&(kind, span)| state.stmt(kind, span)).collect();
                let all = state.ast.list(all);
                state.stmt(StmtKind::Vars(all), span)
            }
        })
        .boxed()
}

/// A function from its name, if it has one, to the end of its body.
pub(super) fn function<'t>(
    own_name: impl Rule<'t, Lox, Option<IdentId>>,
    open_paren: &'static str,
    block_rest: Shared<'t, List<StmtId>>,
) -> Shared<'t, FunctionId> {
    let parameters =
        comma_separated(name("a parameter name"), false, Kind::RightParen, "')' after parameters");
    own_name
        .then_ignore(expect(Kind::LeftParen, open_paren))
        .then(parameters)
        .build(|(name, parameters): (_, SmallVec<[IdentId; 4]>), signature, state| {
            (name, state.ast.list(parameters), signature)
        })
        .then_ignore(expect(Kind::LeftBrace, "'{' before function body"))
        .then(block_rest)
        .build(|((name, parameters, signature), body), span, state| {
            add(&mut state.ast.functions, Function { name, parameters, body, signature, span })
        })
        .boxed()
}

/// The statements after a `{`, and the `}`.
pub(super) fn block_rest<'t>(
    declaration: impl Rule<'t, Lox, StmtId>,
) -> impl Rule<'t, Lox, List<StmtId>> {
    until_closing_brace(declaration, "'}' after block")
        .build(|statements, _, state| state.ast.list(statements))
}

fn class_body_rest<'t>(block_rest: Shared<'t, List<StmtId>>) -> Shared<'t, List<FunctionId>> {
    let method = function(
        member_name("a method name").map(Some),
        "'(' after function name",
        block_rest.clone(),
    );
    let body = token(Kind::LeftBrace).then(block_rest);
    let broken =
        skip(extent::of_header).then(body).map(|_| None).or(skip(extent::of_statement).to(None));
    until_closing_brace(finished(recovering(method.map(Some), broken)), "'}' after class body")
        .build(|methods, _, state| state.ast.list(methods.into_iter().flatten()))
        .boxed()
}

fn until_closing_brace<'t, O: 't>(
    member: impl Rule<'t, Lox, O>,
    what: &'static str,
) -> impl Rule<'t, Lox, SmallVec<[O; 8]>> {
    // If the input ends first, the members so far are kept.
    let close = recovering(
        token(Kind::RightBrace).ignored().or(missing(what)),
        skip(extent::of_nothing_at_end).ignored(),
    );
    more_members().ignore_then(member).repeated().collect().then_ignore(close)
}

fn more_members<'t>() -> impl Rule<'t, Lox, ()> {
    Lox::token_if(|kind| kind != Kind::RightBrace).rewind().ignored()
}
