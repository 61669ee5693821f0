//! Arithmetic. A fast path does the float operation first and looks only at the result. With NaN
//! boxing, every value that is not a number is a NaN, so any other result must have come from two
//! numbers.

use super::dispatch::{Op, slower};
use super::hook::{Store, enter_hook, enter_in_place};
use super::source::truncated;
use super::{Source, variant};
use crate::bytecode::{Arithmetic, Hook, ROUNDER, Reg};
use crate::heap::{Heap, Kind, Text, Value};
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;

pub(in crate::vm) trait Operator: Copy + 'static {
    const OP: Arithmetic;

    /// Whether it works on integers, so that a constant operand is best kept as one.
    const IS_INTEGRAL: bool = !matches!(
        Self::OP,
        Arithmetic::Add
            | Arithmetic::Subtract
            | Arithmetic::Multiply
            | Arithmetic::Divide
            | Arithmetic::Power
    );

    /// The result of [`Arithmetic::apply`] in the easy cases. NaN or `None` leaves the case to the
    /// general path.
    fn quick(a: impl Source, b: impl Source, cpu: &Cpu) -> Option<f64>;
}

macro_rules! operators {
    ($($name:ident: |$a:ident, $b:ident, $cpu:ident| $quick:expr,)*) => {$(
        #[derive(Clone, Copy)]
        pub(in crate::vm) struct $name;

        impl Operator for $name {
            const OP: Arithmetic = Arithmetic::$name;

            #[inline(always)]
            fn quick($a: impl Source, $b: impl Source, $cpu: &Cpu) -> Option<f64> {
                $quick
            }
        }
    )*};
}

operators! {
    Add: |a, b, cpu| Some(a.float(cpu) + b.float(cpu)),
    Subtract: |a, b, cpu| Some(a.float(cpu) - b.float(cpu)),
    Multiply: |a, b, cpu| Some(a.float(cpu) * b.float(cpu)),
    Divide: |a, b, cpu| Some(a.float(cpu) / b.float(cpu)),
    Power: |a, b, cpu| power(a.read(cpu), b.read(cpu)),
    Remainder: |a, b, cpu| remainder(a.float(cpu), b.float(cpu)),
    BitAnd: |a, b, cpu| exact(a.integer(cpu)? & b.integer(cpu)?),
    BitOr: |a, b, cpu| exact(a.integer(cpu)? | b.integer(cpu)?),
    BitXor: |a, b, cpu| exact(a.integer(cpu)? ^ b.integer(cpu)?),
    ShiftLeft: |a, b, cpu| exact(a.integer(cpu)?.checked_shl(b.integer(cpu)?.try_into().ok()?)?),
    ShiftRight: |a, b, cpu| exact(a.integer(cpu)?.checked_shr(b.integer(cpu)?.try_into().ok()?)?),
}

/// `powf` may give a number for a NaN, so the operands are looked at first.
#[inline(always)]
fn power(a: Value, b: Value) -> Option<f64> {
    Arithmetic::Power.apply(a.as_number()?, b.as_number()?).ok()
}

/// Many times quicker than `fmod`, and as exact.
#[inline(always)]
fn remainder(a: f64, b: f64) -> Option<f64> {
    let is_fit = b.to_bits().wrapping_sub(1) < Divisor::LIMIT.to_bits() - 1
        && (b + ROUNDER - ROUNDER).to_bits() == b.to_bits();
    is_fit.then(|| remainder_from(a, b, a / b))?
}

/// `b` is a whole number from 1 to the limit, and `quotient` is about `a / b`.
#[inline(always)]
fn remainder_from(a: f64, b: f64, quotient: f64) -> Option<f64> {
    // Compared as bits, negative numbers and NaNs are above the limit too, so one test rules them
    // all out.
    (a.to_bits() < Divisor::LIMIT.to_bits()).then(|| {
        let left = a - (quotient + ROUNDER - ROUNDER) * b;
        left + if left < 0.0 { b } else { 0.0 }
    })
}

/// The same, for a dividend that is negative or very large.
#[inline(always)]
fn any_remainder(a: f64, b: i64) -> Option<f64> {
    let whole = Some(truncated(a)).filter(|&whole| whole != i64::MIN && b > 0)?;
    Some(((whole % b) as f64 + (a - whole as f64)).copysign(a))
}

#[inline(always)]
fn exact(integer: i64) -> Option<f64> {
    (integer.wrapping_add(1 << 53) as u64 <= 1 << 54).then_some(integer as f64)
}

#[inline(always)]
pub(super) fn put_number(cpu: &mut Cpu, dst: Reg, result: f64) -> Option<Flow> {
    (!result.is_nan()).then(|| cpu.put(dst, Value::from_float(result)))
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Calculate<O, A, B> {
    pub _op: O,
    pub dst: Reg,
    pub a: A,
    pub b: B,
}

impl<O: Operator, A: Source, B: Source> Op for Calculate<O, A, B> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let result = O::quick(self.a, self.b, cpu)?;
        // A result that was computed as an integer cannot be NaN, so it needs no check.
        match O::IS_INTEGRAL {
            true => Some(cpu.put(self.dst, Value::from_float(result))),
            false => put_number(cpu, self.dst, result),
        }
    }

    const HAS_SLOWER: bool = matches!(O::OP, Arithmetic::Remainder);

    #[inline(always)]
    fn slower(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        put_number(cpu, self.dst, any_remainder(self.a.float(cpu), self.b.integer(cpu)?)?)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let Calculate { dst, a, b, .. } = self;
        let operands = (a.read(&vm.cpu), b.read(&vm.cpu));
        if const { matches!(O::OP, Arithmetic::Add) } && operands.0.as_text().is_some() {
            vm.rewrite(&self, Concatenate(Calculate { _op: Add, dst, a, b }));
        }
        if const { Hook::of(O::OP).is_some() } && operands.0.is(Kind::Instance) {
            match vm.may_call_in_place(dst) {
                true => vm.rewrite(&self, CalculateInPlace(self)),
                false => vm.rewrite(&self, CalculateByMethod(self)),
            }
        }
        vm.calculate(O::OP, dst, operands)
    }
}

variant! {
    /// The variant for arithmetic that has seen an instance, and so calls an operator method.
    CalculateByMethod<O: Operator, A: Source, B: Source>(Calculate<O, A, B>),
    |op, cpu, vm| {
        match op.a.read(cpu).hook(Hook::of(O::OP)?) {
            Some(method) => enter_hook(cpu, vm, method, [op.a.read(cpu), op.b.read(cpu)], Store(op.dst)),
            None => op.fast(cpu, vm),
        }
    }
}

variant! {
    /// The same variant, where the operator method can be called without an adapter frame.
    CalculateInPlace<O: Operator, A: Source, B: Source>(Calculate<O, A, B>),
    |op, cpu, vm| {
        match op.a.read(cpu).hook(Hook::of(O::OP)?) {
            Some(method) => enter_in_place(cpu, vm, method, [op.a.read(cpu), op.b.read(cpu)], op.dst),
            None => op.fast(cpu, vm),
        }
    }
}

variant! {
    /// A `+` that has seen a string.
    Concatenate<A: Source, B: Source>(Calculate<Add, A, B>),
    |op, cpu, vm| {
        match op.a.read(cpu).as_text().zip(op.b.read(cpu).as_text()) {
            Some((a, b)) => Some(cpu.put(op.dst, concatenate(&mut vm.heap, a, b)?)),
            None => op.fast(cpu, vm),
        }
    }
}

/// `%` by a constant. Multiplying by its inverse is quicker than any division.
#[derive(Clone, Copy)]
pub(in crate::vm) struct RemainderBy<A> {
    pub divisor: Divisor,
    pub dst: Reg,
    pub a: A,
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Divisor {
    number: f64,
    inverse: f64,
}

impl Divisor {
    /// Below this, a rounded quotient is off by at most one, and all else is exact.
    const LIMIT: f64 = (1_u64 << 50) as f64;

    pub fn of(constant: Value) -> Option<Divisor> {
        let is_fit = |it: &f64| (1.0..Divisor::LIMIT).contains(it) && it.fract() == 0.0;
        constant.as_number().filter(is_fit).map(|number| Divisor { number, inverse: 1.0 / number })
    }

    #[inline(always)]
    fn remainder_of(self, dividend: f64) -> Option<f64> {
        remainder_from(dividend, self.number, dividend * self.inverse)
    }
}

impl<A: Source> Op for RemainderBy<A> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(cpu.put(self.dst, Value::from_float(self.divisor.remainder_of(self.a.float(cpu))?)))
    }

    slower!(|op, cpu, _| {
        put_number(cpu, op.dst, any_remainder(op.a.float(cpu), truncated(op.divisor.number))?)
    });

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let operands = (self.a.read(&vm.cpu), Value::from_float(self.divisor.number));
        vm.calculate(Arithmetic::Remainder, self.dst, operands)
    }
}

/// A longer string is left to the general path, which counts the work.
const LONGEST_QUICK_ADDITION: usize = 1024;

#[inline(never)]
fn concatenate(heap: &mut Heap, a: Text, b: Text) -> Option<Text> {
    if heap.wants_collection() || b.byte_len() > LONGEST_QUICK_ADDITION {
        None
    } else {
        heap.concat(a, b).ok()
    }
}

impl Vm {
    #[inline(never)]
    fn calculate(&mut self, op: Arithmetic, dst: Reg, (a, b): (Value, Value)) -> Outcome<()> {
        let result = match (a.as_number().zip(b.as_number()), a.as_text().zip(b.as_text())) {
            (Some((x, y)), _) => {
                Value::number(op.apply(x, y).map_err(|why| self.inexact(why, a, b))?)
            }
            (_, Some((a, b))) if op == Arithmetic::Add => {
                self.spend_beyond(LONGEST_QUICK_ADDITION, b.byte_len())?;
                self.heap.concat(a, b)?.into()
            }
            _ if let Some(result) = self.calculate_exactly(op, a, b)? => result,
            _ if let Some(object) = a.as_object().filter(|_| op == Arithmetic::Add)
                && let Some(both) = object.concatenate(self, b)? =>
            {
                both
            }
            _ if let Some((a, b)) =
                a.as_list().zip(b.as_list()).filter(|_| op == Arithmetic::Add) =>
            {
                self.spend(a.len() + b.len())?;
                let both = self.heap.list(a.len() + b.len())?;
                [a, b].into_iter().try_for_each(|part| both.extend(&mut self.heap, part))?;
                both.into()
            }
            _ if let Some(method) = Hook::of(op).and_then(|hook| a.hook(hook)) => {
                return self.call_hook(method, [a, b], Store(dst));
            }
            _ => {
                let result = Hook::of(op).map(|hook| self.host_operator(hook, &[a, b]));
                result.transpose()?.flatten().ok_or_else(|| self.not_numbers(op, a, b))?
            }
        };
        self.cpu.put(dst, result);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Negate<S> {
    pub dst: Reg,
    pub src: S,
}

impl<S: Source> Op for Negate<S> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        put_number(cpu, self.dst, -self.src.read(cpu).as_float())
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let operand = self.src.read(&vm.cpu);
        if let Some(method) = operand.hook(Hook::Negate) {
            return vm.call_hook(method, [operand], Store(self.dst));
        }
        if operand.is(Kind::BigInt) {
            return vm.calculate(Arithmetic::Subtract, self.dst, (Value::from(0), operand));
        }
        let negated = operand.as_number().map(|number| Value::number(-number));
        let result = negated.or(vm.host_operator(Hook::Negate, &[operand])?);
        let result = result.ok_or_else(|| vm.not_a_number(operand))?;
        vm.cpu.put(self.dst, result);
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct BitNot {
    pub dst: Reg,
    pub src: Reg,
}

impl Op for BitNot {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        put_number(cpu, self.dst, exact(!self.src.integer(cpu)?)?)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let operand = vm.cpu.get(self.src);
        operand.as_nearest_number().ok_or_else(|| vm.not_a_number(operand))?;
        vm.calculate(Arithmetic::BitXor, self.dst, (operand, Value::number(-1.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agrees<O: Operator>() {
        let edges = [
            0.0,
            1.0,
            2.0,
            0.1,
            2.5,
            1234567.89,
            7.0,
            63.0,
            64.0,
            2147483647.0,
            9007199254740992.0,
            4e18,
            1e300,
        ];
        let quick = |a: Value, b: Value| O::quick(a, b, &Cpu::idle(std::ptr::null_mut()));
        let all = || edges.into_iter().flat_map(|edge| [edge, -edge]).chain([f64::INFINITY]);
        for (a, b) in all().flat_map(|a| all().map(move |b| (a, b))) {
            if let Some(quick) =
                quick(Value::number(a), Value::number(b)).filter(|quick| !quick.is_nan())
            {
                assert_eq!(O::OP.apply(a, b).map(f64::to_bits), Ok(quick.to_bits()), "{a}, {b}");
            }
            assert!(quick(Value::number(a), Value::NIL).is_none_or(f64::is_nan));
            assert!(quick(Value::NIL, Value::number(b)).is_none_or(f64::is_nan));
        }
    }

    #[test]
    fn the_quick_remainders_are_exact() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let mut below = |bits: u32| (random.u64(..) >> random.u32(64 - bits..64)) as f64;
            let (b, near) = (below(50).max(1.0), below(52));
            let multiple = (near / b).floor() * b;
            for a in
                [near, near / 1024.0, multiple, multiple.next_down(), multiple + b / 2.0, -near]
            {
                let by_inverse = Divisor::of(Value::number(b)).unwrap().remainder_of(a);
                for quick in
                    by_inverse.into_iter().chain(remainder(a, b)).chain(any_remainder(a, b as i64))
                {
                    assert_eq!(quick.to_bits(), (a % b).to_bits(), "{a} % {b}");
                }
            }
        }
    }

    #[test]
    fn the_quick_forms_agree_with_the_plain_ones() {
        agrees::<Remainder>();
        agrees::<Power>();
        agrees::<BitAnd>();
        agrees::<BitOr>();
        agrees::<BitXor>();
        agrees::<ShiftLeft>();
        agrees::<ShiftRight>();
    }
}
