//! Comparisons and jumps. An op that jumps has its target first, where the linker fills it in.

use super::dispatch::Op;
use super::hook::{JumpOnTruth, StoreTruth, enter_hook};
use super::{Source, variant};
use crate::bytecode::{Reg, Relation};
use crate::heap::{Kind, Text, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;
use crate::vm::values::compare::ByMethod;

/// A comparison's usual case.
pub(in crate::vm) trait Test: Copy + 'static {
    /// Whether it is a `==` or `!=` that may meet strings. Very long ones are left to the slower
    /// path.
    const MEETS_TEXTS: bool = false;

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
    /// `==` with a constant that is equal only to its own bits: any but 0, NaN and a long string.
    Same: |a, b| Some(a == b),
    NotSame: |a, b| Some(a != b),
    /// `==` with 0.
    Zero: |a, _b| Some(a.bits() << 1 == 0),
    NotZero: |a, _b| Some(a.bits() << 1 != 0),
}

pub(in crate::vm) type Equal = Equality<true>;

#[derive(Clone, Copy)]
pub(in crate::vm) struct Equality<const WHEN: bool>;

impl<const WHEN: bool> Test for Equality<WHEN> {
    const MEETS_TEXTS: bool = true;

    #[inline(always)]
    fn holds(a: Value, b: Value) -> Option<bool> {
        let is_equal = match ordered(a, b) {
            Some((a, b)) => a == b,
            None if a == b => a != Value::NAN,
            None => a.has_same_brief_text(b)?,
        };
        Some(is_equal == WHEN)
    }
}

/// `==` of a very long string.
#[inline(never)]
fn texts_equal(a: Value, b: Value) -> Option<bool> {
    let is_quick = |text: Text| text.byte_len() <= Text::LONGEST_QUICK;
    a.equals_at_a_glance(b).or_else(|| is_quick(a.as_text()?).then(|| a.equals(b)))
}

#[inline(always)]
fn ordered(a: Value, b: Value) -> Option<(f64, f64)> {
    let (a, b) = (a.as_float(), b.as_float());
    (!(a.is_nan() | b.is_nan())).then_some((a, b))
}

#[inline(always)]
pub(super) fn jump_if(is_taken: bool, to: Ip) -> Flow {
    if is_taken { Flow::Jump(to) } else { Flow::Next }
}

/// A comparison as the bytecode has it.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Question {
    pub op: Relation,
    /// Whether the source has the operands the other way round, with a constant first. Then no
    /// operator method is called.
    pub is_mirrored: bool,
}

impl Question {
    #[inline(always)]
    fn by_method(self, a: Value, b: Value) -> Option<ByMethod> {
        ByMethod::of(self.op, a, b).filter(|_| !self.is_mirrored)
    }

    fn may_need_method(self, vm: &Vm, a: Value) -> bool {
        a.is(Kind::Instance) || self.op.is_equality() && vm.overloads_equality
    }

    fn orders_texts(self, vm: &Vm, a: Value, b: Value) -> bool {
        !self.op.is_equality() && !vm.is_strict && a.as_text().and(b.as_text()).is_some()
    }

    #[inline(never)]
    fn answer(self, vm: &mut Vm, a: Value, b: Value) -> Outcome<bool> {
        if self.is_mirrored {
            vm.compare_plainly(self.op.mirrored(), b, a)
        } else {
            vm.compare(self.op, a, b)
        }
    }
}

/// Its layout is the same for any `T`, so that a handler for another can take its place.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct Compare<T, A, B> {
    pub _test: T,
    pub question: Question,
    pub dst: Reg,
    pub a: A,
    pub b: B,
}

impl<T: Test, A: Source, B: Source> Op for Compare<T, A, B> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(cpu.put(self.dst, Value::boolean(T::holds(self.a.read(cpu), self.b.read(cpu))?)))
    }

    const HAS_SLOWER: bool = T::MEETS_TEXTS;

    #[inline(always)]
    fn slower(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let is_equal = texts_equal(self.a.read(cpu), self.b.read(cpu))?;
        Some(cpu.put(self.dst, Value::boolean(is_equal == (self.question.op == Relation::Equal))))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let Compare { question, dst, a, b, .. } = self;
        let (left, right) = (a.read(&vm.cpu), b.read(&vm.cpu));
        let any = Compare { _test: Equality, question, dst, a, b };
        if question.may_need_method(vm, left) {
            vm.rewrite(&self, CompareAny(any));
        } else if question.orders_texts(vm, left, right) {
            vm.rewrite(&self, CompareTexts(any));
        }
        if let Some(call) = question.by_method(left, right) {
            return vm.call_hook(call.method, call.operands, StoreTruth(dst, call.when));
        }
        let holds = question.answer(vm, left, right)?;
        vm.cpu.put(dst, Value::boolean(holds));
        Ok(())
    }
}

/// A comparison and a jump. `T` is the comparison already negated as `when` asks, which is right
/// only if neither operand is NaN.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::vm) struct Branch<T, A, B> {
    pub to: Ip,
    pub _test: T,
    pub question: Question,
    pub when: bool,
    pub a: A,
    pub b: B,
}

impl<T: Test, A: Source, B: Source> Op for Branch<T, A, B> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        Some(jump_if(T::holds(self.a.read(cpu), self.b.read(cpu))?, self.to))
    }

    const HAS_SLOWER: bool = T::MEETS_TEXTS;

    #[inline(always)]
    fn slower(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let is_equal = texts_equal(self.a.read(cpu), self.b.read(cpu))?;
        Some(jump_if((is_equal == (self.question.op == Relation::Equal)) == self.when, self.to))
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let Branch { to, question, when, a, b, .. } = self;
        let (left, right) = (a.read(&vm.cpu), b.read(&vm.cpu));
        let any = Branch { to, _test: Equality, question, when, a, b };
        if question.may_need_method(vm, left) {
            vm.rewrite(&self, BranchAny(any));
        } else if question.orders_texts(vm, left, right) {
            vm.rewrite(&self, BranchTexts(any));
        }
        if let Some(call) = question.by_method(left, right) {
            return vm.call_hook(
                call.method,
                call.operands,
                JumpOnTruth(to.address(), call.when == when),
            );
        }
        let holds = question.answer(vm, left, right)?;
        vm.follow(jump_if(holds == when, to));
        Ok(())
    }
}

/// Any comparison without a method that is sure to be quick and to succeed.
#[inline(never)]
fn compare_others(op: Relation, a: Value, b: Value) -> Option<bool> {
    if op.is_equality() {
        let is_equal = texts_equal(a, b)?;
        return Some(is_equal == (op == Relation::Equal));
    }
    let order = match a.as_text().zip(b.as_text()) {
        Some((a, b)) if a.byte_len() <= Text::LONGEST_QUICK => a.order(b),
        _ => a.as_float().partial_cmp(&b.as_float())?,
    };
    Some(op.holds(Some(order)))
}

/// The same, where most operands are no strings.
#[inline(always)]
fn compare_anything(op: Relation, a: Value, b: Value) -> Option<bool> {
    match a.equals_at_a_glance(b) {
        // A host's object may have an operator too.
        _ if a.is(Kind::Object) || a.has_alias() || b.has_alias() => None,
        Some(is_equal) if op.is_equality() => Some(is_equal == (op == Relation::Equal)),
        _ => compare_others(op, a, b),
    }
}

variant! {
    /// The variant for a comparison that has seen two strings. It reads its operator from its
    /// [`Question`].
    CompareTexts<A: Source, B: Source>(Compare<Equal, A, B>),
    |op, cpu, _| {
        let order = op.a.read(cpu).short_text_order(op.b.read(cpu))?;
        Some(cpu.put(op.dst, Value::boolean(op.question.op.holds(Some(order)))))
    } else |_| {
        Some(cpu.put(op.dst, Value::boolean(compare_others(op.question.op, op.a.read(cpu), op.b.read(cpu))?)))
    }
}

variant! {
    /// Likewise.
    BranchTexts<A: Source, B: Source>(Branch<Equal, A, B>),
    |op, cpu, _| {
        let order = op.a.read(cpu).short_text_order(op.b.read(cpu))?;
        Some(jump_if(op.question.op.holds(Some(order)) == op.when, op.to))
    } else |_| {
        Some(jump_if(compare_others(op.question.op, op.a.read(cpu), op.b.read(cpu))? == op.when, op.to))
    }
}

variant! {
    /// A comparison that may have to call an operator method.
    CompareAny<A: Source, B: Source>(Compare<Equal, A, B>),
    |op, cpu, vm| {
        let (a, b) = (op.a.read(cpu), op.b.read(cpu));
        match op.question.by_method(a, b) {
            Some(call) => enter_hook(cpu, vm, call.method, call.operands, StoreTruth(op.dst, call.when)),
            None => Some(cpu.put(op.dst, Value::boolean(compare_anything(op.question.op, a, b)?))),
        }
    }
}

variant! {
    /// Likewise.
    BranchAny<A: Source, B: Source>(Branch<Equal, A, B>),
    |op, cpu, vm| {
        let (a, b) = (op.a.read(cpu), op.b.read(cpu));
        match op.question.by_method(a, b) {
            Some(call) => {
                let then = JumpOnTruth(op.to.address(), call.when == op.when);
                enter_hook(cpu, vm, call.method, call.operands, then)
            }
            None => Some(jump_if(compare_anything(op.question.op, a, b)? == op.when, op.to)),
        }
    }
}

/// Declares ops that test one register, and jump if the test holds.
macro_rules! jumps {
    ($($name:ident: |$value:ident| $is_taken:expr,)*) => {$(
        #[derive(Clone, Copy)]
        #[repr(C)]
        pub(in crate::vm) struct $name {
            pub to: Ip,
            pub src: Reg,
        }

        impl Op for $name {
            #[inline(always)]
            fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
                let $value = cpu.get(self.src);
                Some(jump_if($is_taken, self.to))
            }
        }
    )*};
}

jumps! {
    JumpIfTruthy: |value| value.is_truthy(),
    JumpIfFalsy: |value| !value.is_truthy(),
    JumpIfGiven: |value| value != Value::ABSENT,
    JumpIfMissing: |value| value == Value::ABSENT,
    JumpIfNil: |value| value == Value::NIL,
    JumpUnlessRecord: |value| !value.is_record(),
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
