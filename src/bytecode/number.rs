//! What the operators do to numbers, and how a number is written. Constant folding and the VM
//! both come here, so they cannot disagree.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

/// Its bits are the orders in which it holds: greater, equal, less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal = 0b010,
    NotEqual = 0b101,
    Less = 0b001,
    LessEqual = 0b011,
    Greater = 0b100,
    GreaterEqual = 0b110,
}

/// Why a bit operator has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inexact {
    /// That operand is not a whole number of 64 bits.
    Left,
    Right,
    /// The shift is not by 0 to 63 places.
    Distance,
    /// No number is exactly this.
    Result(i64),
}

impl Arithmetic {
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> Result<f64, Inexact> {
        let bits = |operate: fn(i64, i64) -> Option<i64>| {
            let (a, b) = (whole(a).ok_or(Inexact::Left)?, whole(b).ok_or(Inexact::Right)?);
            let result = operate(a, b).ok_or(Inexact::Distance)?;
            let number = result as f64;
            let is_exact = result.unsigned_abs() <= 1 << 53 || whole(number) == Some(result);
            if is_exact { Ok(number) } else { Err(Inexact::Result(result)) }
        };
        match self {
            Arithmetic::Add => Ok(a + b),
            Arithmetic::Subtract => Ok(a - b),
            Arithmetic::Multiply => Ok(a * b),
            Arithmetic::Divide => Ok(a / b),
            Arithmetic::Remainder => Ok(a % b),
            Arithmetic::Power => Ok(if b == 2.0 { a * a } else { a.powf(b) }),
            Arithmetic::BitAnd => bits(|a, b| Some(a & b)),
            Arithmetic::BitOr => bits(|a, b| Some(a | b)),
            Arithmetic::BitXor => bits(|a, b| Some(a ^ b)),
            Arithmetic::ShiftLeft => bits(|a, b| a.checked_shl(b.try_into().ok()?)),
            Arithmetic::ShiftRight => bits(|a, b| a.checked_shr(b.try_into().ok()?)),
        }
    }
}

impl Relation {
    /// Whether it holds of operands in this order. A NaN is in none.
    #[inline(always)]
    pub fn holds(self, order: Option<Ordering>) -> bool {
        order.map_or(self == Relation::NotEqual, |order| self as u8 >> (order as i8 + 1) & 1 == 1)
    }

    /// Whether it takes operands of any type.
    #[inline(always)]
    pub fn is_equality(self) -> bool {
        matches!(self, Relation::Equal | Relation::NotEqual)
    }

    /// The relation with its operands swapped.
    pub fn mirrored(self) -> Relation {
        match self {
            Relation::Less => Relation::Greater,
            Relation::LessEqual => Relation::GreaterEqual,
            Relation::Greater => Relation::Less,
            Relation::GreaterEqual => Relation::LessEqual,
            same => same,
        }
    }

    /// The relation that holds when this one does not, NaN aside.
    pub fn opposite(self) -> Relation {
        match self {
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::Less => Relation::GreaterEqual,
            Relation::LessEqual => Relation::Greater,
            Relation::Greater => Relation::LessEqual,
            Relation::GreaterEqual => Relation::Less,
        }
    }
}

/// 2^52. Adding it rounds a smaller number that has no sign, and leaves the whole number in the low
/// bits of the sum, sooner than a conversion would.
pub(crate) const ROUNDER: f64 = (1_u64 << 52) as f64;

/// `number` as an integer, if it is exactly one.
#[inline(always)]
pub(crate) fn whole(number: f64) -> Option<i64> {
    let integer = number as i64;
    (integer as f64 == number && integer != i64::MAX).then_some(integer)
}

/// The shortest text that reads back as `number`.
pub(crate) fn write_number(out: &mut String, number: f64) {
    match whole(number) {
        Some(0) if number.is_sign_negative() => out.push_str("-0"),
        Some(integer) if integer.unsigned_abs() < 1 << 53 => {
            out.push_str(itoa::Buffer::new().format(integer));
        }
        _ if number.is_nan() => out.push_str("nan"),
        _ if number.is_infinite() => out.push_str(if number < 0.0 { "-inf" } else { "inf" }),
        _ => out.push_str(ryu_js::Buffer::new().format_finite(number)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bit_operators_refuse_to_round() {
        let big = 2f64.powi(60);
        assert_eq!(Arithmetic::BitOr.apply(big, 1.0), Err(Inexact::Result((1 << 60) + 1)));
        assert_eq!(Arithmetic::BitOr.apply(big, big), Ok(big));
        assert_eq!(Arithmetic::BitAnd.apply(2f64.powi(63), 1.0), Err(Inexact::Left));
        assert_eq!(Arithmetic::ShiftLeft.apply(1.0, 64.0), Err(Inexact::Distance));
    }
}
