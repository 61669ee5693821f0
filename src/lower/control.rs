//! Statements that jump: `if`, loops, `try`, and the ways out of them.

use super::Lowering;
use crate::bytecode::{Constant, Handler, HandlerKind, Instr, Label, Loop, Operand, Reg, Relation};
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, IdentId, List, StmtId};

/// A loop's condition is written out twice, to save a jump, if it is no deeper than this.
const DEEPEST_REPEATED_CONDITION: u32 = 4;

/// Something that `break`, `continue` and `return` must reckon with.
pub(super) enum Barrier {
    Loop { next: Label, end: Label },
    Finally(Finally),
}

/// A `finally` block is lowered once. Each way into it first says, in `reason`, how to go on
/// afterwards: nil to fall through, an [`Exit`]'s number, or the error to throw again.
pub(super) struct Finally {
    reason: Reg,
    result: Reg,
    entry: Label,
    exits: Vec<Exit>,
}

#[derive(Clone, Copy, PartialEq)]
enum Exit {
    Break,
    Continue,
    Return,
}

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

    /// A `while` or a three-part `for`. The test is at the bottom, so a turn takes one jump.
    pub(super) fn repeat(&mut self, condition: Option<ExprId>, step: Option<ExprId>, body: StmtId) {
        let (test, end) = (self.out.label(), self.out.label());
        match condition {
            Some(condition) if self.ast[condition].height <= DEEPEST_REPEATED_CONDITION => {
                self.branch(condition, false, end);
            }
            Some(condition) => self.emit(Instr::Jump { to: test }, self.ast[condition].span),
            None => {}
        }
        let start = self.out.entry();
        self.loop_body(body, end);
        step.into_iter().for_each(|step| self.effect(step));
        self.out.place(test);
        match condition {
            Some(condition) => self.branch(condition, true, start),
            None => self.emit(Instr::Jump { to: start }, self.ast[body].span.after()),
        }
        self.out.place(end);
    }

    pub(super) fn for_in(&mut self, name: IdentId, items: ExprId, body: StmtId) {
        let (ast, span) = (self.ast, self.ast[items].span);
        let (test, end, first) = (self.out.label(), self.out.label(), self.out.reserve(1));
        let (state, top) = (Loop(first), self.out.top);
        let is_range = |callee: ExprId| matches!(ast[callee].kind, ExprKind::Variable(name) if ast.name(name) == "range");
        match ast[items].kind {
            ExprKind::Call(callee, _) if is_range(callee) => {
                let (call, site) = self.prepare_call(first, items, false);
                if let Instr::Call { window, callee } = call {
                    self.out.emit(Instr::ForRange { window, callee, to: test }, site);
                }
                self.out.emit(call, site);
                self.out.top = top;
            }
            _ => self.put(first, items),
        }
        self.out.reserve(Loop::ITEM - 1);
        let item = self.out.reserve(1);
        self.emit(Instr::ForStart { state }, span);
        self.emit(Instr::Jump { to: test }, span);
        let start = self.out.entry();
        self.adopt(name, item);
        self.loop_body(body, end);
        self.out.place(test);
        self.emit(Instr::ForNext { state, to: start }, span);
        self.out.place(end);
    }

    fn loop_body(&mut self, body: StmtId, end: Label) {
        let next = self.out.label();
        self.out.barriers.push(Barrier::Loop { next, end });
        self.statement(body);
        self.out.barriers.pop();
        self.out.place(next);
    }

    pub(super) fn try_catch(&mut self, body: StmtId, catch: Option<(IdentId, StmtId)>) {
        let start = self.out.here();
        self.statement(body);
        let Some((name, block)) = catch else { return };
        let done = self.out.label();
        self.emit(Instr::Jump { to: done }, self.ast[body].span.after());
        self.scoped(|this| {
            let register = this.out.reserve(1);
            this.handler(start, register, false);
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
        let (start, span) = (self.out.here(), self.ast[block].span);
        self.out.barriers.push(Barrier::Finally(Finally { reason, result, entry, exits: vec![] }));
        self.try_catch(body, catch);
        let Some(Barrier::Finally(Finally { exits, .. })) = self.out.barriers.pop() else {
            unreachable!("barriers are pushed and popped in pairs")
        };
        let nil = self.constant(Constant::Nil);
        self.copy(reason, nil, span);
        self.out.place(entry);
        self.handler(start, reason, true);
        self.statement(block);

        let span = span.after();
        self.emit(Instr::Rethrow { src: reason }, span);
        for exit in exits {
            let (to, b) = (self.out.label(), self.reason_for(exit));
            self.emit(
                Instr::Branch {
                    when: false,
                    op: Relation::Equal,
                    is_plain: true,
                    a: reason,
                    b,
                    to,
                },
                span,
            );
            self.exit(exit, result.into(), span);
            self.out.place(to);
        }
    }

    /// Sends what is thrown between `start` and here, here.
    fn handler(&mut self, start: Label, register: Reg, is_finally: bool) {
        self.out.entry();
        let here = self.out.here();
        self.out.function.handlers.push(Handler {
            start,
            end: here,
            target: here,
            register,
            kind: if is_finally { HandlerKind::Finally } else { HandlerKind::Catch },
        });
    }

    pub(super) fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let top = self.out.top;
        let result = match value {
            Some(value) => self.operand(value),
            None if self.out.is_initializer => Reg::THIS.into(),
            None => self.constant(Constant::Nil),
        };
        self.exit(Exit::Return, result, span);
        self.out.top = top;
    }

    pub(super) fn leave_loop(&mut self, is_break: bool, span: Span) {
        self.exit(if is_break { Exit::Break } else { Exit::Continue }, Reg::THIS.into(), span);
    }

    /// Goes out as far as the nearest `finally`, which takes it from there. Only a return has a
    /// `result`.
    fn exit(&mut self, exit: Exit, result: Operand, span: Span) {
        let stops =
            |barrier: &&mut Barrier| exit != Exit::Return || matches!(barrier, Barrier::Finally(_));
        let instr = match self.out.barriers.iter_mut().rev().find(stops) {
            None => Instr::Return { src: result },
            Some(&mut Barrier::Loop { end, .. }) if exit == Exit::Break => Instr::Jump { to: end },
            Some(&mut Barrier::Loop { next, .. }) => Instr::Jump { to: next },
            Some(Barrier::Finally(finally)) => {
                if !finally.exits.contains(&exit) {
                    finally.exits.push(exit);
                }
                let Finally { reason, result: kept, entry, .. } = *finally;
                if exit == Exit::Return {
                    self.copy(kept, result, span);
                }
                let number = self.reason_for(exit);
                self.copy(reason, number, span);
                Instr::Jump { to: entry }
            }
        };
        self.emit(instr, span);
    }

    fn reason_for(&mut self, exit: Exit) -> Operand {
        self.constant(Constant::Number((exit as u8).into()))
    }
}
