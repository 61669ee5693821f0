//! Operands, and the two Pratt parsers over them: one with the comma operator and one without.

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::declaration::function;
use super::{Shared, comma_separated, expect, finished, member_name, token, token_when};
use crate::pratt::rule::{recovering, skip};
use crate::pratt::{Language, Rule, State};
use crate::syntax::Dialect;
use crate::syntax::ast::{ExprId, ExprKind, List, StmtId};
use crate::syntax::build::{Lox, Suffix};
use crate::syntax::lexer::{number_value, string_value, template_value};
use crate::syntax::operators::{full_table, item_table};
use crate::syntax::recovery::extent;
use crate::syntax::token::{Kind, Token};

type Exprs = SmallVec<[ExprId; 4]>;

/// The rule for a whole expression, and the rule for one with no bare comma.
pub(super) fn expressions<'t>(
    dialect: &Dialect,
    block_rest: Shared<'t, List<StmtId>>,
) -> (Shared<'t, ExprId>, Shared<'t, ExprId>) {
    let is_strict = dialect.strict;
    let pratt = |has_comma: bool, expression: Shared<'t, ExprId>, item: Shared<'t, ExprId>| {
        let table =
            if has_comma { full_table(&dialect.operators) } else { item_table(&dialect.operators) };
        let compound = compound(is_strict, expression.clone(), item.clone(), block_rest.clone());
        table.parser_with(leaf().or(compound), expression, suffix(is_strict, item))
    };
    let mut item_rule = None;
    let expression = recursive(|expression| {
        let expression = expression.boxed();
        let item = recursive(|item| pratt(false, expression.clone(), item.boxed())).boxed();
        pratt(!is_strict, expression, item_rule.insert(item).clone())
    });
    (expression.boxed(), item_rule.expect("`recursive` runs its closure"))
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

/// An operand of several tokens.
fn compound<'t>(
    is_strict: bool,
    expression: Shared<'t, ExprId>,
    item: Shared<'t, ExprId>,
    block_rest: Shared<'t, List<StmtId>>,
) -> Shared<'t, ExprId> {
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
            finished(item.clone()),
            true,
            Kind::RightBracket,
            "']' after list items",
        ))
        .build(|items: Exprs, _, state| ExprKind::List(state.ast.list(items)));

    let map = token_when(!is_strict, Kind::LeftBrace)
        .ignore_then(comma_separated(
            finished(map_entry(expression.clone(), item)),
            true,
            Kind::RightBrace,
            "'}' after map entries",
        ))
        .build(|entries: Vec<[ExprId; 2]>, _, state| {
            ExprKind::Map(state.ast.list(entries.into_iter().flatten()))
        });

    let function = token_when(!is_strict, Kind::Fun)
        .ignore_then(function(empty().to(None), "'(' after 'fun'", block_rest))
        .map(ExprKind::Function);

    let bracketed = group.or(list);
    let broken = skip(extent::of_brackets).to(ExprKind::Error);
    choice((recovering(bracketed, broken), super_method, map, function, template(expression)))
        .build(|kind, span, state| state.expr(kind, span))
        .boxed()
}

fn map_entry<'t>(
    expression: Shared<'t, ExprId>,
    item: Shared<'t, ExprId>,
) -> impl Rule<'t, Lox, [ExprId; 2]> {
    let word = Lox::token_if(Kind::is_member_name).build(|_, span, state| {
        let text = state.language.ast.intern(state.source.slice(span));
        state.expr(ExprKind::String(text), span)
    });
    let literal = Lox::token_if(|kind| {
        matches!(
            kind,
            Kind::String | Kind::Template | Kind::Number | Kind::True | Kind::False | Kind::Nil
        )
    })
    .build(|token, _, state| leaf_expr(token, state));
    let computed = token(Kind::LeftBracket)
        .ignore_then(expression)
        .then_ignore(expect(Kind::RightBracket, "']' after key"));
    choice((word, literal, computed))
        .required("a map key")
        .then_ignore(expect(Kind::Colon, "':' after map key"))
        .then(item)
        .map(<[ExprId; 2]>::from)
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
fn suffix<'t>(is_strict: bool, item: Shared<'t, ExprId>) -> Shared<'t, Suffix> {
    let member =
        token(Kind::Dot).ignore_then(member_name("a property name after '.'")).map(Suffix::Member);
    let arguments = token(Kind::LeftParen).ignore_then(comma_separated(
        item,
        !is_strict,
        Kind::RightParen,
        "')' after arguments",
    ));
    let broken = skip::<Lox>(extent::of_brackets)
        .build(|_, span, state| Exprs::from_elem(state.expr(ExprKind::Error, span), 1));
    let call = recovering(arguments, broken)
        .build(|arguments, _, state| Suffix::Arguments(state.ast.list(arguments)));
    member.or(call).boxed()
}
