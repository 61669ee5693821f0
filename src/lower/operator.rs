//! Which instruction each binary operator is.

use crate::bytecode::{Arithmetic, Relation};
use crate::syntax::ast::BinaryOp;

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
