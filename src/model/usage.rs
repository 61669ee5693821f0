//! What is done with the value of each expression, as its place in the tree shows.

use std::ops::BitOr;

use crate::stdlib::catalog;
use crate::syntax::ast::{
    Ast, BinaryOp, Body, ExprId, ExprKind, Id, PatternKind, StmtKind, UnaryOp,
};

/// A set of the constants below. With none, the value goes where the model does not follow.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage(u8);

impl Usage {
    /// It is only looked at, so it gets no other name.
    pub const SEEN: Usage = Usage(1);
    /// It is dropped, or is returned without a look.
    pub const IGNORED: Usage = Usage(2);
    pub(super) const TESTED_FOR_NIL: Usage = Usage(4);
    pub(super) const TESTED_FOR_TYPE: Usage = Usage(8);
    pub const CALLED: Usage = Usage(16);
    /// It stands before a method call.
    pub(super) const RECEIVER: Usage = Usage(32);
    /// It is the target of a plain `=`, and so is not read.
    pub const WRITTEN: Usage = Usage(64);
    /// One of its items or members is such a target.
    pub(super) const WRITTEN_INTO: Usage = Usage(128);

    const CONDITION: Usage = Usage(Usage::SEEN.0 | Usage::TESTED_FOR_NIL.0);

    pub fn is(self, any: Usage) -> bool {
        self.0 & any.0 != 0
    }

    fn when(self, holds: bool) -> Usage {
        if holds { self } else { Usage::default() }
    }

    /// By expression.
    pub(super) fn of_all(ast: &Ast) -> Vec<Usage> {
        let mut all = vec![Usage::default(); ast.exprs.len()];
        let mut set = |expr: ExprId, usage| all[expr.index()] = usage;
        for statement in &ast.stmts {
            match statement.kind {
                StmtKind::Expr(value) => set(value, Usage::SEEN | Usage::IGNORED),
                StmtKind::Return(Some(value)) => set(value, Usage::IGNORED),
                StmtKind::Print(value) | StmtKind::Destructure(_, value) => set(value, Usage::SEEN),
                StmtKind::ForIn { items, .. } => set(items, Usage::SEEN),
                StmtKind::If { conditions, .. } => {
                    ast.items(conditions).for_each(|it| set(it, Usage::CONDITION))
                }
                StmtKind::While { condition, .. } => set(condition, Usage::CONDITION),
                StmtKind::For { condition, step, .. } => {
                    condition.into_iter().for_each(|it| set(it, Usage::CONDITION));
                    step.into_iter().for_each(|it| set(it, Usage::IGNORED));
                }
                _ => {}
            }
        }
        ast.arms.iter().filter_map(|arm| arm.guard).for_each(|it| set(it, Usage::CONDITION));
        ast.classes.iter().filter_map(|class| class.superclass).for_each(|it| set(it, Usage::SEEN));
        for pattern in &ast.patterns {
            match pattern.kind {
                PatternKind::Target(target) => set(target, Usage::SEEN | Usage::WRITTEN),
                PatternKind::Record { class: Some(class), .. } => set(class, Usage::SEEN),
                _ => {}
            }
        }
        // An expression comes after its operands in the arena, so this goes from the top down.
        for at in (0..all.len()).rev() {
            let own = all[at];
            own.hand_down(ast, ast.exprs[at].kind, |operand, usage| all[operand.index()] = usage);
        }
        all
    }

    fn hand_down(self, ast: &Ast, kind: ExprKind, mut set: impl FnMut(ExprId, Usage)) {
        use ExprKind::*;
        let is_method = |name| catalog::is_method(ast.name(name));
        let written_into = Usage::WRITTEN_INTO.when(self.is(Usage::WRITTEN));
        let is_tested = self.is(Usage::TESTED_FOR_NIL);
        // What an operand gets if its value may be that of the whole.
        let chosen =
            Usage::IGNORED.when(self.is(Usage::IGNORED)) | Usage::TESTED_FOR_NIL.when(is_tested);
        match kind {
            Group(inner) | Chain(inner) => set(inner, self),
            Optional(inner) => set(inner, self | Usage::TESTED_FOR_NIL),
            Unary(UnaryOp::Not, operand) => set(operand, Usage::CONDITION),
            And(left, right) | Or(left, right) | Coalesce(left, right) => {
                set(left, Usage::TESTED_FOR_NIL);
                set(right, chosen);
            }
            Conditional(condition, yes, no) => {
                [(condition, Usage::CONDITION), (yes, chosen), (no, chosen)]
                    .into_iter()
                    .for_each(|(it, usage)| set(it, usage));
            }
            Comma(left, right) => [(left, Usage::IGNORED), (right, chosen)]
                .into_iter()
                .for_each(|(it, usage)| set(it, usage)),
            Match(subject, arms) => {
                set(subject, Usage::TESTED_FOR_TYPE);
                for arm in ast.items(arms) {
                    if let Body::Expr(value) = ast[arm].body {
                        set(value, chosen);
                    }
                }
            }
            Binary(BinaryOp::Equal | BinaryOp::NotEqual, a, b) => {
                for (one, other) in [(a, b), (b, a)] {
                    let is_stand_in = matches!(ast[other].kind, Nil | Bool(_));
                    set(one, Usage::SEEN | Usage::TESTED_FOR_NIL.when(is_stand_in));
                }
            }
            Is(value, class) => {
                set(value, Usage::SEEN | Usage::TESTED_FOR_TYPE);
                set(class, Usage::SEEN);
            }
            Binary(_, seen, _) | In(_, seen) | Spread(seen) | YieldFrom(seen) => {
                set(seen, Usage::SEEN)
            }
            Template(parts) => ast.items(parts).for_each(|part| set(part, Usage::SEEN)),
            Get(object, _) if self.is(Usage::CALLED) => set(object, Usage::SEEN | Usage::RECEIVER),
            // A method that is not called at once takes its receiver along.
            Get(object, name) => set(object, Usage::SEEN.when(!is_method(name)) | written_into),
            Index(object, _) => set(object, Usage::SEEN | written_into),
            Assign { operator, target, .. } => {
                set(
                    target,
                    Usage::SEEN
                        | Usage::WRITTEN.when(operator.is_none())
                        | Usage::TESTED_FOR_NIL.when(is_tested),
                );
            }
            Call(callee, arguments) => {
                set(callee, Usage::SEEN | Usage::CALLED);
                // In a condition, any function of the program's own may be a test of a type.
                let may_test = match ast[callee].kind {
                    Variable(name) if ast.name(name) == "type" => true,
                    Get(_, name) if is_method(name) => false,
                    _ => is_tested,
                };
                ast.items(arguments).for_each(|it| set(it, Usage::TESTED_FOR_TYPE.when(may_test)));
            }
            _ => {}
        }
    }
}

impl BitOr for Usage {
    type Output = Usage;

    fn bitor(self, other: Usage) -> Usage {
        Usage(self.0 | other.0)
    }
}
