//! Declarations, and the lists that they stand in: blocks and class bodies. These are where
//! chumsky's recovery resumes after text that no small repair could mend.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::expression::{class_name, leaf_expr};
use super::function::{Head, function, star};
use super::{Parts, Shared, class, expect, finished, name, token, token_when};
use crate::pratt::rule::{missing, recovering, skip};
use crate::pratt::{Language, Rule};
use crate::syntax::ast::{Class, List, StmtId, StmtKind, add};
use crate::syntax::build::Lox;
use crate::syntax::operators::{Position, declared_form};
use crate::syntax::recovery::extent;
use crate::syntax::token::Kind;

pub(super) fn declaration<'t>(
    parts: &Parts<'t>,
    statement: Shared<'t, StmtId>,
) -> Shared<'t, StmtId> {
    let starts_named = Lox::token_if(|kind| {
        matches!(kind, Kind::Fun | Kind::Class | Kind::Import) || kind.is_fixity()
    });
    let sound = choice((
        token(Kind::Var).rewind().ignore_then(parts.lazily(var)),
        starts_named.rewind().ignore_then(parts.lazily(named)),
        statement,
    ));
    finished(recovering(sound, parts.lazily(broken))).boxed()
}

/// A function, a class, an import or an operator.
fn named<'t>(parts: &Parts<'t>) -> Shared<'t, StmtId> {
    let has_no_name =
        parts.when(|ahead| ahead.kind(usize::from(ahead.kind(0) == Kind::Star)) == Kind::LeftParen);
    let head = star(parts)
        .then(name("a function name"))
        .map(|(is_generator, name)| Head { name: Some(name), is_generator });
    let fun = token(Kind::Fun)
        .then(has_no_name.not())
        .ignore_then(function(parts, head.boxed(), "'(' after function name"))
        .build(|function, _, state| {
            StmtKind::Fun(state.ast[function].name.expect("the rule requires a name"), function)
        });

    let superclass =
        token(Kind::Less).ignore_then(class_name(!parts.is_strict, "a superclass name"));
    let class = token(Kind::Class)
        .ignore_then(name("a class name"))
        .then(superclass.or_not())
        .then_ignore(expect(Kind::LeftBrace, "'{' before class body"))
        .then(parts.lazily(class::body_rest))
        .build(|((name, superclass), members), _, state| {
            StmtKind::Class(add(&mut state.ast.classes, Class { name, superclass, members }))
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

    choice((fun, class, import, operator))
        .build(|kind, span, state| state.stmt(kind, span))
        .nested()
        .boxed()
}

/// Skips a declaration that has failed. What a broken header opens is still worth checking.
fn broken<'t>(parts: &Parts<'t>) -> Shared<'t, StmtId> {
    let members = parts.lazily(class::body_rest);
    let class_body =
        skip(extent::of_class_header).then(token(Kind::LeftBrace)).then(members.nested());
    let block = token(Kind::LeftBrace)
        .ignore_then(parts.block_rest.clone().nested())
        .build(|statements, span, state| state.stmt(StmtKind::Block(statements), span));
    choice((
        class_body.map(|_| None),
        skip(extent::of_header).ignore_then(block.map(Some)),
        skip(extent::of_statement).to(None),
    ))
    .build(|block, span, state| state.stmt(StmtKind::Error(block), span))
    .boxed()
}

/// `var a = 1, b, [c, d] = e;`
pub(super) fn var<'t>(parts: &Parts<'t>) -> Shared<'t, StmtId> {
    let plain = name("a variable name")
        .then(token(Kind::Equal).ignore_then(parts.item.clone()).or_not())
        .map(|(name, value)| StmtKind::Var(name, value));
    let starts_pattern = parts.when(|ahead| {
        matches!(ahead.kind(0), Kind::LeftBracket | Kind::LeftBrace)
            || ahead.class_pattern(0).is_some()
    });
    let destructure = starts_pattern
        .ignore_then(parts.pattern.clone())
        .then_ignore(expect(Kind::Equal, "'=' after the pattern"))
        .then(parts.item.clone())
        .map(|(pattern, value)| StmtKind::Destructure(pattern, value));
    let one = destructure.or(plain).build(|kind, span, _| (kind, span));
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

/// The statements after a `{`, and the `}`.
pub(super) fn block_rest<'t>(
    declaration: impl Rule<'t, Lox, StmtId>,
) -> impl Rule<'t, Lox, List<StmtId>> {
    until_closing_brace(declaration, "'}' after block")
        .build(|statements, _, state| state.ast.list(statements))
}

pub(super) fn until_closing_brace<'t, O: 't>(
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
