//! Operands, and the two Pratt parsers over them: one with the comma operator and one without.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::function::{Head, arrow, function, star, yielding};
use super::lookahead::{Ahead, Opening, when};
use super::matching::matching;
use super::{
    Parts, Shared, comma_separated, expect, finished, lazily, member_name, pattern, token,
    token_when,
};
use crate::pratt::rule::{Input, recovering, skip};
use crate::pratt::{Language, Rule, State, Table};
use crate::syntax::Dialect;
use crate::syntax::ast::{ExprId, ExprKind, List, StmtId};
use crate::syntax::build::{Lox, Suffix};
use crate::syntax::lexer::{number_value, string_value, template_value};
use crate::syntax::operators::{Occurring, full_table, item_table, strict_table, with_suffixes};
use crate::syntax::recovery::extent;
use crate::syntax::token::{Kind, Token};

type Exprs = SmallVec<[ExprId; 4]>;

/// Ties up the rules for expressions and patterns, which contain each other.
pub(super) fn parts<'t>(
    dialect: &Dialect,
    occurring: Occurring,
    block_rest: Shared<'t, List<StmtId>>,
) -> Parts<'t> {
    let mut tied = None;
    let expression = recursive(|expression| {
        let mut inner = None;
        let item = recursive(|item| {
            let (expression, item) = (expression.boxed(), item.boxed());
            let default = item.clone();
            let pattern = lazily(|| pattern::declaring(default));
            let parts = Parts { is_strict: dialect.strict, expression, item, block_rest, pattern };
            let [item, whole] = operations(&parts, dialect, occurring);
            inner = Some((parts, whole));
            item
        });
        let (parts, whole) = inner.expect("`recursive` runs its closure");
        tied = Some(Parts { item: item.boxed(), ..parts });
        whole
    });
    Parts { expression: expression.boxed(), ..tied.expect("`recursive` runs its closure") }
}

/// The rule for an expression with no bare comma, and the rule for a whole one.
fn operations<'t>(
    parts: &Parts<'t>,
    dialect: &Dialect,
    occurring: Occurring,
) -> [Shared<'t, ExprId>; 2] {
    let plain =
        Operands { compound: parts.lazily(compound), suffix: parts.lazily(suffix), special: None };
    if dialect.strict {
        let rule = pratt(&occurring.of(strict_table()), parts, plain);
        return [rule.clone(), rule];
    }
    let operands = Operands { special: Some(special(parts, plain.clone())), ..plain };
    [item_table, full_table].map(|table| {
        let (declared, operands) = (dialect.operators.clone(), operands.clone());
        parts.lazily(move |parts| pratt(&occurring.of(table(&declared)), parts, operands))
    })
}

/// What a Pratt parser needs beside its table.
#[derive(Clone)]
struct Operands<'t> {
    compound: Shared<'t, ExprId>,
    suffix: Shared<'t, Suffix>,
    special: Option<Special<'t>>,
}

fn pratt<'t>(table: &Table<Kind>, parts: &Parts<'t>, operands: Operands<'t>) -> Shared<'t, ExprId> {
    let Operands { compound, suffix, special } = operands;
    let plain = leaf().or(compound);
    let operand = custom(move |input: &mut Input<'t, '_, Lox>| {
        let Some((rules, opening)) =
            special.as_ref().and_then(|it| Some((it, Ahead::of(input).opening()?)))
        else {
            return input.parse(&plain);
        };
        input.parse(match opening {
            Opening::Arrow => &rules.arrow,
            Opening::Assignment => &rules.assignment,
            Opening::Match => &rules.matching,
            Opening::Yield => &rules.yielding,
        })
    });
    table.parser_with(operand, parts.expression.clone(), suffix).boxed()
}

/// The rule for each [`Opening`].
#[derive(Clone)]
struct Special<'t> {
    arrow: Shared<'t, ExprId>,
    assignment: Shared<'t, ExprId>,
    matching: Shared<'t, ExprId>,
    yielding: Shared<'t, ExprId>,
}

fn special<'t>(parts: &Parts<'t>, plain: Operands<'t>) -> Special<'t> {
    Special {
        arrow: parts.lazily(arrow),
        assignment: parts.lazily(|parts| assignment(parts, plain)),
        matching: parts.lazily(matching),
        yielding: parts.lazily(yielding),
    }
}

/// `[a, b.c] = value`
fn assignment<'t>(parts: &Parts<'t>, plain: Operands<'t>) -> Shared<'t, ExprId> {
    let target = pratt(&with_suffixes(Table::new()), parts, plain);
    pattern::assigning(parts.item.clone(), target)
        .then(expect(Kind::Equal, "'=' after the pattern"))
        .then(parts.item.clone())
        .build(|((pattern, equal), value), span, state| {
            state.expr_over(ExprKind::AssignPattern(pattern, value), equal.span, span)
        })
        .boxed()
}

/// An operand that is one token.
fn leaf<'t>() -> impl Rule<'t, Lox, ExprId> {
    use Kind::*;
    Lox::token_if(|kind| {
        matches!(kind, Name | Number | String | Template | This | True | False | Nil)
    })
    .map_with(|token, extra| leaf_expr(token, extra.state()))
}

pub(super) fn leaf_expr(Token { kind, span }: Token, state: &mut State<Lox>) -> ExprId {
    let (text, ast) = (state.source.slice(span), &mut state.language.ast);
    let kind = match kind {
        Kind::Name => ExprKind::Variable(state.ident(span)),
        Kind::This => ExprKind::This(state.implied_ident("this", span)),
        Kind::Number => ExprKind::Number(number_value(text)),
        Kind::String => ExprKind::String(ast.intern(&string_value(text))),
        Kind::True | Kind::False => ExprKind::Bool(kind == Kind::True),
        Kind::Nil => ExprKind::Nil,
        _ => ExprKind::String(ast.intern(&template_value(text, kind))),
    };
    state.expr(kind, span)
}

pub(super) fn literal<'t>() -> impl Rule<'t, Lox, ExprId> {
    Lox::token_if(Kind::is_literal).build(|token, _, state| leaf_expr(token, state))
}

/// A bare name as a key, which is a string.
pub(super) fn word_key<'t>() -> impl Rule<'t, Lox, ExprId> {
    Lox::token_if(Kind::is_member_name).build(|_, span, state| {
        let text = state.language.ast.intern(state.source.slice(span));
        state.expr(ExprKind::String(text), span)
    })
}

/// `Point`, or `shapes.Point` if there are modules.
pub(super) fn class_name<'t>(has_modules: bool, what: &'static str) -> Shared<'t, ExprId> {
    let member = token_when(has_modules, Kind::Dot).ignore_then(member_name(what));
    expect(Kind::Name, what)
        .build(|token, _, state| leaf_expr(token, state))
        .then(member.or_not())
        .build(|(first, member), _, state| match member {
            Some(member) => state.expr(ExprKind::Get(first, member), state.ast[member].span),
            None => first,
        })
        .boxed()
}

/// `...items`
fn spread<'t>(parts: &Parts<'t>) -> impl Rule<'t, Lox, ExprId> + use<'t> {
    token(Kind::Ellipsis)
        .then(parts.item.clone())
        .build(|(dots, items), _, state| state.expr(ExprKind::Spread(items), dots.span))
}

/// An operand of several tokens.
fn compound<'t>(parts: &Parts<'t>) -> Shared<'t, ExprId> {
    let (is_strict, expression) = (parts.is_strict, parts.expression.clone());
    let group = token(Kind::LeftParen)
        .ignore_then(expression.clone())
        .then_ignore(expect(Kind::RightParen, "')' after expression"))
        .map(ExprKind::Group);

    let super_method = token(Kind::Super)
        .then_ignore(expect(Kind::Dot, "'.' after 'super'"))
        .then(member_name("a superclass method name"))
        .build(|(keyword, method), _, state| ExprKind::Super {
            class: state.implied_ident("super", keyword.span),
            this: state.implied_ident("this", keyword.span),
            method,
        });

    let list = token(Kind::LeftBracket)
        .ignore_then(comma_separated(
            finished(spread(parts).or(parts.item.clone())),
            true,
            Kind::RightBracket,
            "']' after list items",
        ))
        .build(|items: Exprs, _, state| ExprKind::List(state.ast.list(items)));

    let map = token_when(!is_strict, Kind::LeftBrace)
        .ignore_then(comma_separated(
            finished(map_entry(parts)),
            true,
            Kind::RightBrace,
            "'}' after map entries",
        ))
        .build(|entries: Vec<[Option<ExprId>; 2]>, _, state| {
            ExprKind::Map(state.ast.list(entries.into_iter().flatten().flatten()))
        });

    let head = star(parts).map(|is_generator| Head { name: None, is_generator });
    let function = token_when(!is_strict, Kind::Fun)
        .ignore_then(function(parts, head.boxed(), "'(' after 'fun'"))
        .map(ExprKind::Function);

    let bracketed = group.or(list);
    let broken = skip(extent::of_brackets).to(ExprKind::Error);
    choice((recovering(bracketed, broken), super_method, map, function, template(expression)))
        .build(|kind, span, state| state.expr(kind, span))
        .boxed()
}

/// A key and a value, a name that is both, or a spread.
fn map_entry<'t>(parts: &Parts<'t>) -> impl Rule<'t, Lox, [Option<ExprId>; 2]> + use<'t> {
    let computed = token(Kind::LeftBracket)
        .ignore_then(parts.expression.clone())
        .then_ignore(expect(Kind::RightBracket, "']' after key"));
    let pair = choice((word_key(), literal(), computed))
        .required("a map key")
        .then_ignore(expect(Kind::Colon, "':' after map key"))
        .then(parts.item.clone());
    let shorthand = when(|ahead| {
        ahead.kind(0) == Kind::Name && matches!(ahead.kind(1), Kind::Comma | Kind::RightBrace)
    })
    .ignore_then(word_key())
    .build(|key, span, state| (key, leaf_expr(Token { kind: Kind::Name, span }, state)));
    spread(parts)
        .map(|spread| [Some(spread), None])
        .or(shorthand.or(pair).map(|(key, value)| [Some(key), Some(value)]))
}

fn template<'t>(expression: Shared<'t, ExprId>) -> impl Rule<'t, Lox, ExprKind> {
    let text = |kind| token(kind).build(|token, _, state| leaf_expr(token, state));
    let later_parts =
        text(Kind::TemplateMiddle).then(expression.clone()).repeated().collect::<Vec<_>>();
    group((
        text(Kind::TemplateHead),
        expression,
        later_parts,
        text(Kind::TemplateTail).required("'}' after the embedded expression"),
    ))
    .build(|(head, first, later, tail), _, state| {
        let later = later.into_iter().flat_map(<[ExprId; 2]>::from);
        ExprKind::Template(state.ast.list([head, first].into_iter().chain(later).chain([tail])))
    })
}

/// What follows an operand in a call or a property access.
fn suffix<'t>(parts: &Parts<'t>) -> Shared<'t, Suffix> {
    let member =
        token(Kind::Dot).ignore_then(member_name("a property name after '.'")).map(Suffix::Member);
    let index = token(Kind::LeftBracket)
        .ignore_then(parts.expression.clone())
        .then_ignore(expect(Kind::RightBracket, "']' after index"));
    let optional = token(Kind::QuestionDot).ignore_then(
        index.map(Suffix::Index).or(member_name("a property name after '?.'").map(Suffix::Member)),
    );
    let arguments = token(Kind::LeftParen).ignore_then(comma_separated(
        spread(parts).or(parts.item.clone()),
        !parts.is_strict,
        Kind::RightParen,
        "')' after arguments",
    ));
    let broken = skip::<Lox>(extent::of_brackets)
        .build(|_, span, state| Exprs::from_elem(state.expr(ExprKind::Error, span), 1));
    let call = recovering(arguments, broken)
        .build(|arguments, _, state| Suffix::Arguments(state.ast.list(arguments)));
    choice((member, optional, call)).boxed()
}
