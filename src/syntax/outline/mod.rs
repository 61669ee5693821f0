//! The syntax tree as plain labelled nodes, from which S-expressions, drawings, JSON and Graphviz
//! are all printed. It is to Coho what `AstPrinter` is to the book.

mod parts;

use super::ast::Ast;
use crate::source::{Source, Span};
use parts::{Outliner, Part};

/// A node, in a list that has each node before its children. Being flat, the list can be
/// printed and dropped however deep the tree is.
pub(crate) struct Node<'a> {
    /// What sort of node this is. The JSON tree promises these names.
    pub kind: &'static str,
    /// What stands for it in an S-expression.
    pub label: String,
    pub span: Span,
    pub shape: Shape<'a>,
    pub depth: usize,
    /// How many nodes its subtree has, itself included.
    pub size: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape<'a> {
    /// It has its children in parentheses, even if there are none.
    Form,
    /// A leaf that is no more than its label.
    Word,
    Bool(bool),
    Number(f64),
    String(&'a str),
}

impl Node<'_> {
    pub fn is_form(&self) -> bool {
        self.shape == Shape::Form
    }
}

/// One tree for each top-level statement. Parentheses leave no node, and neither does the `;`
/// after an expression.
pub(crate) fn outline<'a>(source: &'a Source, ast: &'a Ast) -> Vec<Node<'a>> {
    flatten(Outliner { source, ast, keeps_groups: false })
}

/// The same, with a `group` node for each pair of parentheses.
pub(crate) fn outline_with_groups<'a>(source: &'a Source, ast: &'a Ast) -> Vec<Node<'a>> {
    flatten(Outliner { source, ast, keeps_groups: true })
}

fn flatten(outliner: Outliner) -> Vec<Node> {
    let ast = outliner.ast;
    let mut nodes: Vec<Node> = Vec::new();
    let mut pending: Vec<_> =
        ast.items(ast.top_level).rev().map(|stmt| (Part::Stmt(stmt), 0)).collect();
    while let Some((part, depth)) = pending.pop() {
        let (node, children) = outliner.open(part);
        // A token that recovery put in has no text.
        let label = if node.label.is_empty() { "<missing>".into() } else { node.label };
        nodes.push(Node { depth, label, ..node });
        pending.extend(children.into_iter().rev().map(|child| (child, depth + 1)));
    }
    for index in (0..nodes.len()).rev() {
        let depth = nodes[index].depth;
        while let Some(child) = nodes.get(index + nodes[index].size).filter(|n| n.depth > depth) {
            nodes[index].size += child.size;
        }
    }
    nodes
}

/// Each tree in a run of whole trees, such as an outline or all that follows a subtree's root.
pub(crate) fn trees<'n, 'a>(mut nodes: &'n [Node<'a>]) -> impl Iterator<Item = &'n [Node<'a>]> {
    std::iter::from_fn(move || nodes.split_off(..nodes.first()?.size))
}

/// Each node of a tree, with the number of forms that end with it.
pub(crate) fn with_closings<'n, 'a>(
    tree: &'n [Node<'a>],
) -> impl Iterator<Item = (&'n Node<'a>, usize)> {
    tree.iter().enumerate().map(|(index, node)| {
        let next_depth = tree.get(index + 1).unwrap_or(&tree[0]).depth;
        (node, node.depth + usize::from(node.is_form()) - next_depth)
    })
}

pub(crate) fn s_expression(tree: &[Node]) -> String {
    let mut text = String::new();
    for (node, closings) in with_closings(tree) {
        text.extend((!text.is_empty()).then_some(' '));
        text.extend(node.is_form().then_some('('));
        text += &node.label;
        text.extend(std::iter::repeat_n(')', closings));
    }
    text
}

/// An S-expression for each tree, one on a line.
pub(crate) fn s_expressions(nodes: &[Node]) -> String {
    trees(nodes).map(|tree| s_expression(tree) + "\n").collect()
}
