//! Arithmetic on bigints, and their digits. The `dashu-int` crate does the sums.

use std::cmp::Ordering;

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use crate::bytecode::Arithmetic;
use crate::diagnostic::code;
use crate::heap::{BigInt, Kind, Value};
use crate::vm::Vm;
use crate::vm::state::fault::{Fault, Outcome, Part, Problem};

/// About five million digits. Nothing can stop one operation, so none may take long.
const MOST_BITS: usize = 1 << 24;

/// Likewise, of the exponent and the modulus of a modular power.
const MOST_MODULAR_BITS: usize = 8192;

impl BigInt {
    fn integer(self) -> IBig {
        IBig::from_sign_words(Sign::from(self.is_negative()), self.words())
    }

    pub(super) fn digits(self, radix: u8) -> String {
        self.integer().in_radix(radix).to_string()
    }

    pub fn as_wide<T: TryFrom<IBig>>(self) -> Option<T> {
        self.integer().try_into().ok()
    }
}

/// A bigint, or a number that is whole.
fn integer(value: Value) -> Option<IBig> {
    let whole = || IBig::try_from(value.as_number().filter(|it| it.fract() == 0.0)?).ok();
    value.as_bigint().map(BigInt::integer).or_else(whole)
}

fn bits(integer: &IBig) -> usize {
    let words = integer.as_sign_words().1;
    8 * size_of_val(words) - words.last().map_or(0, |last| last.leading_zeros() as usize)
}

/// The number that is nearest to `a / b`, though either may be too large for one.
fn quotient(a: IBig, b: IBig) -> f64 {
    let sign = if a.sign() == b.sign() { 1.0 } else { -1.0 };
    let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
    // More bits than a number keeps are worked out, and the last says whether any remainder is left.
    let shift = 66 + b.bit_len() as isize - a.bit_len() as isize;
    let (a, b) = if shift < 0 { (a, b << shift.unsigned_abs()) } else { (a << shift as usize, b) };
    let (leading, remainder) = a.div_rem(b);
    let leading = (leading | UBig::from(!remainder.is_zero())).to_f64().value();
    let half = (-shift / 2).clamp(-1000, 1000);
    sign * leading * 2f64.powi(half as i32) * 2f64.powi((-shift - half).clamp(-1000, 1000) as i32)
}

fn too_large() -> Fault {
    let help = format!(
        "a bigint has at most {MOST_BITS} bits; for a remainder of a power, use 'math.powMod'"
    );
    Problem::new(code::VALUE_TOO_LARGE, "The result would be too large.")
        .here("made here")
        .with_help(help)
        .into()
}

impl Vm {
    pub fn bigint(&mut self, integer: impl Into<IBig>) -> Outcome<Value> {
        let integer = integer.into();
        if bits(&integer) > MOST_BITS {
            return Err(too_large());
        }
        if !std::mem::replace(&mut self.has_bigints, true) {
            self.begin_overloading_equality();
        }
        let nearest = integer.to_f64();
        let excess = match nearest.error_ref() {
            None => Ordering::Equal,
            Some(Sign::Positive) => Ordering::Less,
            Some(Sign::Negative) => Ordering::Greater,
        };
        Ok(self.heap.bigint(integer.as_sign_words().1, nearest.value(), excess)?.into())
    }

    /// The bigint of a whole number or of a bigint.
    pub fn widen(&mut self, value: Value) -> Outcome<Option<Value>> {
        integer(value).map(|integer| self.bigint(integer)).transpose()
    }

    /// `digits` may have a sign, and `_` between digits.
    pub fn parse_bigint(&mut self, digits: &str, radix: u32) -> Outcome<Option<Value>> {
        self.afford_product(digits.len().saturating_mul(3), digits.len())?;
        IBig::from_str_radix(digits, radix).ok().map(|integer| self.bigint(integer)).transpose()
    }

    /// With a `-` if it is negative.
    pub fn digits_of(&mut self, bigint: BigInt, radix: u8) -> Outcome<String> {
        self.heap.afford_text(bigint.byte_len() * 8 / radix.ilog2() as usize)?;
        self.afford_product(0, 8 * bigint.byte_len()).map(|()| bigint.digits(radix))
    }

    /// Counts the work of multiplying up to so many bits, before it is done.
    fn afford_product(&mut self, result: usize, operands: usize) -> Outcome<()> {
        if result > MOST_BITS + 1 {
            return Err(too_large());
        }
        self.heap.afford(result / 8)?;
        let words = operands.max(result) / 64;
        self.spend(words.saturating_mul(words.isqrt()))
    }

    /// `a op b`, if one is a bigint and the other a bigint or a number.
    pub fn calculate_exactly(
        &mut self,
        op: Arithmetic,
        a: Value,
        b: Value,
    ) -> Outcome<Option<Value>> {
        let nearest = a.as_nearest_number().zip(b.as_nearest_number());
        let Some((near_a, near_b)) = nearest.filter(|_| a.is(Kind::BigInt) || b.is(Kind::BigInt))
        else {
            return Ok(None);
        };
        let is_exact = match op {
            Arithmetic::Power => near_b >= 0.0,
            Arithmetic::Divide => near_b != 0.0,
            _ => true,
        };
        let Some((x, y)) = integer(a).zip(integer(b)).filter(|_| is_exact) else {
            let result = op.apply(near_a, near_b).map_err(|why| self.inexact(why, a, b))?;
            return Ok(Some(Value::number(result)));
        };
        let size = bits(&x) + bits(&y);
        self.spend(size / 8)?;
        let refuse = |vm: &Vm, message| {
            let problem = Problem::new(code::OPERAND_TYPE, message).here("in this operation");
            Err(problem.on(Part::Right, vm.this_is(b)).into())
        };
        let count = near_b as usize;
        let result = match op {
            Arithmetic::Add => x + y,
            Arithmetic::Subtract => x - y,
            Arithmetic::BitAnd => x & y,
            Arithmetic::BitOr => x | y,
            Arithmetic::BitXor => x ^ y,
            Arithmetic::Multiply => self.afford_product(size, 0).map(|()| x * y)?,
            Arithmetic::Divide => {
                return self.afford_product(0, size).map(|()| Some(Value::number(quotient(x, y))));
            }
            Arithmetic::Remainder if y.is_zero() => {
                return refuse(self, "Can't divide a bigint by 0.");
            }
            Arithmetic::Remainder => self.afford_product(0, size).map(|()| x % y)?,
            // Only whether the power is 0, odd or even matters to -1, 0 and 1.
            Arithmetic::Power if bits(&x) <= 1 => {
                x.pow(if y.is_zero() { 0 } else { 2 + usize::from(y.bit(0)) })
            }
            Arithmetic::Power => {
                let each = near_a.abs().log2().min(bits(&x) as f64);
                self.afford_product((each * near_b) as usize, 0).map(|()| x.pow(count))?
            }
            _ if near_b < 0.0 => return refuse(self, "A shift must be by 0 or more places."),
            Arithmetic::ShiftRight => x >> count.min(size),
            Arithmetic::ShiftLeft if x.is_zero() => x,
            Arithmetic::ShiftLeft if count > MOST_BITS => return Err(too_large()),
            Arithmetic::ShiftLeft => self.spend(count / 8).map(|()| x << count)?,
        };
        self.bigint(result).map(Some)
    }

    /// `base ** exponent` modulo `modulus`, if all are whole and in range.
    pub fn modular_power(&mut self, operands: [Value; 3]) -> Outcome<Option<Value>> {
        let [Some(base), Some(exponent), Some(modulus)] = operands.map(integer) else {
            return Ok(None);
        };
        let (turns, size) = (bits(&exponent), bits(&modulus));
        let is_fit = |it: &UBig| it.bit_len() <= MOST_MODULAR_BITS;
        let [exponent, modulus] =
            [exponent, modulus].map(|it| UBig::try_from(it).ok().filter(is_fit));
        let Some((exponent, modulus)) = exponent.zip(modulus.filter(|it| !it.is_zero())) else {
            return Ok(None);
        };
        self.afford_product(0, bits(&base))?;
        self.spend(turns * (size / 64 + 1).pow(2))?;
        let result = match modulus.is_one() {
            true => UBig::ZERO,
            false => ConstDivisor::new(modulus).reduce(base).pow(&exponent).residue(),
        };
        self.bigint(result).map(Some)
    }

    /// The floored quotient and its remainder, if one is a bigint and both are whole. `b` is not 0.
    pub fn divide_exactly(&mut self, a: Value, b: Value) -> Outcome<Option<[Value; 2]>> {
        let has_bigint = a.is(Kind::BigInt) || b.is(Kind::BigInt);
        let Some((x, y)) = has_bigint.then(|| integer(a).zip(integer(b))).flatten() else {
            return Ok(None);
        };
        self.afford_product(0, bits(&x) + bits(&y))?;
        let (mut quotient, mut remainder) = x.div_rem(&y);
        if !remainder.is_zero() && remainder.sign() != y.sign() {
            (quotient, remainder) = (quotient - 1, remainder + y);
        }
        Ok(Some([self.bigint(quotient)?, self.bigint(remainder)?]))
    }
}
