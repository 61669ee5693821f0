//! Which statements can reach their end.

use crate::source::Span;
use crate::syntax::ast::{Ast, Body, ExprId, ExprKind, Id, Stmt, StmtId, StmtKind};

pub(crate) struct Flow {
    falls_through: Vec<bool>,
    /// The `break`s whose loop has not come up yet.
    breaks: Vec<Span>,
}

impl Flow {
    pub fn of(ast: &Ast) -> Flow {
        let mut flow =
            Flow { falls_through: Vec::with_capacity(ast.stmts.len()), breaks: Vec::new() };
        // A statement comes after its children in the arena, so theirs are known by then.
        for &statement in &ast.stmts {
            let falls_through = flow.work_out(ast, statement);
            flow.falls_through.push(falls_through);
        }
        flow
    }

    /// Whether the statement after it can be next.
    pub fn falls_through(&self, statement: StmtId) -> bool {
        self.falls_through[statement.index()]
    }

    fn work_out(&mut self, ast: &Ast, Stmt { kind, span }: Stmt) -> bool {
        let onward = |statement| self.falls_through(statement);
        match kind {
            StmtKind::Return(_) | StmtKind::Throw(_) | StmtKind::Continue => false,
            StmtKind::Break => {
                self.breaks.push(span);
                false
            }
            StmtKind::Block(body) => ast.items(body).all(onward),
            StmtKind::If { branches, otherwise, .. } => {
                ast.items(branches).any(onward) || otherwise.is_none_or(onward)
            }
            // When no arm fits, it throws.
            StmtKind::Expr(value) if let ExprKind::Match(_, arms) = ast[value].kind => {
                ast.items(arms).any(|arm| !matches!(ast[arm].body, Body::Block(it) if !onward(it)))
            }
            StmtKind::While { condition, .. } => self.is_left(span) || can_fail(ast, condition),
            StmtKind::For { condition, .. } => {
                self.is_left(span) || condition.is_some_and(|it| can_fail(ast, it))
            }
            StmtKind::ForIn { .. } => {
                self.is_left(span);
                true
            }
            StmtKind::Try { body, catch, finally } => {
                (onward(body) || catch.is_some_and(|(_, handler)| onward(handler)))
                    && finally.is_none_or(onward)
            }
            _ => true,
        }
    }

    /// Whether the loop at `span` has a `break`, which no outer loop can then claim.
    fn is_left(&mut self, span: Span) -> bool {
        let before = self.breaks.len();
        while self.breaks.pop_if(|inner| span.contains(*inner)).is_some() {}
        self.breaks.len() < before
    }
}

fn can_fail(ast: &Ast, condition: ExprId) -> bool {
    !matches!(ast[ast.ungrouped(condition)].kind, ExprKind::Bool(true))
}
