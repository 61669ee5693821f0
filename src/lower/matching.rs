//! `match`, and the `?.` that may skip the rest of its chain.

use super::Lowering;
use super::pattern::Subject;
use crate::bytecode::{Instr, Label, Reg, Wanted};
use crate::syntax::ast::{ArmId, Body, ExprId, ExprKind, IdentId, List, PatternKind};

impl Lowering<'_> {
    /// `result` is scratch, or nothing if the value is not wanted.
    pub(super) fn match_arms(&mut self, result: Option<Reg>, subject: ExprId, arms: List<ArmId>) {
        let (ast, end) = (self.ast, self.out.label());
        let is_at_risk = ast.items(arms).any(|arm| {
            ast[arm].guard.is_some_and(|guard| ast[guard].assigns)
                || ast.items(ast[arm].patterns).any(|pattern| self.may_assign(pattern))
        });
        let (src, span) = (self.first(subject, result, is_at_risk), ast[subject].span);
        ast.items(arms).for_each(|arm| self.arm(arm, src, result, end));
        self.emit(Instr::Mismatch { src, wanted: Wanted::Arm }, span);
        self.out.place(end);
    }

    /// An arm has a scope of its own.
    fn arm(&mut self, arm: ArmId, src: Reg, result: Option<Reg>, end: Label) {
        let (floor, span, next) = (self.out.floor, self.ast[arm].span, self.out.label());
        self.scoped(|this| {
            this.out.floor = this.out.top;
            this.try_arm(arm, src, next);
            this.note_stop(span);
            match (this.ast[arm].body, result) {
                (Body::Expr(value), Some(dst)) => this.put(dst, value),
                (Body::Expr(value), None) => this.effect(value),
                (Body::Block(block), _) => {
                    this.statement(block);
                    result.into_iter().for_each(|dst| this.put_nil(dst, span.after()));
                }
            }
        });
        self.out.floor = floor;
        self.emit(Instr::Jump { to: end }, span.after());
        self.out.place(next);
    }

    /// Jumps to `next` unless some alternative fits and the guard holds.
    fn try_arm(&mut self, arm: ArmId, src: Reg, next: Label) {
        let (ast, fits) = (self.ast, self.out.label());
        let (subject, mut patterns) =
            (Subject { register: src, is_spare: false }, ast.items(ast[arm].patterns));
        let last = patterns.next_back().expect("an arm has a pattern");
        self.make_homes(last, patterns.len() > 0);
        for pattern in patterns {
            if let PatternKind::Literal(literal) = ast[pattern].kind {
                self.jump_on_equal(
                    (src, self.literal_in_pattern(literal)),
                    true,
                    fits,
                    ast[pattern].span,
                );
                continue;
            }
            let (top, other) = (self.out.top, self.out.label());
            self.take_apart(pattern, subject, Some(other));
            self.emit(Instr::Jump { to: fits }, ast[pattern].span);
            self.out.place(other);
            self.out.top = top;
        }
        self.take_apart(last, subject, Some(next));
        self.out.place(fits);
        self.note_pattern(last);
        self.out.floor = self.out.top;
        ast[arm].guard.into_iter().for_each(|guard| self.branch(guard, false, next));
    }

    /// `result` must be scratch.
    pub(super) fn chain(&mut self, result: Reg, links: ExprId) {
        let (skipped, end, span) = (self.out.label(), self.out.label(), self.ast[links].span);
        let outer = self.out.chain_end.replace(skipped);
        self.put(result, links);
        self.out.chain_end = outer;
        self.emit(Instr::Jump { to: end }, span);
        self.out.place(skipped);
        self.put_nil(result, span);
        self.out.place(end);
    }

    /// [`Lowering::first`], for what stands before a `.name` or a `?.name`.
    pub(super) fn owner_of(
        &mut self,
        name: IdentId,
        expr: ExprId,
        dst: Reg,
        is_at_risk: bool,
    ) -> Reg {
        let (object, skip) = self.link(expr, dst, is_at_risk);
        if let Some(to) = skip {
            self.emit(
                Instr::JumpIfNoMember { object, name: self.name(name), to },
                self.ast[name].span,
            );
        }
        object
    }

    /// The same, and where to skip to if a `?.` follows it.
    pub(super) fn link(
        &mut self,
        expr: ExprId,
        dst: Reg,
        is_at_risk: bool,
    ) -> (Reg, Option<Label>) {
        match self.ast[expr].kind {
            ExprKind::Optional(inner) => {
                (self.first(inner, Some(dst), is_at_risk), self.out.chain_end)
            }
            _ => (self.first(expr, Some(dst), is_at_risk), None),
        }
    }
}
