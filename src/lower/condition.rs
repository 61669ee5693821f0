//! Conditions, which become jumps and never a boolean.

use super::Lowering;
use super::fold::Operator;
use crate::bytecode::{Instr, Label, Operand, Reg, Relation, Site};
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};
use crate::syntax::with_stack;

impl Lowering<'_> {
    /// Jumps to `to` if the truth of `condition` is `when`.
    pub(super) fn branch(&mut self, condition: ExprId, when: bool, to: Label) {
        let top = self.out.top;
        match self.ast[condition].is_deep() {
            true => with_stack(|| self.test(condition, when, to)),
            false => self.test(condition, when, to),
        }
        self.out.top = top;
    }

    fn test(&mut self, condition: ExprId, when: bool, to: Label) {
        let expr = &self.ast[condition];
        match expr.kind {
            _ if let Some(constant) = self.known(condition) => {
                if constant.is_truthy() == when {
                    self.emit(Instr::Jump { to }, expr.span);
                }
            }
            ExprKind::Group(inner) => self.branch(inner, when, to),
            ExprKind::Unary(UnaryOp::Not, inner) => self.branch(inner, !when, to),
            ExprKind::And(a, b) | ExprKind::Or(a, b) => {
                let decisive = matches!(expr.kind, ExprKind::Or(..));
                let past = self.out.label();
                self.branch(a, decisive, if decisive == when { to } else { past });
                self.branch(b, when, to);
                self.out.place(past);
            }
            ExprKind::Binary(op, left, right) if let Operator::Relation(op) = op.into() => {
                let (op, a, b, site) = self.comparison(op, expr.operator, [left, right], None);
                let is_plain = self.known(left).is_some();
                self.out.emit(Instr::Branch { when, op, is_plain, a, b, to }, site);
            }
            _ => {
                let src = self.register(condition);
                self.emit(Instr::JumpIf { when, src, to }, expr.span);
            }
        }
    }

    /// Whether `expr` can plainly only be true or false, so that a jump on it loses nothing.
    pub(super) fn is_boolean(&self, expr: ExprId) -> bool {
        match self.ast[expr].kind {
            _ if self.ast[expr].is_deep() => false,
            ExprKind::Group(inner) => self.is_boolean(inner),
            ExprKind::And(a, b) | ExprKind::Or(a, b) => self.is_boolean(a) && self.is_boolean(b),
            ExprKind::Binary(op, ..) => matches!(op.into(), Operator::Relation(_)),
            kind => matches!(kind, ExprKind::Unary(UnaryOp::Not, _)),
        }
    }

    /// Evaluates a comparison's operands, and turns it round if its constant is on the left.
    pub(super) fn comparison(
        &mut self,
        op: Relation,
        operator: Span,
        [left, right]: [ExprId; 2],
        dst: Option<Reg>,
    ) -> (Relation, Reg, Operand, Site) {
        let (op, left, right) = match self.known(left) {
            Some(_) => (op.mirrored(), right, left),
            None => (op, left, right),
        };
        let a = self.first(left, dst, self.ast[right].assigns);
        let b = self.second(right, dst.unwrap_or(a), a.into());
        (op, a, b, self.site(operator, left, right))
    }
}
