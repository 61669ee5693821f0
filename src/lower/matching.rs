//! `match`, and the `?.` that may skip the rest of its chain.

use super::Lowering;
use super::pattern::Subject;
use crate::bytecode::{Instr, Label, Reg, Wanted};
use crate::source::Span;
use crate::syntax::ast::{ArmId, Body, ExprId, ExprKind, IdentId, List, PatternId, PatternKind};

/// Fewer literals in a row are quicker to compare one by one than to look up.
const FEWEST_CASES: usize = 8;

impl Lowering<'_> {
    /// `result` is scratch, or nothing if the value is not wanted.
    pub(super) fn match_arms(&mut self, result: Option<Reg>, subject: ExprId, arms: List<ArmId>) {
        let (ast, end) = (self.ast, self.out.label());
        let arms: Vec<ArmId> = ast.items(arms).collect();
        let is_at_risk = arms.iter().any(|&arm| {
            ast[arm].guard.is_some_and(|guard| ast[guard].assigns)
                || ast.items(ast[arm].patterns).any(|pattern| self.may_assign(pattern))
        });
        let (src, span) = (self.first(subject, result, is_at_risk), ast[subject].span);
        let is_case = |arm: &ArmId| {
            let is_literal =
                |pattern: PatternId| matches!(ast[pattern].kind, PatternKind::Literal(_));
            ast[*arm].guard.is_none() && ast.items(ast[*arm].patterns).all(is_literal)
        };
        for run in arms.chunk_by(|a, b| is_case(a) && is_case(b)) {
            let literals: usize = run.iter().map(|&arm| ast[arm].patterns.len()).sum();
            if literals >= FEWEST_CASES && is_case(&run[0]) && !self.out.is_unreachable {
                self.switch(run, src, result, end, span);
                continue;
            }
            for &arm in run {
                let next = self.out.label();
                self.arm(arm, result, end, |this| this.try_arm(arm, src, next));
                self.out.place(next);
            }
        }
        self.emit(Instr::Mismatch { src, wanted: Wanted::Arm }, span);
        self.out.place(end);
    }

    fn switch(&mut self, arms: &[ArmId], src: Reg, result: Option<Reg>, end: Label, span: Span) {
        let (ast, next) = (self.ast, self.out.label());
        let (labels, mut cases): (Vec<_>, _) =
            (arms.iter().map(|_| self.out.label()).collect(), Vec::new());
        for (&arm, &label) in arms.iter().zip(&labels) {
            for pattern in ast.items(ast[arm].patterns) {
                if let PatternKind::Literal(literal) = ast[pattern].kind {
                    cases.push((self.constant_index(self.literal(literal)), label));
                }
            }
        }
        self.out.function.switches.push(cases);
        self.emit(Instr::Switch { src, cases: self.out.function.switches.len() as u32 - 1 }, span);
        self.emit(Instr::Jump { to: next }, span);
        for (&arm, label) in arms.iter().zip(labels) {
            self.arm(arm, result, end, |this| this.out.place(label));
        }
        self.out.place(next);
    }

    /// What `enter` emits, and then the arm's body, in a scope of their own.
    fn arm(&mut self, arm: ArmId, result: Option<Reg>, end: Label, enter: impl FnOnce(&mut Self)) {
        let (floor, span) = (self.out.floor, self.ast[arm].span);
        self.scoped(|this| {
            this.out.floor = this.out.top;
            enter(this);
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
                self.jump_on_equal((src, self.literal(literal)), true, fits, ast[pattern].span);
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
