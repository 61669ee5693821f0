//! Loops.

use super::Lowering;
use super::builder::{Barrier, Exit, Looping};
use crate::bytecode::{Handler, HandlerKind, Instr, Label, Loop};
use crate::source::Span;
use crate::syntax::ast::{ExprId, PatternId, StmtId};

impl Lowering<'_> {
    /// A `while` or a three-part `for`.
    pub(super) fn repeat(&mut self, condition: Option<ExprId>, step: Option<ExprId>, body: StmtId) {
        let (start, end) = (self.out.label_here(), self.out.label());
        if let Some(condition) = condition {
            self.note_stop(self.ast[condition].span);
            self.branch(condition, false, end);
        }
        self.loop_body(body, end, None);
        if let Some(step) = step {
            self.note_stop(self.ast[step].span);
            self.effect(step);
        }
        let span = condition.map_or(self.ast[body].span.after(), |it| self.ast[it].span);
        if condition.is_none() {
            self.note_stop(span);
        }
        self.emit(Instr::Jump { to: start }, span);
        self.out.place(end);
    }

    pub(super) fn for_in(
        &mut self,
        key: Option<PatternId>,
        item: PatternId,
        items: ExprId,
        body: StmtId,
    ) {
        let (span, test, end) = (self.ast[items].span, self.out.label(), self.out.label());
        let state = Loop(self.temporary(items));
        self.out.reserve(Loop::ITEM);
        let begin =
            if key.is_some() { Instr::ForStartPairs { state } } else { Instr::ForStart { state } };
        self.emit(begin, span);
        self.emit(Instr::Jump { to: test }, span);

        // No other code comes to the place between that jump and the body.
        let target = self.out.here();
        self.emit(Instr::ForClose { state }, span);
        self.emit(Instr::Rethrow { src: state.item() }, span);
        let (turn, start, locals) = (self.out.label_here(), self.out.here(), self.locals_noted());
        if let Some(key) = key {
            let dst = self.out.reserve(1);
            self.emit(Instr::ForKey { dst, state }, span);
            self.bind(key, dst);
        }
        self.bind(item, state.item());
        let deferred = self.loop_body(body, end, Some(state));
        self.end_turn(locals);
        let (register, kind) = (state.item(), HandlerKind::Loop(state));
        let handler = Handler { start, end: self.out.here(), target, register, kind };
        self.out.function.handlers.push(handler);
        self.out.place(test);
        self.note_stop(span);
        self.emit(Instr::ForNext { state, to: turn }, span);

        for (label, exit) in deferred {
            self.emit(Instr::Jump { to: end }, span);
            self.out.place(label);
            self.emit(Instr::ForClose { state }, span);
            if exit != Exit::Break {
                self.exit(exit, span);
            }
        }
        self.out.place(end);
    }

    /// Lowers a loop's body. Returns the early exits on which the caller must still close the loop.
    fn loop_body(
        &mut self,
        body: StmtId,
        end: Label,
        closable: Option<Loop>,
    ) -> Vec<(Label, Exit)> {
        let next = self.out.label();
        self.out.barriers.push(Barrier::Loop(Looping {
            next,
            end,
            closable,
            deferred: Vec::new(),
        }));
        self.statement(body);
        self.out.place(next);
        match self.out.barriers.pop() {
            Some(Barrier::Loop(looping)) => looping.deferred,
            _ => unreachable!("barriers are pushed and popped in pairs"),
        }
    }

    /// The turns of a loop that has been started, each of which is one instruction. The code before
    /// this jumps to `test`.
    pub(super) fn tiny_loop(&mut self, state: Loop, test: Label, body: Instr, span: Span) {
        let turn = self.out.label_here();
        self.emit(body, span);
        self.out.place(test);
        self.emit(Instr::ForNext { state, to: turn }, span);
    }
}
