//! Loops. The test is at the bottom, so a turn takes one jump.

use super::Lowering;
use super::builder::{Barrier, Exit, Looping};
use crate::bytecode::{Handler, HandlerKind, Instr, Label, Loop};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprId, ExprKind, IdentId, PatternId, StmtId};

/// Whether a loop's condition is short enough to be written out twice, which saves a jump.
fn is_short(condition: &Expr) -> bool {
    // The height leaves out the blocks of a `match`, which counts as assigning and calling.
    condition.height <= 4 && !(condition.assigns && condition.calls)
}

impl Lowering<'_> {
    /// A `while` or a three-part `for`.
    pub(super) fn repeat(&mut self, condition: Option<ExprId>, step: Option<ExprId>, body: StmtId) {
        let (test, end) = (self.out.label(), self.out.label());
        match condition {
            Some(condition) if is_short(&self.ast[condition]) => self.branch(condition, false, end),
            Some(condition) => self.emit(Instr::Jump { to: test }, self.ast[condition].span),
            None => {}
        }
        let start = self.out.entry();
        self.loop_body(body, end, None);
        if let Some(step) = step {
            self.note_stop(self.ast[step].span);
            self.effect(step);
        }
        self.out.place(test);
        self.note_stop(condition.map_or(self.ast[body].span.after(), |it| self.ast[it].span));
        match condition {
            Some(condition) => self.branch(condition, true, start),
            None => self.emit(Instr::Jump { to: start }, self.ast[body].span.after()),
        }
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
        let state = self.loop_subject(items, test);
        let begin =
            if key.is_some() { Instr::ForStartPairs { state } } else { Instr::ForStart { state } };
        self.emit(begin, span);
        self.emit(Instr::Jump { to: test }, span);

        // No other code comes to the place between that jump and the body.
        let (closable, target) = (self.may_be_generator(items).then_some(state), self.out.here());
        if closable.is_some() {
            self.out.entry();
            self.emit(Instr::ForClose { state }, span);
            self.emit(Instr::Rethrow { src: state.item() }, span);
        }
        let (turn, start) = (self.out.entry(), self.out.here());
        if let Some(key) = key {
            let dst = self.out.reserve(1);
            self.emit(Instr::ForKey { dst, state }, span);
            self.bind(key, dst);
        }
        self.bind(item, state.item());
        let deferred = self.loop_body(body, end, closable);
        if closable.is_some() {
            let (end, register, kind) = (self.out.here(), state.item(), HandlerKind::Loop(state));
            self.out.function.handlers.push(Handler { start, end, target, register, kind });
        }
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

    /// Reserves a loop's registers and evaluates what it goes over. A range jumps to `test`.
    fn loop_subject(&mut self, items: ExprId, test: Label) -> Loop {
        let (first, top) = (self.out.reserve(1), self.out.top);
        if self.range_callee(items).is_some() {
            let (call, site) = self.prepare_call(first, items, false);
            if let Instr::Call { window, callee } = call {
                self.out.emit(Instr::ForRange { window, callee, to: test }, site);
            }
            self.out.emit(call, site);
            self.out.top = top;
        } else {
            self.put(first, items);
        }
        self.out.reserve(Loop::ITEM);
        Loop(first)
    }

    fn range_callee(&self, items: ExprId) -> Option<IdentId> {
        let ExprKind::Call(callee, _) = self.ast[items].kind else { return None };
        let ExprKind::Variable(name) = self.ast[callee].kind else { return None };
        (self.ast.name(name) == "range").then_some(name)
    }

    fn may_be_generator(&self, items: ExprId) -> bool {
        !matches!(self.ast[items].kind, ExprKind::List(_) | ExprKind::Map(_) | ExprKind::String(_))
            && !self.range_callee(items).is_some_and(|name| self.is_builtin(name))
    }

    /// Gives the exits that are left for the caller to close the loop on.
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
        let turn = self.out.entry();
        self.emit(body, span);
        self.out.place(test);
        self.emit(Instr::ForNext { state, to: turn }, span);
    }
}
