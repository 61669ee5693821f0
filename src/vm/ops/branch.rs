//! Comparisons and jumps. An op that jumps has its target first, where the linker fills it in.

use super::dispatch::Op;
use super::{Source, variant};
use crate::bytecode::{Reg, Relation};
use crate::heap::Value;
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;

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
        if op.is_equality() {
            return Ok(a.equals(b) == (op == Relation::Equal));
        }
        match (a.as_number().zip(b.as_number()), texts.filter(|_| !self.is_strict)) {
            (Some((a, b)), _) => Ok(op.holds(a.partial_cmp(&b))),
            (_, Some((a, b))) => Ok(op.holds(Some(a.order(b)))),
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
        if compares_texts(vm, op, a, b) {
            vm.rewrite(&self, CompareTexts(Compare { _test: Equal, op, dst, a, b }));
        }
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
        let Branch { to, op, when, a, b, .. } = self;
        if compares_texts(vm, op, a, b) {
            vm.rewrite(&self, BranchOnTexts(Branch { to, _test: Equal, op, when, a, b }));
        }
        let holds = vm.compare(op, a.read(&vm.cpu), b.read(&vm.cpu))?;
        vm.follow(jump_if(holds == when, to));
        Ok(())
    }
}

fn compares_texts(vm: &Vm, op: Relation, a: impl Source, b: impl Source) -> bool {
    (op.is_equality() || !vm.is_strict)
        && a.read(&vm.cpu).as_text().and(b.read(&vm.cpu).as_text()).is_some()
}

/// Any comparison that is sure to be quick and to succeed.
#[inline(always)]
fn compare_quickly(op: Relation, a: Value, b: Value) -> Option<bool> {
    match a.short_text_order(b) {
        Some(order) => Some(op.holds(Some(order))),
        None => compare_others(op, a, b),
    }
}

#[inline(never)]
fn compare_others(op: Relation, a: Value, b: Value) -> Option<bool> {
    const LONGEST: usize = 256;
    if op.is_equality() {
        let is_equal = a
            .equals_at_a_glance(b)
            .or_else(|| (a.as_text()?.byte_len() <= LONGEST).then(|| a.equals(b)))?;
        return Some(is_equal == (op == Relation::Equal));
    }
    let order = match a.as_text().zip(b.as_text()) {
        Some((a, b)) if a.byte_len() <= LONGEST => a.order(b),
        _ => a.as_float().partial_cmp(&b.as_float())?,
    };
    Some(op.holds(Some(order)))
}

variant! {
    /// A comparison that has had to look into two strings. It goes by `op`, whatever that is.
    CompareTexts<A: Source, B: Source>(Compare<Equal, A, B>),
    |op, cpu, _| {
        let holds = compare_quickly(op.op, op.a.read(cpu), op.b.read(cpu))?;
        Some(cpu.put(op.dst, Value::boolean(holds)))
    }
}

variant! {
    /// Likewise.
    BranchOnTexts<A: Source, B: Source>(Branch<Equal, A, B>),
    |op, cpu, _| {
        Some(jump_if(compare_quickly(op.op, op.a.read(cpu), op.b.read(cpu))? == op.when, op.to))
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
