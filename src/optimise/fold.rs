//! Constant folding of one instruction. An operation that would fail is left alone, to fail when
//! and if it runs.

use crate::bytecode::{Arithmetic, Constant, Constants, Instr, Label, Operand, Reg, Relation};

/// The simpler form of `instr`, which is at `at`. `known` gives the constant that a register holds.
pub(super) fn fold(
    instr: Instr,
    at: usize,
    constants: &mut Constants,
    known: impl Fn(Reg) -> Option<u32>,
) -> Option<Instr> {
    let value = |operand: Operand| match operand {
        Operand::Reg(register) => known(register).map(|index| constants[index as usize]),
        Operand::Constant(index) => Some(constants[index as usize]),
    };
    let number =
        |operand| if let Constant::Number(number) = value(operand)? { Some(number) } else { None };
    let calculate = |op: Arithmetic, a, b| op.apply(a, b).ok().map(Constant::Number);
    let jump = |is_taken, to| Instr::Jump { to: if is_taken { to } else { Label::at(at + 1) } };
    let (dst, result) = match instr {
        Instr::Calculate { op, dst, a, b } => (dst, calculate(op, number(a)?, number(b)?)?),
        Instr::Negate { dst, src } => (dst, Constant::Number(-number(src.into())?)),
        Instr::BitNot { dst, src } => {
            (dst, calculate(Arithmetic::BitXor, number(src.into())?, -1.0)?)
        }
        Instr::Not { dst, src } => (dst, Constant::Bool(!value(src.into())?.is_truthy())),
        Instr::Compare { op, dst, a, b, .. } => {
            (dst, Constant::Bool(holds(op, value(a.into())?, value(b)?)?))
        }
        Instr::Branch { when, op, a, b, to, .. } => {
            return Some(jump(holds(op, value(a.into())?, value(b)?)? == when, to));
        }
        Instr::JumpIf { when, src, to } => {
            return Some(jump(value(src.into())?.is_truthy() == when, to));
        }
        _ => return None,
    };
    Some(Instr::Move { dst, src: Operand::Constant(constants.insert_full(result).0 as u32) })
}

fn holds(op: Relation, a: Constant, b: Constant) -> Option<bool> {
    match (a, b) {
        (Constant::Number(a), Constant::Number(b)) => Some(op.holds(a.partial_cmp(&b))),
        _ => op.is_equality().then_some((a == b) == (op == Relation::Equal)),
    }
}
