//! The operator table, and the operands.

use coho::pratt::prelude::*;

use super::language::{
    Js, Suffix, definition, head, in_new_scope, keyword, keyword_if, leaf, value,
};
use super::lexer::{Kind, NAME, NUMBER, STRING, is_word};
use super::literal::constant;
use super::tree::{Arity, Id, Node};

fn table() -> Table<Kind> {
    Table::new()
        .right(10, ["=", "+=", "-="])
        // Not `ternary`, whose last part would stop at an `=`: here it is a whole expression.
        .suffix(20, ["?"])
        .right(30, ["&&", "||"])
        .right(40, ["===", "!==", "<", "<=", ">", ">=", "==", "!="])
        .left(50, ["+", "-"])
        .left(60, ["*", "/"])
        .prefix(70, ["!", "-", "typeof"])
        .suffix(80, [".", "("])
        .bracketed(80, "[", "]", "']' after the index")
}

/// `braces` parses the statements of a function's body, with their braces.
pub fn expression<'t>(braces: impl Rule<'t, Js, Id>) -> impl Rule<'t, Js, Id> {
    recursive(|whole| {
        let operand = choice((word_or_literal(), compound(whole.clone()), function(braces)));
        table().parser_with(operand.boxed(), whole.clone(), suffix(whole).boxed())
    })
}

fn word_or_literal<'t>() -> impl Rule<'t, Js, Id> {
    choice((
        Js::token(NAME).build(|name, _, js| leaf(js, name, Arity::Name)),
        Js::token(NUMBER).or(Js::token(STRING)).build(|it, _, js| leaf(js, it, Arity::Literal)),
        keyword("this").build(|this, _, js| leaf(js, this, Arity::This)),
        keyword_if(|kind| constant(kind).is_some()).build(|Token { kind, .. }, span, js| {
            let value = constant(kind).unwrap_or_default().to_owned();
            js.tree.add(Node { value, ..Node::new(kind, Arity::Literal, span, []) })
        }),
    ))
}

/// Parentheses, an array or an object.
fn compound<'t>(whole: impl Rule<'t, Js, Id>) -> impl Rule<'t, Js, Id> {
    let group = whole.clone().between("(", ")", "')'").build(|inner, span, js| {
        js.tree.expression(inner).span = span;
        inner
    });
    let key = Js::token_if(|kind| is_word(kind) || kind == NUMBER || kind == STRING)
        .required("a key: a name, a string or a number")
        .build(|key, _, js| value(js, key));
    let property = key.then_ignore(Js::expect(":", "':' after the key")).then(whole.clone());
    let property = property.build(|(key, value), _, js| {
        js.tree.expression(value).key = Some(key);
        value
    });
    let array = whole.list(["[", ",", "]"], "',' or ']'").map(|items| ("[", items));
    let object = property.list(["{", ",", "}"], "',' or '}'").map(|items| ("{", items));
    group.or(array.or(object).build(|(bracket, items), span, js| {
        let items = js.tree.list(items);
        js.tree.add(Node::new(bracket, Arity::Unary, span, [items]))
    }))
}

/// Its name, its parameters and its body share one scope.
fn function<'t>(braces: impl Rule<'t, Js, Id>) -> impl Rule<'t, Js, Id> {
    let parameters = definition().required("a parameter name").list(["(", ",", ")"], "',' or ')'");
    let body = braces.required("'{' before the function's body");
    let rest = group((definition().or_not(), head(parameters, Vec::new), body));
    keyword("function").ignore_then(in_new_scope(rest)).build(
        |(name, parameters, body), span, js| {
            let name = name.map(|name| js.tree.expression(name).value.clone());
            let children = [js.tree.list(parameters), body];
            js.tree.add(Node { name, ..Node::new("function", Arity::Function, span, children) })
        },
    )
}

fn suffix<'t>(whole: impl Rule<'t, Js, Id>) -> impl Rule<'t, Js, Suffix> {
    let property = Js::token_if(is_word).required("a property name");
    let member = property.build(|name, _, js| Suffix::Member(leaf(js, name, Arity::Literal)));
    let choices = whole.clone().between("?", ":", "':'").then(whole.clone());
    choice((
        Js::token(".").ignore_then(member),
        whole.list(["(", ",", ")"], "',' or ')'").map(Suffix::Arguments),
        choices.map(|(a, b)| Suffix::Choices(a, b)),
    ))
}
