//! Statements, which are where the parser picks itself up after an error.

use coho::pratt::prelude::*;

use super::expression::expression;
use super::language::{Js, definition, head, in_new_scope, keyword};
use super::lexer::is_word;
use super::tree::{Arity, Id, Node};

struct Statement {
    tree: Id,
    span: Span,
    /// Whether it is a `break` or a `return`.
    is_jump: bool,
}

pub fn program<'t>() -> impl Rule<'t, Js, Id> {
    // A statement is `None` if it was broken, and skipped.
    let statement = recursive(|statement| {
        let braces = statement.clone().until(["}"]).build(list).between("{", "}", "'}'").boxed();
        let expression = expression(braces.clone()).boxed();
        let block = in_new_scope(braces).nested().boxed();
        let body = block.clone().or(bare_body(statement)).required("a block in braces");
        let jump = jump(expression.clone()).map(|tree| (tree, true));
        let other = choice((
            block,
            var(expression.clone()).boxed(),
            if_or_while(expression.clone(), body).boxed(),
            expression_statement(expression),
        ));
        jump.or(other.map(|tree| (tree, false)))
            .build(|(tree, is_jump), span, _| Some(Statement { tree, span, is_jump }))
            .recover(";", ["{", "}"], || None)
    });
    statement.until([]).build(list)
}

fn list(statements: Vec<Option<Statement>>, _: Span, js: &mut State<Js>) -> Id {
    for pair in statements.windows(2) {
        if let [Some(jump @ Statement { is_jump: true, .. }), Some(next)] = pair {
            let error = Diagnostic::error("Unreachable statement.")
                .at(js.source(), next.span, "this can never run")
                .at(js.source(), jump.span, "because it comes after this");
            js.report(error);
        }
    }
    js.tree.statements(statements.into_iter().flatten().map(|statement| statement.tree))
}

/// A body without braces is an error, but parsing it keeps an `else` after it in its place.
fn bare_body<'t>(statement: impl Rule<'t, Js, Option<Statement>>) -> impl Rule<'t, Js, Id> {
    Js::token_if(is_word).rewind().ignore_then(statement.nested()).build(|_, span, js| {
        let error = Diagnostic::error("Expected a block in braces.");
        js.report(error.at(js.source(), span, "put '{' and '}' around this"));
        Id::Null
    })
}

fn jump<'t>(expression: impl Rule<'t, Js, Id>) -> impl Rule<'t, Js, Id> {
    let no_value = Js::token_if(|kind| kind == ";" || kind == "}").rewind().to(None);
    let with_value = keyword("return").then(no_value.or(expression.map(Some)));
    let jump = with_value.or(keyword("break").map(|keyword| (keyword, None)));
    jump.terminated(";", "';'").build(|(keyword, value), span, js| {
        js.tree.add(Node::new(keyword.kind, Arity::Statement, span, value.as_slice()))
    })
}

fn var<'t>(expression: impl Rule<'t, Js, Id>) -> impl Rule<'t, Js, Id> {
    let declarator = definition()
        .required("a variable name")
        .then(Js::token("=").ignore_then(expression).or_not())
        .build(|(name, value), span, js| match value {
            Some(value) => js.tree.add(Node::new("=", Arity::Binary, span, [name, value])),
            None => Id::Null,
        });
    keyword("var")
        .ignore_then(declarator.separated_by(Js::token(",")).collect::<Vec<_>>())
        .terminated(";", "';' after the declaration")
        .build(|assignments, _, js| js.tree.statements(assignments))
}

fn if_or_while<'t>(
    expression: impl Rule<'t, Js, Id>,
    body: impl Rule<'t, Js, Id>,
) -> impl Rule<'t, Js, Id> {
    let condition = head(expression.between("(", ")", "')' after the condition"), || Id::Null);
    let guarded = condition.then(body.clone()).boxed();
    let while_loop =
        keyword("while").ignore_then(guarded.clone()).build(|(test, body), span, js| {
            js.tree.add(Node::new("while", Arity::Statement, span, [test, body]))
        });
    // A chain of `else if` is a repetition, so that its length does not count as nesting.
    let arms = keyword("if").ignore_then(guarded).separated_by(keyword("else")).at_least(1);
    let otherwise = keyword("else").ignore_then(body).or_not();
    while_loop.or(arms.collect::<Vec<_>>().then(otherwise).build(|(arms, otherwise), span, js| {
        arms.into_iter().rfold(otherwise.unwrap_or(Id::Null), |otherwise, (test, body)| {
            js.tree.add(Node::new("if", Arity::Statement, span, [test, body, otherwise]))
        })
    }))
}

fn expression_statement<'t>(expression: impl Rule<'t, Js, Id>) -> impl Rule<'t, Js, Id> {
    expression.terminated(";", "';' after the expression").build(|tree, _, js| {
        let &mut Node { kind, span, .. } = js.tree.expression(tree);
        if !matches!(kind, "=" | "+=" | "-=" | "(") {
            let error = Diagnostic::error("Bad expression statement.");
            js.report(error.at(js.source(), span, "this is neither an assignment nor a call"));
        }
        tree
    })
}
