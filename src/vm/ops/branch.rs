//! Comparisons and jumps. An op that jumps has its target first, where the linker fills it in.

use super::Source;
use crate::bytecode::{Reg, Relation};
use crate::heap::Value;
use crate::vm::Vm;
use crate::vm::cpu::Cpu;
use crate::vm::dispatch::{Flow, Ip, Op};
use crate::vm::fault::Outcome;

/// A comparison's usual case.
pub(in crate::vm) trait Test: Copy + 'static {
    fn holds(a: Value, b: Value) -> Option<bool>;
}

macro_rules! tests {
    ($($(#[$doc:meta])* $name:ident: |$a:ident, $b:ident| $holds:expr,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(in crate::vm) struct $name;

        impl Test for $name {
            #[inline(always)]
            fn holds($a: Value, $b: Value) -> Option<bool> {
                $holds
            }
        }
    )*};
}

tests! {
    Less: |a, b| ordered(b, a).map(|(b, a)| b > a),
    LessEqual: |a, b| ordered(b, a).map(|(b, a)| b >= a),
    Greater: |a, b| ordered(a, b).map(|(a, b)| a > b),
    GreaterEqual: |a, b| ordered(a, b).map(|(a, b)| a >= b),
    Equal: |a, b| a.equals_at_a_glance(b),
    NotEqual: |a, b| a.equals_at_a_glance(b).map(|is_equal| !is_equal),
    /// `==` with a constant that has only one form, as all but 0, NaN and long strings do.
    Same: |a, b| Some(a == b),
    NotSame: |a, b| Some(a != b),
    /// `==` with 0.
    Zero: |a, _b| Some(a.bits() << 1 == 0),
    NotZero: |a, _b| Some(a.bits() << 1 != 0),
}

#[inline(always)]
fn ordered(a: Value, b: Value) -> Option<(f64, f64)> {
    let (a, b) = (a.as_float(), b.as_float());
    (!(a.is_nan() | b.is_nan())).then_some((a, b))
}

#[inline(always)]
fn jump_if(is_taken: bool, to: Ip) -> Flow {
    if is_taken { Flow::Jump(to) } else { Flow::Next }
}

impl Vm {
    #[inline(never)]
    fn compare(&mut self, op: Relation, a: Value, b: Value) -> Outcome<bool> {
        let texts = a.as_text().zip(b.as_text());
        if let Some((a, b)) = texts {
            self.spend(a.byte_len().min(b.byte_len()))?;
        }
        if matches!(op, Relation::Equal | Relation::NotEqual) {
            return Ok(a.equals(b) == (op == Relation::Equal));
        }
        match (a.as_number().zip(b.as_number()), texts.filter(|_| !self.is_strict)) {
            (Some((a, b)), _) => Ok(op.holds(a.partial_cmp(&b))),
            (_, Some((a, b))) => Ok(op.holds(Some(str::cmp(&a, &b)))),
            _ => Err(self.not_comparable(a, b)),
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Compare<T, A, B> {
    pub _test: T,
    pub op: Relation,
    pub dst: Reg,
    pub a: A,
    pub b: B,
}

impl<T: Test, A: Source, B: Source> Op for Compare<T, A, B> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(cpu.put(self.dst, Value::boolean(T::holds(self.a.read(cpu), self.b.read(cpu))?)))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let Compare { op, dst, a, b, .. } = self;
        let holds = vm.compare(op, a.read(&vm.cpu), b.read(&vm.cpu))?;
        vm.cpu.put(dst, Value::boolean(holds));
        Ok(())
    }
}

/// `T` has `when` folded in, which is only right where neither operand is NaN.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct Branch<T, A, B> {
    pub to: Ip,
    pub _test: T,
    pub op: Relation,
    pub when: bool,
    pub a: A,
    pub b: B,
}

impl<T: Test, A: Source, B: Source> Op for Branch<T, A, B> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(jump_if(T::holds(self.a.read(cpu), self.b.read(cpu))?, self.to))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let holds = vm.compare(self.op, self.a.read(&vm.cpu), self.b.read(&vm.cpu))?;
        vm.follow(jump_if(holds == self.when, self.to));
        Ok(())
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct JumpIf<const WHEN: bool> {
    pub to: Ip,
    pub src: Reg,
}

impl<const WHEN: bool> Op for JumpIf<WHEN> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(jump_if(cpu.get(self.src).is_truthy() == WHEN, self.to))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Jump(pub Ip);

impl Op for Jump {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(Flow::Jump(self.0))
    }
}

#[derive(Clone, Copy)]
pub(in crate::vm) struct Not {
    pub dst: Reg,
    pub src: Reg,
}

impl Op for Not {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(cpu.put(self.dst, Value::boolean(!cpu.get(self.src).is_truthy())))
    }
}
