//! The tree as plain labelled nodes, which is all that a printer needs.

use super::ast::{Ast, ExprId, ExprKind, FunctionId, IdentId, List, StmtId, StmtKind};
use crate::source::{Source, Span};

/// A node, in a list that has each node before its children. Being flat, the list can be
/// printed and dropped however deep the tree is.
pub(crate) struct Node {
    pub label: String,
    pub span: Span,
    pub depth: usize,
    /// Whether this is a form, which has its children in parentheses even if it has none.
    pub is_form: bool,
}

/// One tree for each top-level statement. Parentheses leave no node, and neither does the `;`
/// after an expression.
pub(crate) fn outline(source: &Source, ast: &Ast) -> Vec<Node> {
    let mut nodes = Vec::new();
    let mut pending: Vec<_> =
        ast.items(ast.top_level).rev().map(|stmt| (Part::Stmt(stmt), 0)).collect();
    while let Some((part, depth)) = pending.pop() {
        let (label, span, children) = Outliner { source, ast }.open(part);
        nodes.push(Node { label, span, depth, is_form: children.is_some() });
        pending.extend(children.into_iter().flatten().rev().map(|child| (child, depth + 1)));
    }
    nodes
}

/// An S-expression for each tree, one on a line.
pub(crate) fn s_expressions(nodes: &[Node]) -> String {
    let mut text = String::new();
    for (index, node) in nodes.iter().enumerate() {
        text.extend(node.is_form.then_some('('));
        text += &node.label;
        let next_depth = nodes.get(index + 1).map_or(0, |next| next.depth);
        text += &")".repeat(node.depth + usize::from(node.is_form) - next_depth);
        text.push(if next_depth == 0 { '\n' } else { ' ' });
    }
    text
}

enum Part {
    Expr(ExprId),
    Stmt(StmtId),
    Name(IdentId),
    Function(&'static str, FunctionId),
    Form(&'static str, Span, Vec<Part>),
    Word(&'static str, Span),
}

/// A label, a span, and children unless the node is a leaf.
type Opened = (String, Span, Option<Vec<Part>>);

struct Outliner<'a> {
    source: &'a Source,
    ast: &'a Ast,
}

impl Outliner<'_> {
    fn open(&self, part: Part) -> Opened {
        let ast = self.ast;
        match part {
            Part::Expr(expr) => self.expr(ast.ungrouped(expr)),
            Part::Stmt(stmt) => self.stmt(stmt),
            Part::Name(ident) => (self.source.slice(ast[ident].span).into(), ast[ident].span, None),
            Part::Function(label, function) => {
                let function = ast[function];
                let parameters = Part::Form(
                    "params",
                    function.signature,
                    ast.items(function.parameters).map(Part::Name).collect(),
                );
                let head = function.name.map(Part::Name).into_iter().chain([parameters]);
                (label.into(), function.span, Some(head.chain(self.stmts(function.body)).collect()))
            }
            Part::Form(label, span, children) => (label.into(), span, Some(children)),
            Part::Word(label, span) => (label.into(), span, None),
        }
    }

    fn stmts(&self, list: List<StmtId>) -> Vec<Part> {
        self.ast.items(list).map(Part::Stmt).collect()
    }

    fn expr(&self, id: ExprId) -> Opened {
        let expr = self.ast[id];
        let leaf = |label: String| (label, expr.span, None);
        let mut children: Vec<_> =
            self.ast.operands(expr.kind).into_iter().map(Part::Expr).collect();
        let label = match expr.kind {
            ExprKind::Nil
            | ExprKind::Bool(_)
            | ExprKind::Number(_)
            | ExprKind::Variable(_)
            | ExprKind::This(_) => {
                return leaf(self.source.slice(expr.span).into());
            }
            ExprKind::String(text) => return leaf(format!("{:?}", &self.ast[text])),
            ExprKind::Function(function) => return self.open(Part::Function("fun", function)),
            ExprKind::Super { method: name, .. } | ExprKind::Get(_, name) => {
                children.push(Part::Name(name));
                if children.len() == 1 { "super" } else { "." }
            }
            ExprKind::Template(_) => "template",
            ExprKind::List(_) => "list",
            ExprKind::Map(_) => "map",
            ExprKind::Conditional(..) => "?:",
            ExprKind::Call(..) => "call",
            ExprKind::Index(..) => "index",
            ExprKind::Error => "error",
            // `(! a)` is the prefix form, so the postfix one must say what it is.
            ExprKind::Declared(name, _) if self.ast.name(name).starts_with("postfix") => {
                return (self.ast.name(name).replace(' ', ""), expr.span, Some(children));
            }
            _ => self.source.slice(expr.operator),
        };
        (label.into(), expr.span, Some(children))
    }

    fn stmt(&self, id: StmtId) -> Opened {
        use Part::{Expr, Name, Stmt};
        let (ast, span) = (self.ast, self.ast[id].span);
        let or_blank = |part: Option<Part>| part.unwrap_or(Part::Word("_", span.before()));
        let (label, children) = match ast[id].kind {
            StmtKind::Expr(expr) => return self.open(Expr(expr)),
            StmtKind::Fun(_, function) => return self.open(Part::Function("fun", function)),
            StmtKind::Print(value) => ("print", vec![Expr(value)]),
            StmtKind::Var(name, value) => {
                ("var", [Name(name)].into_iter().chain(value.map(Expr)).collect())
            }
            StmtKind::Vars(all) => ("vars", self.stmts(all)),
            StmtKind::Class(class) => {
                let class = ast[class];
                let superclass =
                    class.superclass.map(|name| Part::Form("<", ast[name].span, vec![Expr(name)]));
                let methods =
                    ast.items(class.methods).map(|method| Part::Function("method", method));
                ("class", [Name(class.name)].into_iter().chain(superclass).chain(methods).collect())
            }
            StmtKind::Block(body) => ("block", self.stmts(body)),
            StmtKind::If { conditions, branches, otherwise } => {
                let arms = ast
                    .items(conditions)
                    .zip(ast.items(branches))
                    .flat_map(|(test, then)| [Expr(test), Stmt(then)]);
                ("if", arms.chain(otherwise.map(Stmt)).collect())
            }
            StmtKind::While { condition, body } => ("while", vec![Expr(condition), Stmt(body)]),
            StmtKind::For { start, condition, step, body } => (
                "for",
                vec![
                    or_blank(start.map(Stmt)),
                    or_blank(condition.map(Expr)),
                    or_blank(step.map(Expr)),
                    Stmt(body),
                ],
            ),
            StmtKind::ForIn { name, items, body } => {
                ("for-in", vec![Name(name), Expr(items), Stmt(body)])
            }
            StmtKind::Break => ("break", vec![]),
            StmtKind::Continue => ("continue", vec![]),
            StmtKind::Return(value) => ("return", value.map(Expr).into_iter().collect()),
            StmtKind::Throw(value) => ("throw", vec![Expr(value)]),
            StmtKind::Try { body, catch, finally } => {
                let catch = catch.map(|(name, block)| {
                    Part::Form(
                        "catch",
                        ast[name].span.to(ast[block].span),
                        vec![Name(name), Stmt(block)],
                    )
                });
                let finally =
                    finally.map(|block| Part::Form("finally", ast[block].span, vec![Stmt(block)]));
                ("try", [Stmt(body)].into_iter().chain(catch).chain(finally).collect())
            }
            StmtKind::Import { path, name } => ("import", vec![Expr(path), Name(name)]),
            StmtKind::Operator { name, value } => {
                let head = self.source.slice(Span::new(span.start(), ast[name].span.start()));
                let label = head.split_whitespace().collect::<Vec<_>>().join(" ");
                return (label, span, Some(vec![Name(name), Expr(value)]));
            }
            StmtKind::Error(block) => ("error", block.map(Stmt).into_iter().collect()),
        };
        (label.into(), span, Some(children))
    }
}
