//! The tree as plain labelled nodes, which is all that a printer needs.

use super::ast::{Ast, ExprId, ExprKind, FunctionId, IdentId, List, StmtId, StmtKind};
use super::lexer::{lex, number_value};
use crate::source::{Source, Span};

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
    let outliner = Outliner { source, ast };
    let mut nodes: Vec<Node> = Vec::new();
    let mut pending: Vec<_> =
        ast.items(ast.top_level).rev().map(|stmt| (Part::Stmt(stmt), 0)).collect();
    while let Some((part, depth)) = pending.pop() {
        let (node, children) = outliner.open(part);
        nodes.push(Node { depth, ..node });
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

enum Part {
    Expr(ExprId),
    Stmt(StmtId),
    Name(IdentId),
    Method(FunctionId),
    Form(&'static str, Span, Vec<Part>),
    /// A `for` clause that is left out.
    Blank(Span),
    /// The level and the symbol in an operator's declaration.
    Level(Span),
    Symbol(Span),
}

/// A node and its children.
type Opened<'a> = (Node<'a>, Vec<Part>);

fn form<'a>(kind: &'static str, label: &str, span: Span, children: Vec<Part>) -> Opened<'a> {
    (Node { kind, label: label.into(), span, shape: Shape::Form, depth: 0, size: 1 }, children)
}

fn leaf<'a>(kind: &'static str, label: &str, span: Span, shape: Shape<'a>) -> Opened<'a> {
    (Node { kind, label: label.into(), span, shape, depth: 0, size: 1 }, Vec::new())
}

struct Outliner<'a> {
    source: &'a Source,
    ast: &'a Ast,
}

impl<'a> Outliner<'a> {
    fn open(&self, part: Part) -> Opened<'a> {
        match part {
            Part::Expr(expr) => self.expr(self.ast.ungrouped(expr)),
            Part::Stmt(stmt) => self.stmt(stmt),
            Part::Name(ident) => self.as_written("name", self.ast[ident].span, Shape::Word),
            Part::Method(function) => self.function("method", function, self.ast[function].span),
            Part::Form(kind, span, children) => form(kind, kind, span, children),
            Part::Blank(span) => leaf("blank", "_", span, Shape::Word),
            Part::Level(span) => {
                let level = number_value(self.source.slice(span));
                self.as_written("number", span, Shape::Number(level))
            }
            Part::Symbol(span) => self.as_written("symbol", span, Shape::Word),
        }
    }

    fn as_written(&self, kind: &'static str, span: Span, shape: Shape<'a>) -> Opened<'a> {
        leaf(kind, self.source.slice(span), span, shape)
    }

    fn stmts(&self, list: List<StmtId>) -> Vec<Part> {
        self.ast.items(list).map(Part::Stmt).collect()
    }

    fn function(&self, kind: &'static str, id: FunctionId, span: Span) -> Opened<'a> {
        let function = self.ast[id];
        let parameters = self.ast.items(function.parameters).map(Part::Name).collect();
        let parameters = Part::Form("params", function.signature, parameters);
        let head = function.name.map(Part::Name).into_iter().chain([parameters]);
        form(kind, kind, span, head.chain(self.stmts(function.body)).collect())
    }

    fn expr(&self, id: ExprId) -> Opened<'a> {
        let (ast, expr) = (self.ast, self.ast[id]);
        let (span, operator) = (expr.span, self.source.slice(expr.operator));
        let mut children: Vec<_> = ast.operands(expr.kind).into_iter().map(Part::Expr).collect();
        let (kind, label) = match expr.kind {
            ExprKind::Nil => return self.as_written("nil", span, Shape::Word),
            ExprKind::This(_) => return self.as_written("this", span, Shape::Word),
            ExprKind::Variable(_) => return self.as_written("name", span, Shape::Word),
            ExprKind::Bool(value) => return self.as_written("boolean", span, Shape::Bool(value)),
            ExprKind::Number(value) => {
                return self.as_written("number", span, Shape::Number(value));
            }
            ExprKind::String(text) => {
                let text = &ast[text];
                return leaf("string", &format!("{text:?}"), span, Shape::String(text));
            }
            ExprKind::Function(function) => return self.function("fun", function, span),
            ExprKind::Super { method, .. } => {
                children.push(Part::Name(method));
                ("super", "super")
            }
            ExprKind::Get(_, name) => {
                children.push(Part::Name(name));
                ("member", ".")
            }
            ExprKind::Template(_) => ("template", "template"),
            ExprKind::List(_) => ("list", "list"),
            ExprKind::Map(_) => ("map", "map"),
            ExprKind::Conditional(..) => ("conditional", "?:"),
            ExprKind::Call(..) => ("call", "call"),
            ExprKind::Index(..) => ("index", "index"),
            ExprKind::Error => ("error", "error"),
            ExprKind::Assign { .. } => ("assign", operator),
            _ if children.len() == 2 => ("infix", operator),
            _ if expr.operator.start() == span.start() => ("prefix", operator),
            // `(! a)` is the prefix form, so the postfix one must say what it is.
            _ => return form("postfix", &format!("postfix{operator}"), span, children),
        };
        form(kind, label, span, children)
    }

    fn stmt(&self, id: StmtId) -> Opened<'a> {
        use Part::{Expr, Name, Stmt};
        let (ast, span) = (self.ast, self.ast[id].span);
        let (kind, children) = match ast[id].kind {
            StmtKind::Expr(expr) => return self.open(Expr(expr)),
            StmtKind::Fun(_, function) => return self.function("fun", function, span),
            StmtKind::Operator { name, value } => return self.operator(span, name, value),
            StmtKind::Print(value) => ("print", vec![Expr(value)]),
            StmtKind::Var(name, value) => {
                ("var", [Name(name)].into_iter().chain(value.map(Expr)).collect())
            }
            StmtKind::Vars(all) => ("vars", self.stmts(all)),
            StmtKind::Class(class) => {
                let class = ast[class];
                let superclass = class
                    .superclass
                    .map(|name| Part::Form("superclass", ast[name].span, vec![Expr(name)]));
                let methods = ast.items(class.methods).map(Part::Method);
                ("class", [Name(class.name)].into_iter().chain(superclass).chain(methods).collect())
            }
            StmtKind::Block(body) => ("block", self.stmts(body)),
            StmtKind::If { conditions, branches, otherwise } => {
                let arms = ast.items(conditions).zip(ast.items(branches));
                let arms = arms.flat_map(|(test, then)| [Expr(test), Stmt(then)]);
                ("if", arms.chain(otherwise.map(Stmt)).collect())
            }
            StmtKind::While { condition, body } => ("while", vec![Expr(condition), Stmt(body)]),
            StmtKind::For { start, condition, step, body } => {
                let clauses = [start.map(Stmt), condition.map(Expr), step.map(Expr)];
                let clauses = clauses.map(|clause| clause.unwrap_or(Part::Blank(span.before())));
                ("for", clauses.into_iter().chain([Stmt(body)]).collect())
            }
            StmtKind::ForIn { name, items, body } => {
                ("for-in", vec![Name(name), Expr(items), Stmt(body)])
            }
            StmtKind::Break => ("break", vec![]),
            StmtKind::Continue => ("continue", vec![]),
            StmtKind::Return(value) => ("return", value.map(Expr).into_iter().collect()),
            StmtKind::Throw(value) => ("throw", vec![Expr(value)]),
            StmtKind::Try { body, catch, finally } => {
                let catch = catch.map(|(name, block)| {
                    let span = ast[name].span.to(ast[block].span);
                    Part::Form("catch", span, vec![Name(name), Stmt(block)])
                });
                let finally =
                    finally.map(|block| Part::Form("finally", ast[block].span, vec![Stmt(block)]));
                ("try", [Stmt(body)].into_iter().chain(catch).chain(finally).collect())
            }
            StmtKind::Import { path, name } => ("import", vec![Expr(path), Name(name)]),
            StmtKind::Error(block) => ("error", block.map(Stmt).into_iter().collect()),
        };
        form(kind, kind, span, children)
    }

    /// `(infixl 120 <+> value)`. The lexer acted on the keyword and the level, and the tree has
    /// neither, so they are read again.
    fn operator(&self, span: Span, name: IdentId, value: ExprId) -> Opened<'a> {
        let (start, symbol) = (span.start(), self.ast[name].span);
        let head = Source::new("", self.source.slice(Span::new(start, symbol.start())));
        let tokens = lex(&head, &Default::default()).tokens;
        let token = |index: usize| tokens.get(index).map_or(Span::default(), |token| token.span);
        let level = Span::new(start + token(1).start(), start + token(1).end());
        let children = vec![Part::Level(level), Part::Symbol(symbol), Part::Expr(value)];
        form("operator", head.slice(token(0)), span, children)
    }
}
