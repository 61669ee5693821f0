//! Calls of `math.floor` and the like, which need neither the module nor their arguments moved.

use super::Lowering;
use crate::bytecode::{Instr, Math, Reg};
use crate::syntax::ast::{ExprId, ExprKind, IdentId};

impl Lowering<'_> {
    /// The name after the dot, if `callee` is sure to be a member of the built-in `math`.
    pub(super) fn member_of_math(&self, callee: ExprId) -> Option<IdentId> {
        let ExprKind::Get(module, member) = self.ast[callee].kind else { return None };
        let ExprKind::Variable(module) = self.ast[module].kind else { return None };
        (self.ast.name(module) == "math" && self.is_builtin(module)).then_some(member)
    }

    /// Lowers the call if it has an instruction, and says whether it has. `start` must be scratch.
    pub(super) fn call_math(&mut self, start: Reg, call: ExprId) -> bool {
        let ExprKind::Call(callee, arguments) = self.ast[call].kind else { return false };
        let Some(member) = self.member_of_math(callee) else { return false };
        let signature = (self.ast.name(member), arguments.len() as u16);
        let function = Math::ALL.into_iter().find(|function| function.signature() == signature);
        let Some(function) = function.filter(|_| !self.has_spread(arguments)) else { return false };

        let (window, operands) = self.unfilled_window(start, arguments);
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        self.out.emit(Instr::CallMath { function, window, a, b }, self.call_site(call));
        true
    }
}
