//! The questions that advice puts to a program's tree and to its resolver.
//!
//! Each answer is a loop over one of the tree's arenas, so no depth of nesting can exhaust the
//! stack.

mod classes;
mod flow;
mod variables;

use std::cell::OnceCell;

use crate::resolve::Resolution;
use crate::source::{Source, Span};
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::ast::{
    Ast, BinaryOp, ExprId, ExprKind, FunctionId, Id, IdentId, StmtKind, UnaryOp,
};
pub(super) use flow::Flow;
pub(super) use variables::Write;

pub(super) struct Program<'a> {
    pub source: &'a Source,
    pub ast: &'a Ast,
    pub resolution: &'a Resolution,
    pub is_strict: bool,
    /// By expression, the one that it is an operand of.
    parents: OnceCell<Vec<Option<ExprId>>>,
}

impl<'a> Program<'a> {
    pub fn new(
        source: &'a Source,
        ast: &'a Ast,
        resolution: &'a Resolution,
        is_strict: bool,
    ) -> Program<'a> {
        Program { source, ast, resolution, is_strict, parents: OnceCell::new() }
    }

    pub fn exprs(&self) -> impl DoubleEndedIterator<Item = (ExprId, ExprKind)> + Clone + use<'a> {
        self.ast.exprs.iter().enumerate().map(|(index, expr)| (ExprId::at(index), expr.kind))
    }

    pub fn expr_at(&self, span: Span) -> Option<ExprId> {
        self.ast.exprs.iter().position(|expr| expr.span == span).map(ExprId::at)
    }

    /// The member, index or call that `object` stands before, with or without a `?.`.
    pub fn access_to(&self, object: ExprId) -> Option<ExprId> {
        let parent = self.parent(object)?;
        if let ExprKind::Optional(_) = self.ast[parent].kind {
            self.parent(parent)
        } else {
            Some(parent)
        }
    }

    /// The smallest expression that `span` is in.
    pub fn expr_around(&self, span: Span) -> Option<ExprId> {
        self.ast.exprs.iter().position(|expr| expr.span.contains(span)).map(ExprId::at)
    }

    pub fn function_around(&self, span: Span) -> Option<FunctionId> {
        self.ast.functions.iter().position(|it| it.span.contains(span)).map(FunctionId::at)
    }

    pub fn parent(&self, expr: ExprId) -> Option<ExprId> {
        let parents = self.parents.get_or_init(|| {
            let mut parents = vec![None; self.ast.exprs.len()];
            for (parent, kind) in self.exprs() {
                for child in self.ast.operands(kind) {
                    parents[child.index()] = Some(parent);
                }
            }
            parents
        });
        parents[expr.index()]
    }

    /// The call that has `callee` before its parentheses, and its arguments.
    pub fn call_of(&self, callee: ExprId) -> Option<(ExprId, Vec<ExprId>)> {
        let call = self.parent(callee)?;
        let (called, arguments) = self.as_call(call)?;
        (called == callee).then_some((call, arguments))
    }

    pub fn as_call(&self, expr: ExprId) -> Option<(ExprId, Vec<ExprId>)> {
        let ExprKind::Call(callee, arguments) = self.ast[expr].kind else { return None };
        Some((callee, self.ast.items(arguments).collect()))
    }

    /// The assignment whose target is `expr`.
    pub fn assignment_to(&self, expr: ExprId) -> Option<ExprId> {
        self.parent(expr).filter(
            |&it| matches!(self.ast[it].kind, ExprKind::Assign { target, .. } if target == expr),
        )
    }

    /// `b`, of `b` or of `a.b`.
    pub fn last_name(&self, expr: ExprId) -> Option<IdentId> {
        match self.ast[expr].kind {
            ExprKind::Variable(name) | ExprKind::Get(_, name) => Some(name),
            ExprKind::Super { method, .. } => Some(method),
            _ => None,
        }
    }

    /// Whether one of the file's own classes, maps or functions may be what has a member `name`.
    pub fn may_define_member(&self, name: &str) -> bool {
        let is_key =
            |&(_, kind): &_| matches!(kind, ExprKind::String(key) if self.ast[key] == *name);
        self.has_imports()
            || self.members_named(name).next().is_some()
            || self.field_writes(name).next().is_some()
            || self.exprs().any(|expr| is_key(&expr))
    }

    /// Whether values may come from classes that the file does not show.
    pub fn has_imports(&self) -> bool {
        let mut statements = self.ast.items(self.ast.top_level);
        statements.any(|it| matches!(self.ast[it].kind, StmtKind::Import { .. }))
    }

    pub fn text(&self, expr: ExprId) -> &'a str {
        self.source.slice(self.ast[expr].span)
    }

    /// The text, if it fits into a sentence.
    pub fn brief(&self, expr: ExprId) -> &'a str {
        const LONGEST: usize = 40;
        Some(self.text(expr))
            .filter(|it| it.len() <= LONGEST && !it.contains('\n'))
            .unwrap_or("...")
    }

    /// Whether `expr` can stand before a `.` with no parentheses around it.
    pub fn is_tight(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        let kind = self.ast[expr].kind;
        matches!(kind, Nil | Bool(_) | Number(_) | String(_) | Template(_) | List(_) | Group(_))
            || matches!(kind, Variable(_) | This(_) | Call(..) | Get(..) | Index(..))
    }

    /// The type of its value, where its form shows that.
    pub fn evident_type(&self, expr: ExprId) -> Option<&'static str> {
        Some(match self.ast[self.ast.ungrouped(expr)].kind {
            ExprKind::Nil => "nil",
            ExprKind::Bool(_)
            | ExprKind::Unary(UnaryOp::Not, _)
            | ExprKind::In(..)
            | ExprKind::Is(..)
            | ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, ..) => "boolean",
            ExprKind::Number(_) => "number",
            ExprKind::String(_) | ExprKind::Template(_) => "string",
            ExprKind::List(_) => "list",
            ExprKind::Map(_) => "map",
            ExprKind::Function(_) => "function",
            ExprKind::Call(callee, _) if self.class_meant_by(callee).is_some() => "instance",
            _ => return None,
        })
    }

    /// What the library gives a program in this dialect.
    pub fn available(&self) -> impl Iterator<Item = &'static Builtin> + Clone + use<> {
        let is_strict = self.is_strict;
        catalog::predefined().filter(move |item| item.is_in_book() || !is_strict)
    }

    pub fn predefined(&self, module: Option<&str>, name: &str) -> Option<&'static Builtin> {
        self.available().find(|item| item.name == name && item.group == module)
    }

    /// The library's function or constant that `expr` names, such as `input` or `fs.read`.
    pub fn native(&self, expr: ExprId) -> Option<&'static Builtin> {
        let ast = self.ast;
        match ast[expr].kind {
            ExprKind::Variable(name) if self.is_untouched_global(name) => {
                self.predefined(None, ast.name(name))
            }
            ExprKind::Get(object, member) => {
                let ExprKind::Variable(module) = ast[object].kind else { return None };
                let found = self.predefined(Some(ast.name(module)), ast.name(member));
                found.filter(|_| self.is_untouched_global(module))
            }
            _ => None,
        }
    }
}
