//! What the parser keeps as it goes, and how an operator becomes a node.

use std::collections::HashSet;

use coho::pratt::prelude::*;

use super::lexer::{self, Kind, NAME, NUMBER, STRING};
use super::literal;
use super::scope::{Meaning, Scopes};
use super::tree::{Arity, Id, Node, Tree};

pub struct Js {
    pub tree: Tree,
    scopes: Scopes,
    certain_keywords: HashSet<Span>,
}

/// What follows the operand of `.`, `(` or `?`.
pub enum Suffix {
    Member(Id),
    Arguments(Vec<Id>),
    Choices(Id, Id),
}

impl Language for Js {
    type Kind = Kind;
    type Node = Id;
    type Suffix = Suffix;

    /// A keyword that has been declared is a name, wherever it can be read as one.
    fn kind_of(&self, token: Token<Kind>) -> Kind {
        let is_declared = self.scopes.meaning(token.kind) == Some(Meaning::Variable);
        if is_declared && !self.certain_keywords.contains(&token.span) { NAME } else { token.kind }
    }

    fn fold(js: &mut State<Js>, operator: Token<Kind>, operands: Operands<Js>) -> Id {
        let (arity, children) = match operands {
            Operands::Suffix(callee, Suffix::Arguments(arguments)) => {
                return call(js, callee, arguments, operator.span);
            }
            Operands::Suffix(object, Suffix::Member(name)) => (Arity::Binary, vec![object, name]),
            Operands::Suffix(test, Suffix::Choices(a, b)) => (Arity::Ternary, vec![test, a, b]),
            Operands::Prefix(operand) => (Arity::Unary, vec![operand]),
            both => (Arity::Binary, both.into_nodes()),
        };
        match operator.kind {
            "typeof" => bind(js, operator.span, Meaning::Keyword),
            "=" | "+=" | "-=" => check_target(js, children[0]),
            loose @ ("==" | "!=") => {
                let error = Diagnostic::error(format!("There is no '{loose}' operator."));
                js.report(error.at(js.source(), operator.span, format!("write '{loose}='")));
            }
            _ => {}
        }
        let spans = children.iter().map(|&child| js.tree.expression(child).span);
        let span = spans.fold(operator.span, Span::to);
        js.tree.add(Node::new(operator.kind, arity, span, children))
    }
}

impl Js {
    pub fn new(tokens: &[Token<Kind>]) -> Js {
        let certain_keywords = lexer::certain_keywords(tokens);
        Js { tree: Tree::default(), scopes: Scopes::default(), certain_keywords }
    }
}

fn is_member(node: &Node) -> bool {
    matches!((node.kind, node.arity), ("." | "[", Arity::Binary))
}

fn check_target(js: &mut State<Js>, target: Id) {
    let target = js.tree.expression(target);
    if target.arity != Arity::Name && !is_member(target) {
        let span = target.span;
        let error = Diagnostic::error("Bad assignment target.")
            .at(js.source(), span, "this cannot be assigned to")
            .with_note("a target is a name, a.b or a[b]");
        js.report(error);
    }
}

fn call(js: &mut State<Js>, callee: Id, arguments: Vec<Id>, parentheses: Span) -> Id {
    let arguments = js.tree.list(arguments);
    let node = js.tree.expression(callee);
    let (callee_span, span) = (node.span, node.span.to(parentheses));
    if is_member(node) {
        let children = [node.children[0], node.children[1], arguments];
        return js.tree.add(Node::new("(", Arity::Ternary, span, children));
    }
    if !matches!(node.kind, NAME | "function" | "(" | "&&" | "||" | "?") {
        let error = Diagnostic::error("This cannot be a function.")
            .at(js.source(), callee_span, "but it is called")
            .with_note("a callee is a name, a member, a function, a call, '&&', '||' or '?:'");
        js.report(error);
    }
    js.tree.add(Node::new("(", Arity::Binary, span, [callee, arguments]))
}

fn bind(js: &mut State<Js>, word: Span, meaning: Meaning) {
    let source = js.source().clone();
    if let Err(error) = js.scopes.bind(&source, word, meaning) {
        js.report(error);
    }
}

/// A token as JSON: the value of a number or a string, and the text of a word.
pub fn value(js: &mut State<Js>, Token { kind, span }: Token<Kind>) -> String {
    let value = match kind {
        NUMBER => literal::number(js.source(), span),
        STRING => literal::string(js.source(), span),
        _ => Ok(literal::word(js.source().slice(span))),
    };
    value.map_err(|error| js.report(error)).unwrap_or_default()
}

pub fn leaf(js: &mut State<Js>, token: Token<Kind>, arity: Arity) -> Id {
    let value = value(js, token);
    js.tree.add(Node { value, ..Node::new(token.kind, arity, token.span, []) })
}

/// Takes a keyword whose kind passes the test, and reserves it in the innermost scope.
pub fn keyword_if<'t>(test: impl Fn(Kind) -> bool + Copy + 't) -> impl Rule<'t, Js, Token<Kind>> {
    Js::token_if(test).build(|token, span, js| {
        bind(js, span, Meaning::Keyword);
        token
    })
}

pub fn keyword<'t>(word: Kind) -> impl Rule<'t, Js, Token<Kind>> {
    keyword_if(move |kind| kind == word)
}

/// Takes any word, and defines it in the innermost scope.
pub fn definition<'t>() -> impl Rule<'t, Js, Id> {
    Js::token_if(lexer::is_word).build(|_, span, js| {
        bind(js, span, Meaning::Variable);
        leaf(js, Token::new(NAME, span), Arity::Name)
    })
}

pub fn in_new_scope<'t, O: 't>(rule: impl Rule<'t, Js, O>) -> impl Rule<'t, Js, O> {
    rule.scoped(|js| js.scopes.enter(), |js| js.scopes.leave())
}

/// After an error in the parentheses of an `if`, a `while` or a function, goes on at its body.
pub fn head<'t, O: 't>(rule: impl Rule<'t, Js, O>, fallback: fn() -> O) -> impl Rule<'t, Js, O> {
    let up_to_body = |tokens: &[Token<Kind>], failed_at: usize| {
        let next = (failed_at..tokens.len()).find(|&at| matches!(tokens[at].kind, "{" | "}" | ";"));
        next.filter(|&at| tokens[at].kind == "{")
    };
    rule.required("'('").recover_by(up_to_body, fallback)
}
