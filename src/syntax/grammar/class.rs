//! The members of a class.

use chumsky::prelude::*;

use super::declaration::until_closing_brace;
use super::function::{Head, function, star};
use super::{Parts, Shared, expect, finished, keyword, member_name, token};
use crate::pratt::rule::{recovering, skip};
use crate::pratt::{Language, Rule, State};
use crate::source::Span;
use crate::syntax::ast::{
    BinaryOp, FunctionId, IdentId, List, Member, MemberId, MemberKind, Overload, add,
};
use crate::syntax::build::Lox;
use crate::syntax::misuse::Misuse;
use crate::syntax::recovery::extent;
use crate::syntax::token::Kind;

/// The members after a `{`, and the `}`.
pub(super) fn body_rest<'t>(parts: &Parts<'t>) -> Shared<'t, List<MemberId>> {
    let body = token(Kind::LeftBrace).then(parts.block_rest.clone());
    let broken =
        skip(extent::of_header).then(body).map(|_| None).or(skip(extent::of_statement).to(None));
    until_closing_brace(
        finished(recovering(member(parts).map(Some), broken)),
        "'}' after class body",
    )
    .build(|members, _, state| state.ast.list(members.into_iter().flatten()))
    .boxed()
}

/// `static`, `get`, `set` and `operator` are names where a `(` follows.
fn member<'t>(parts: &Parts<'t>) -> Shared<'t, MemberId> {
    let head = star(parts)
        .then(member_name("a method name"))
        .map(|(is_generator, name)| Head { name: Some(name), is_generator });
    let method = function(parts, head.boxed(), "'(' after function name");
    let before_name = |word: &'static str| {
        parts
            .when(move |ahead| {
                ahead.is_word(0, word)
                    && (ahead.kind(1).is_member_name() || ahead.kind(1) == Kind::Star)
            })
            .ignore_then(keyword())
    };
    let special = choice((
        before_name("get").ignore_then(method.clone()).map(MemberKind::Getter),
        before_name("set").ignore_then(method.clone()).map(MemberKind::Setter),
        operator(parts),
    ))
    .boxed();

    let field = parts
        .when(|ahead| matches!(ahead.kind(1), Kind::Equal | Kind::Semicolon))
        .ignore_then(member_name("a field name"))
        .then(token(Kind::Equal).ignore_then(parts.item.clone()).or_not())
        .then_ignore(expect(Kind::Semicolon, "';' after static field"))
        .map(|(name, value)| (MemberKind::StaticField(value), Some(name)));
    let static_special = special.clone().build(|kind, span, state| {
        state.misuse(Misuse::StaticSpecial(span));
        kind
    });
    let static_method = static_special.or(method.clone().map(MemberKind::StaticMethod));
    let unnamed = |kind| (kind, None);
    before_name("static")
        .ignore_then(field.or(static_method.map(unnamed)))
        .or(special.or(method.map(MemberKind::Method)).map(unnamed))
        .build(|(kind, name): (MemberKind, Option<IdentId>), span, state| {
            let name = name.or_else(|| state.ast[kind.function()?].name);
            let name = name.expect("the rules require a name");
            add(&mut state.ast.members, Member { kind, name, span })
        })
        .boxed()
}

/// `operator +(other) { ... }`. A generator's `*` stands before the keyword or before `iter`.
fn operator<'t>(parts: &Parts<'t>) -> Shared<'t, MemberKind> {
    use Kind::*;
    let starts = parts.when(|ahead| {
        let at = usize::from(ahead.kind(0) == Star);
        ahead.is_word(at, "operator")
            && !matches!(ahead.kind(at + 1), LeftParen | Semicolon | Equal)
    });
    let inner_star = parts.when(|ahead| ahead.kind(1) == Name).then(token(Star)).or_not();
    let brackets =
        token(LeftBracket).then(expect(RightBracket, "']' after '['")).then(token(Equal).or_not());
    let one_token = Lox::token_if(|kind| !kind.is_opener() && !kind.parts_statements());
    let symbol = brackets
        .map(|(_, equal)| Some(if equal.is_some() { "[]=" } else { "[]" }))
        .or(one_token.to(None))
        .required("an operator")
        .build(|spelling, span, state| {
            let name = format!("operator {}", spelling.unwrap_or(state.source.slice(span)));
            state.implied_ident(&name, span)
        });
    let head =
        group((star(parts), keyword(), inner_star, symbol)).map(|(outer, _, inner, name)| Head {
            name: Some(name),
            is_generator: outer || inner.is_some(),
        });
    starts
        .ignore_then(function(parts, head.boxed(), "'(' after the operator"))
        .build(overload)
        .boxed()
}

fn overload(function: FunctionId, _: Span, state: &mut State<Lox>) -> MemberKind {
    let name = state.ast[function].name.expect("the rule requires a name");
    let overload = match state.ast.name(name).trim_start_matches("operator ") {
        "-" if state.ast[function].parameters.len() == 0 => Overload::Negate,
        "+" => Overload::Binary(BinaryOp::Add),
        "-" => Overload::Binary(BinaryOp::Subtract),
        "*" => Overload::Binary(BinaryOp::Multiply),
        "/" => Overload::Binary(BinaryOp::Divide),
        "%" => Overload::Binary(BinaryOp::Remainder),
        "**" => Overload::Binary(BinaryOp::Power),
        "==" => Overload::Binary(BinaryOp::Equal),
        "<" => Overload::Binary(BinaryOp::Less),
        "[]" => Overload::Index,
        "[]=" => Overload::SetIndex,
        "str" => Overload::Str,
        "iter" => Overload::Iter,
        _ => {
            state.misuse(Misuse::NoSuchOperator(state.ast[name].span));
            return MemberKind::Method(function);
        }
    };
    MemberKind::Operator(overload, function)
}
