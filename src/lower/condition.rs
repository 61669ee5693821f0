//! Conditions, which become jumps and never a boolean.

use super::Lowering;
use super::operator::Operator;
use crate::bytecode::{Instr, Label, Operand, Reg, Site};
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
                let (a, b, site) = self.comparison(expr.operator, [left, right], None);
                self.out.emit(Instr::Branch { when, op, is_mirrored: false, a, b, to }, site);
            }
            _ => {
                let src = self.register(condition);
                self.emit(Instr::JumpIf { when, src, to }, expr.span);
            }
        }
    }

    /// Evaluates a comparison's operands.
    pub(super) fn comparison(
        &mut self,
        operator: Span,
        [left, right]: [ExprId; 2],
        dst: Option<Reg>,
    ) -> (Reg, Operand, Site) {
        let a = self.first(left, dst, self.ast[right].assigns);
        let b = self.second(right, dst.unwrap_or(a), a.into());
        (a, b, self.site(operator, left, right))
    }
}
