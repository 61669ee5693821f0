//! Constant folding, which also sees through variables that never change.
//!
//! An operation that would fail is left alone, to fail when and if it runs.

use super::{Exposure, name_of};
use crate::bytecode::{Arithmetic, Constant, Relation};
use crate::resolve::{Binding, Resolution};
use crate::syntax::ast::{Ast, BinaryOp, ExprId, ExprKind, Id, IdentId, StmtKind, UnaryOp};

/// The two families of binary operators.
pub(super) enum Operator {
    Arithmetic(Arithmetic),
    Relation(Relation),
}

impl From<BinaryOp> for Operator {
    fn from(op: BinaryOp) -> Operator {
        match op {
            BinaryOp::Add => Operator::Arithmetic(Arithmetic::Add),
            BinaryOp::Subtract => Operator::Arithmetic(Arithmetic::Subtract),
            BinaryOp::Multiply => Operator::Arithmetic(Arithmetic::Multiply),
            BinaryOp::Divide => Operator::Arithmetic(Arithmetic::Divide),
            BinaryOp::Remainder => Operator::Arithmetic(Arithmetic::Remainder),
            BinaryOp::Power => Operator::Arithmetic(Arithmetic::Power),
            BinaryOp::BitAnd => Operator::Arithmetic(Arithmetic::BitAnd),
            BinaryOp::BitOr => Operator::Arithmetic(Arithmetic::BitOr),
            BinaryOp::BitXor => Operator::Arithmetic(Arithmetic::BitXor),
            BinaryOp::ShiftLeft => Operator::Arithmetic(Arithmetic::ShiftLeft),
            BinaryOp::ShiftRight => Operator::Arithmetic(Arithmetic::ShiftRight),
            BinaryOp::Equal => Operator::Relation(Relation::Equal),
            BinaryOp::NotEqual => Operator::Relation(Relation::NotEqual),
            BinaryOp::Less => Operator::Relation(Relation::Less),
            BinaryOp::LessEqual => Operator::Relation(Relation::LessEqual),
            BinaryOp::Greater => Operator::Relation(Relation::Greater),
            BinaryOp::GreaterEqual => Operator::Relation(Relation::GreaterEqual),
        }
    }
}

/// The value of each expression that has a known one. Operands precede their operators in the
/// arena, and initialisers precede the uses that can rely on them, so one loop does it.
pub(super) fn constants(
    ast: &Ast,
    resolution: &Resolution,
    exposure: Exposure,
) -> Vec<Option<Constant>> {
    let mut folding = Folding { ast, resolution, exposure, known: Vec::new() };
    folding.known.reserve_exact(ast.exprs.len());
    for expr in &ast.exprs {
        folding.known.push(folding.fold(expr.kind));
    }
    folding.known
}

struct Folding<'a> {
    ast: &'a Ast,
    resolution: &'a Resolution,
    exposure: Exposure,
    known: Vec<Option<Constant>>,
}

impl Folding<'_> {
    fn of(&self, expr: ExprId) -> Option<Constant> {
        *self.known.get(expr.index())?
    }

    fn fold(&self, kind: ExprKind) -> Option<Constant> {
        match kind {
            ExprKind::Nil => Some(Constant::Nil),
            ExprKind::Bool(truth) => Some(Constant::Bool(truth)),
            ExprKind::Number(number) => Some(Constant::Number(number)),
            ExprKind::String(text) => Some(Constant::String(name_of(text))),
            ExprKind::Variable(name) => self.variable(name),
            ExprKind::Group(inner) => self.of(inner),
            ExprKind::Unary(op, operand) => unary(op, self.of(operand)?),
            ExprKind::Binary(op, a, b) => binary(op.into(), self.of(a)?, self.of(b)?),
            ExprKind::And(a, b) => self.of(if self.of(a)?.is_truthy() { b } else { a }),
            ExprKind::Or(a, b) => self.of(if self.of(a)?.is_truthy() { a } else { b }),
            ExprKind::Coalesce(a, b) => self.of(if self.of(a)? == Constant::Nil { b } else { a }),
            ExprKind::Conditional(a, b, c) => self.of(if self.of(a)?.is_truthy() { b } else { c }),
            _ => None,
        }
    }

    fn variable(&self, name: IdentId) -> Option<Constant> {
        let declaration = match self.resolution.binding(name) {
            Binding::Local(local) | Binding::Capture(local, _) => {
                let local = self.resolution.local(local);
                local.declaration.filter(|_| !local.is_reassigned)?
            }
            Binding::Global if self.exposure != Exposure::Open => {
                let global = self.resolution.global(self.ast[name].symbol);
                global.declaration.filter(|_| !global.is_reassigned)?.1
            }
            _ => return None,
        };
        let declaration = &self.ast[declaration];
        // Code written after a declaration cannot run before it.
        let is_defined = declaration.span.end() <= self.ast[name].span.start();
        match declaration.kind {
            StmtKind::Var(_, Some(value)) if is_defined => self.of(value),
            _ => None,
        }
    }
}

fn unary(op: UnaryOp, operand: Constant) -> Option<Constant> {
    match (op, operand) {
        (UnaryOp::Not, _) => Some(Constant::Bool(!operand.is_truthy())),
        (UnaryOp::Negate, Constant::Number(number)) => Some(Constant::Number(-number)),
        (UnaryOp::BitNot, Constant::Number(number)) => {
            Arithmetic::BitXor.apply(number, -1.0).ok().map(Constant::Number)
        }
        _ => None,
    }
}

fn binary(op: Operator, a: Constant, b: Constant) -> Option<Constant> {
    match (op, a, b) {
        (Operator::Arithmetic(op), Constant::Number(a), Constant::Number(b)) => {
            op.apply(a, b).ok().map(Constant::Number)
        }
        (Operator::Relation(op), Constant::Number(a), Constant::Number(b)) => {
            Some(Constant::Bool(op.holds(a.partial_cmp(&b))))
        }
        (Operator::Relation(Relation::Equal), ..) => Some(Constant::Bool(a == b)),
        (Operator::Relation(Relation::NotEqual), ..) => Some(Constant::Bool(a != b)),
        _ => None,
    }
}
