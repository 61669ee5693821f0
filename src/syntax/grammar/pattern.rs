//! Patterns. One grammar serves those that declare and those that assign: only their leaves differ.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::expression::{class_name, leaf_expr, literal, word_key};
use super::lookahead::when;
use super::{Parts, Shared, comma_separated, expect, name, token};
use crate::pratt::{Rule, State};
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, Field, FieldId, PatternId, PatternKind, add};
use crate::syntax::build::Lox;
use crate::syntax::lexer::number_value;
use crate::syntax::misuse::Misuse;
use crate::syntax::token::{Kind, Token};

/// What a pattern makes of the name at a span.
type Naming = fn(Span, &mut State<Lox>) -> PatternKind;

/// A pattern whose names are new variables.
pub(super) fn declaring<'t>(item: Shared<'t, ExprId>) -> Shared<'t, PatternId> {
    let bind: Naming = |span, state| PatternKind::Bind(state.ident(span));
    pattern(item, token(Kind::Name).build(move |_, span, state| bind(span, state)).boxed(), bind)
}

/// A pattern that assigns to what `target` parses.
pub(super) fn assigning<'t>(
    item: Shared<'t, ExprId>,
    target: impl Rule<'t, Lox, ExprId>,
) -> Shared<'t, PatternId> {
    let starts = when(|ahead| matches!(ahead.kind(0), Kind::Name | Kind::This | Kind::LeftParen));
    let target = starts.ignore_then(target).build(|target, span, state| {
        if !state.ast[target].is_target() {
            state.misuse(Misuse::NotATarget(span));
        }
        PatternKind::Target(target)
    });
    pattern(item, target.boxed(), |span, state| {
        PatternKind::Target(leaf_expr(Token::new(Kind::Name, span), state))
    })
}

/// A parameter or a loop's variable. A whole name is an ordinary one there, even if it is `_`.
pub(super) fn binder<'t>(
    parts: &Parts<'t>,
    what: &'static str,
) -> impl Rule<'t, Lox, PatternId> + use<'t> {
    let plain = name(what).build(|name, span, state| state.pattern(PatternKind::Bind(name), span));
    let starts = parts.when(|ahead| {
        ahead.kind(0) == Kind::LeftBracket
            || ahead.has_record(0)
            || ahead.class_pattern(0).is_some()
    });
    starts.ignore_then(parts.pattern.clone()).or(plain)
}

fn pattern<'t>(
    item: Shared<'t, ExprId>,
    leaf: Shared<'t, PatternKind>,
    naming: Naming,
) -> Shared<'t, PatternId> {
    let default = token(Kind::Equal).ignore_then(item).boxed();
    recursive(|pattern| {
        let pattern = pattern.boxed();
        let is_wildcard = when(|ahead| {
            ahead.is_word(0, "_") && !matches!(ahead.kind(1), Kind::Dot | Kind::LeftBracket)
        });
        let negative = token(Kind::Minus)
            .ignore_then(expect(Kind::Number, "a number after '-'"))
            .build(|digits, span, state| {
                state.expr(ExprKind::Number(-number_value(state.source.slice(digits.span))), span)
            });
        choice((
            list(pattern.clone(), default.clone()),
            record(pattern, default, naming),
            is_wildcard.then(token(Kind::Name)).to(PatternKind::Wildcard),
            literal().or(negative).map(PatternKind::Literal),
            leaf,
        ))
        .required("a pattern")
        .build(|kind, span, state| state.pattern(kind, span))
        .nested()
    })
    .boxed()
}

fn list<'t>(
    pattern: Shared<'t, PatternId>,
    default: Shared<'t, ExprId>,
) -> Shared<'t, PatternKind> {
    let is_bare = when(|ahead| matches!(ahead.kind(0), Kind::Comma | Kind::RightBracket));
    let rest = token(Kind::Ellipsis)
        .ignore_then(is_bare.to(None).or(pattern.clone().map(Some)))
        .build(|inner, span, state| {
            let inner = inner.unwrap_or_else(|| state.pattern(PatternKind::Wildcard, span.after()));
            state.pattern(PatternKind::Rest(inner), span)
        });
    let default = default.build(|_, span, state| state.misuse(Misuse::DefaultInList(span)));
    let item = rest.or(pattern).then_ignore(default.or_not());
    token(Kind::LeftBracket)
        .ignore_then(comma_separated(item, true, Kind::RightBracket, "']' after list pattern"))
        .build(|items: SmallVec<[PatternId; 4]>, _, state| PatternKind::List(state.ast.list(items)))
        .boxed()
}

fn record<'t>(
    pattern: Shared<'t, PatternId>,
    default: Shared<'t, ExprId>,
    naming: Naming,
) -> Shared<'t, PatternKind> {
    let named = || word_key().build(|key, span, state| (key, Some(state.ident(span))));
    let shorthand = when(|ahead| ahead.kind(0) == Kind::Name && ahead.kind(1) != Kind::Colon)
        .ignore_then(named())
        .build(move |key, span, state| {
            let is_wildcard = state.source.slice(span) == "_";
            let kind = if is_wildcard { PatternKind::Wildcard } else { naming(span, state) };
            (key, state.pattern(kind, span))
        });
    let in_full = named()
        .or(literal().map(|key| (key, None)))
        .required("a key")
        .then_ignore(expect(Kind::Colon, "':' after key"))
        .then(pattern);
    let field = shorthand.or(in_full).then(default.or_not()).build(
        |(((key, name), pattern), default), _, state| {
            Some(add(&mut state.ast.fields, Field { key, name, pattern, default }))
        },
    );
    let rest = token(Kind::Ellipsis).then(token(Kind::Name).or_not()).build(|_, span, state| {
        state.misuse(Misuse::RestInRecord(span));
        None
    });
    let class = when(|ahead| ahead.class_pattern(0).is_some())
        .ignore_then(class_name(true, "a class name"));
    class
        .or_not()
        .then_ignore(token(Kind::LeftBrace))
        .then(comma_separated(
            rest.or(field),
            true,
            Kind::RightBrace,
            "'}' after the pattern's keys",
        ))
        .build(|(class, fields): (_, Vec<Option<FieldId>>), _, state| PatternKind::Record {
            class,
            fields: state.ast.list(fields.into_iter().flatten()),
        })
        .boxed()
}
