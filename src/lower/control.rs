//! Statements that jump: `if`, `try`, and the ways out of loops and functions.

use super::Lowering;
use super::builder::{Barrier, Exit, Finally, Looping};
use crate::bytecode::{Constant, Handler, HandlerKind, Instr, Label, Reg};
use crate::source::Span;
use crate::syntax::ast::{ExprId, IdentId, List, StmtId};

impl Lowering<'_> {
    pub(super) fn if_chain(
        &mut self,
        conditions: List<ExprId>,
        branches: List<StmtId>,
        otherwise: Option<StmtId>,
    ) {
        let (ast, end) = (self.ast, self.out.label());
        let mut arms = ast.items(conditions).zip(ast.items(branches));
        while let Some((condition, branch)) = arms.next() {
            let next = self.out.label();
            self.note_stop(ast[condition].span);
            self.branch(condition, false, next);
            self.statement(branch);
            if arms.len() > 0 || otherwise.is_some() {
                self.emit(Instr::Jump { to: end }, ast[branch].span.after());
            }
            self.out.place(next);
        }
        otherwise.into_iter().for_each(|branch| self.statement(branch));
        self.out.place(end);
    }

    pub(super) fn try_catch(&mut self, body: StmtId, catch: Option<(IdentId, StmtId)>) {
        let start = self.out.here();
        let Some((name, block)) = catch else { return self.statement(body) };
        self.out.barriers.push(Barrier::Catch);
        self.statement(body);
        self.out.barriers.pop();
        let done = self.out.label();
        self.emit(Instr::Jump { to: done }, self.ast[body].span.after());
        self.scoped(|this| {
            let register = this.out.reserve(1);
            this.handler(start, register, HandlerKind::Catch);
            this.adopt(name, register);
            this.statement(block);
        });
        self.out.place(done);
    }

    pub(super) fn try_finally(
        &mut self,
        body: StmtId,
        catch: Option<(IdentId, StmtId)>,
        block: StmtId,
    ) {
        let (reason, result, entry) = (self.out.reserve(1), self.out.reserve(1), self.out.label());
        // The result is read only after a `return` has set it, but the verifier cannot know that,
        // so it starts as nil.
        self.put_nil(result, self.ast[body].span.before());
        let (start, span) = (self.out.here(), self.ast[block].span);
        self.out.barriers.push(Barrier::Finally(Finally { reason, result, entry, exits: vec![] }));
        self.try_catch(body, catch);
        let Some(Barrier::Finally(Finally { exits, .. })) = self.out.barriers.pop() else {
            unreachable!("barriers are pushed and popped in pairs")
        };
        self.put_nil(reason, span);
        self.out.place(entry);
        self.handler(start, reason, HandlerKind::Finally);
        self.statement(block);

        let span = span.after();
        self.emit(Instr::Rethrow { src: reason }, span);
        for (index, exit) in exits.into_iter().enumerate() {
            let other = self.out.label();
            self.jump_on_equal((reason, Constant::Number(index as f64)), false, other, span);
            self.exit(exit, span);
            self.out.place(other);
        }
    }

    /// Adds a row to the exception table: what is thrown between `start` and the next instruction
    /// goes to that instruction.
    fn handler(&mut self, start: Label, register: Reg, kind: HandlerKind) {
        let here = self.out.here();
        self.out.function.handlers.push(Handler { start, end: here, target: here, register, kind });
    }

    pub(super) fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let top = self.out.top;
        let result = match value {
            Some(value) => self.operand(value),
            None if self.out.is_initializer => Reg::THIS.into(),
            None => self.constant(Constant::Nil),
        };
        self.exit(Exit::Return(result), span);
        self.out.top = top;
    }

    /// Emits a `break`, `continue` or `return`. It closes each loop that it leaves, up to its
    /// target or the nearest `finally` block.
    pub(super) fn exit(&mut self, exit: Exit, span: Span) {
        // An error from closing a loop's generator must not be caught by a `catch` inside that
        // loop.
        let mut is_in_try = false;
        for index in (0..self.out.barriers.len()).rev() {
            match self.out.barriers[index] {
                Barrier::Catch => is_in_try = true,
                Barrier::Finally(_) => return self.enter_finally(index, exit, span),
                Barrier::Loop(Looping { next, .. }) if exit == Exit::Continue => {
                    return self.emit(Instr::Jump { to: next }, span);
                }
                Barrier::Loop(Looping { closable: Some(_), .. }) if is_in_try => {
                    let to = self.out.label();
                    if let Barrier::Loop(looping) = &mut self.out.barriers[index] {
                        looping.deferred.push((to, exit));
                    }
                    return self.emit(Instr::Jump { to }, span);
                }
                Barrier::Loop(Looping { closable, end, .. }) => {
                    closable
                        .into_iter()
                        .for_each(|state| self.emit(Instr::ForClose { state }, span));
                    if exit == Exit::Break {
                        return self.emit(Instr::Jump { to: end }, span);
                    }
                }
            }
        }
        let Exit::Return(src) = exit else { unreachable!("the resolver finds each exit its loop") };
        match self.out.function.generator {
            Some((generator, _)) => self.emit(Instr::Finish { generator, src }, span),
            None => self.emit(Instr::Return { src }, span),
        }
    }

    fn enter_finally(&mut self, barrier: usize, exit: Exit, span: Span) {
        let Barrier::Finally(finally) = &mut self.out.barriers[barrier] else { return };
        let Finally { reason, result, entry, ref mut exits } = *finally;
        let later = if let Exit::Return(_) = exit { Exit::Return(result.into()) } else { exit };
        let index = exits.iter().position(|&known| known == later).unwrap_or_else(|| {
            exits.push(later);
            exits.len() - 1
        });
        if let Exit::Return(src) = exit {
            self.copy(result, src, span);
        }
        let number = self.constant(Constant::Number(index as f64));
        self.copy(reason, number, span);
        self.emit(Instr::Jump { to: entry }, span);
    }
}
