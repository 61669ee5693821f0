//! `yield` and `yield*`. Each keeps the registers below its result, which must be scratch.

use super::Lowering;
use crate::bytecode::{Constant, Instr, Loop, Reg};
use crate::source::Span;
use crate::syntax::ast::ExprId;

impl Lowering<'_> {
    /// Comes after the parameters, so that a call that does not fit them fails at once.
    pub(super) fn generate(&mut self, span: Span) {
        // The second of these registers receives the argument of the first `next`, which nothing
        // reads.
        let generator = self.out.reserve(2);
        self.out.top -= 1;
        self.emit(Instr::Generate { generator }, span);
        self.out.function.generator = Some((generator, self.out.here()));
    }

    fn own_generator(&self) -> Reg {
        self.out.function.generator.expect("only a generator's body has a `yield`").0
    }

    pub(super) fn yield_one(&mut self, dst: Reg, value: Option<ExprId>, span: Span) {
        let src = match value {
            Some(value) => self.first_operand(value, Some(dst), false),
            None => self.constant(Constant::Nil),
        };
        self.emit(Instr::Yield { dst, generator: self.own_generator(), src }, span);
    }

    /// Hands over to a generator, and loops over anything else.
    pub(super) fn yield_all(&mut self, dst: Reg, items: ExprId) {
        let (generator, state, span) = (self.own_generator(), Loop(dst), self.ast[items].span);
        let (test, end) = (self.out.label(), self.out.label());
        self.put(dst, items);
        self.out.reserve(Loop::ITEM);
        self.emit(Instr::ForStart { state }, span);
        self.emit(Instr::YieldFrom { dst, generator, src: dst, to: test }, span);
        self.emit(Instr::Jump { to: end }, span);
        let each = Instr::Yield { dst: state.item(), generator, src: state.item().into() };
        self.tiny_loop(state, test, each, span);
        self.put_nil(dst, span);
        self.out.place(end);
    }
}
