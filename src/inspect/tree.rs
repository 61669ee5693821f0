//! `coho ast`: the syntax tree as text. Every format is linear in the size of the tree.

use std::fmt::Write;

use crate::diagnostic::Diagnostic;
use crate::driver::Dialect;
use crate::source::Source;
use crate::syntax::ast::Ast;
use crate::syntax::outline::{Node, Shape, outline, s_expressions, trees, with_closings};

/// A way to show a syntax tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeFormat {
    /// One S-expression for each top-level statement.
    Sexp,
    /// One node on each line, joined by branches.
    Tree,
    /// An array with a node for each top-level statement.
    Json,
    /// A Graphviz graph.
    Dot,
}

/// The syntax tree of `source`, or its syntax errors.
pub fn syntax_tree(
    source: &Source,
    dialect: &Dialect,
    format: TreeFormat,
) -> Result<String, Vec<Diagnostic>> {
    dialect.parse(source).map(|parsed| format.show(source, &parsed.ast))
}

impl TreeFormat {
    pub(crate) fn show(self, source: &Source, ast: &Ast) -> String {
        let nodes = outline(source, ast);
        match self {
            TreeFormat::Sexp => s_expressions(&nodes),
            TreeFormat::Tree => trees(&nodes).map(drawing).collect(),
            TreeFormat::Json => json(source, &nodes),
            TreeFormat::Dot => dot(&nodes),
        }
    }
}

/// Indentation goes back to the margin after this many levels, or a long chain of operators
/// would take quadratic space.
const LEVELS_IN_VIEW: usize = 20;

/// How many levels are out of view on a line at `depth`, and what says so.
pub(super) fn margin(depth: usize) -> (usize, String) {
    let hidden = depth.saturating_sub(1) / LEVELS_IN_VIEW * LEVELS_IN_VIEW;
    (hidden, if hidden == 0 { String::new() } else { format!("[+{hidden}] ") })
}

pub(super) fn drawing(tree: &[Node]) -> String {
    let mut text = String::new();
    // For each level above the node, whether its branch goes on to a later sibling.
    let mut goes_on: Vec<bool> = Vec::new();
    for (index, node) in tree.iter().enumerate() {
        if node.depth > 0 {
            let has_sibling = tree.get(index + node.size).is_some_and(|n| n.depth == node.depth);
            let (hidden, note) = margin(node.depth);
            goes_on.truncate(node.depth - 1);
            text += &note;
            text.extend(goes_on[hidden..].iter().map(|&on| if on { "│  " } else { "   " }));
            text += if has_sibling { "├─ " } else { "└─ " };
            goes_on.push(has_sibling);
        }
        text += &node.label;
        text.push('\n');
    }
    text
}

fn json(source: &Source, nodes: &[Node]) -> String {
    let string = |text: &str| serde_json::Value::from(text).to_string();
    let mut text = String::from("[");
    for (node, closings) in trees(nodes).flat_map(with_closings) {
        text.extend((!text.ends_with('[')).then_some(','));
        let (kind, label) = (node.kind, string(&node.label));
        let (start, end) = (node.span.start(), node.span.end());
        let line = source.line_of(start);
        let _ = write!(text, r#"{{"kind":"{kind}","label":{label},"#);
        let _ = write!(text, r#""line":{line},"start":{start},"end":{end}"#);
        let _ = match node.shape {
            Shape::Form => write!(text, r#","children":["#),
            Shape::Bool(value) => write!(text, r#","value":{value}}}"#),
            Shape::Number(value) if value.is_finite() => {
                write!(text, r#","value":{}}}"#, ryu_js::Buffer::new().format(value))
            }
            Shape::String(value) => write!(text, r#","value":{}}}"#, string(value)),
            Shape::Word | Shape::Number(_) => write!(text, "}}"),
        };
        text.extend(std::iter::repeat_n("]}", closings));
    }
    text + "]\n"
}

fn dot(nodes: &[Node]) -> String {
    let mut text = String::from("digraph ast {\n  ordering=out;\n");
    let mut ancestors: Vec<usize> = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        // Graphviz reads HTML entities even in a plain label.
        let label = node.label.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
        let shape = if node.is_form() { "ellipse" } else { "box" };
        let _ = writeln!(text, "  n{index} [label=\"{label}\", shape={shape}];");
        ancestors.truncate(node.depth);
        if let Some(parent) = ancestors.last() {
            let _ = writeln!(text, "  n{parent} -> n{index};");
        }
        ancestors.push(index);
    }
    text + "}\n"
}
