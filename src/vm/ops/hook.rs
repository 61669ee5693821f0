//! Instructions that turn out to be calls: of an operator method, a getter or a setter.
//!
//! The method runs in the loop like any other, above an [`Adapter`]. It returns to a [`Finisher`],
//! which does what is left of the instruction. Where that is only to store the result, and no register
//! above is live, the method is instead called in place, as cheaply as any other.

use std::marker::PhantomData;

use super::dispatch::{Op, static_code};
use crate::bytecode::{Reg, Window};
use crate::heap::{Closure, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::{Adapter, Cpu};
use crate::vm::state::fault::Outcome;

/// Data that fits in the one word which an adapter frame keeps for the op that finishes the
/// instruction.
pub(super) trait Note: Copy + 'static {
    fn to_note(self) -> usize;

    fn from_note(note: usize) -> Self;
}

macro_rules! notes {
    ($($type:ty $(where $generic:ident)?: |$this:pat_param| $to:expr, |$note:pat_param| $from:expr;)*) => {$(
        impl$(<$generic: Op>)? Note for $type {
            #[inline(always)]
            fn to_note(self) -> usize { let $this = self; $to }

            #[inline(always)]
            fn from_note($note: usize) -> Self { $from }
        }
    )*};
}

notes! {
    Store: |Store(dst)| dst.index(), |note| Store(Reg(note as u16));
    StoreTruth: |StoreTruth(dst, when)| dst.index() << 1 | usize::from(when), |note| StoreTruth(Reg((note >> 1) as u16), note & 1 == 1);
    JumpOnTruth: |JumpOnTruth(to, when)| to | usize::from(when), |note| JumpOnTruth(note & !1, note & 1 == 1);
    Discard: |_| 0, |_| Discard;
    PrintResult: |_| 0, |_| PrintResult;
    Window: |it| it.start.index() << 16 | usize::from(it.arguments), |note| Window { start: Reg((note >> 16) as u16), arguments: note as u16 };
    Retry<O> where O: |Retry(register, _)| register.index(), |note| Retry(Reg(note as u16), PhantomData);
}

/// What is done with the method's result. Like an [`Op`], it has a fast path and a general one.
pub(super) trait Then: Note {
    #[inline(always)]
    fn fast(self, _cpu: &mut Cpu, _result: Value) -> Option<Flow> {
        None
    }

    fn general(self, _vm: &mut Vm, _result: Value) -> Outcome<()> {
        unreachable!("the fast path does every case")
    }
}

#[derive(Clone, Copy)]
struct Finisher<T>(PhantomData<T>);

impl<T: Then> Op for Finisher<T> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        let result = cpu.get(Adapter::RESULT);
        T::from_note(cpu.pop_adapter()).fast(cpu, result)
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        let result = vm.cpu.get(Adapter::RESULT);
        T::from_note(vm.cpu.pop_adapter()).general(vm, result)
    }
}

/// Enters `method`, if there is room. `registers` are its `this` and all its parameters.
#[inline(always)]
pub(super) fn enter_hook<T: Then, const N: usize>(
    cpu: &mut Cpu,
    vm: &mut Vm,
    method: Closure,
    registers: [Value; N],
    then: T,
) -> Option<Flow> {
    let finisher = static_code::<Finisher<T>>();
    let adapter = Adapter { at: cpu.above_frame(), finisher, note: then.to_note() };
    cpu.push_adapted(&mut vm.stack, adapter, method, registers)
}

/// Enters `method` as an ordinary call would, in a window that starts at the register for its result.
/// Only where [`Vm::may_call_in_place`] has said so.
#[inline(always)]
pub(super) fn enter_in_place<const N: usize>(
    cpu: &mut Cpu,
    vm: &mut Vm,
    method: Closure,
    registers: [Value; N],
    dst: Reg,
) -> Option<Flow> {
    cpu.push_frame(&mut vm.stack, Window { start: dst, arguments: 0 }, method.into())?;
    (0..N).for_each(|index| cpu.set_above(Reg::THIS, index, registers[index]));
    Some(Flow::Jump(Ip::entry_of(method.head())))
}

impl Vm {
    /// Whether the running instruction can take all the registers from `dst` up, as a call does. A
    /// debugger would still show the dead ones.
    pub(super) fn may_call_in_place(&self, dst: Reg) -> bool {
        let running = self.running_instruction().filter(|_| !self.is_watched());
        running.is_some_and(|(code, _, at)| code.function().is_free_from(dst, at))
    }

    /// [`enter_hook`], from a general path.
    pub(super) fn call_hook<const N: usize>(
        &mut self,
        method: Closure,
        registers: [Value; N],
        then: impl Then,
    ) -> Outcome<()> {
        let start = Reg(self.cpu.above_frame().0 + Window::HEADER as u16 + Adapter::RESULT.0);
        loop {
            let mut cpu = self.cpu;
            if let Some(flow) = enter_hook(&mut cpu, self, method, registers, then) {
                self.cpu = cpu;
                self.follow(flow);
                return Ok(());
            }
            self.make_room(Window { start, arguments: 0 })?;
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Store(pub Reg);

impl Then for Store {
    #[inline(always)]
    fn fast(self, cpu: &mut Cpu, result: Value) -> Option<Flow> {
        Some(cpu.put(self.0, result))
    }
}

/// Stores whether the result's truth is the given one.
#[derive(Clone, Copy)]
pub(super) struct StoreTruth(pub Reg, pub bool);

impl Then for StoreTruth {
    #[inline(always)]
    fn fast(self, cpu: &mut Cpu, result: Value) -> Option<Flow> {
        Some(cpu.put(self.0, Value::boolean(result.is_truthy() == self.1)))
    }
}

/// Jumps if the result's truth is the given one.
#[derive(Clone, Copy)]
pub(super) struct JumpOnTruth(pub usize, pub bool);

impl Then for JumpOnTruth {
    #[inline(always)]
    fn fast(self, _: &mut Cpu, result: Value) -> Option<Flow> {
        if result.is_truthy() == self.1 { Ip::at(self.0).map(Flow::Jump) } else { Some(Flow::Next) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Discard;

impl Then for Discard {
    #[inline(always)]
    fn fast(self, _: &mut Cpu, _: Value) -> Option<Flow> {
        Some(Flow::Next)
    }
}

/// Prints what an `operator str` gave.
#[derive(Clone, Copy)]
pub(super) struct PrintResult;

impl Then for PrintResult {
    fn general(self, vm: &mut Vm, result: Value) -> Outcome<()> {
        result.as_text().ok_or_else(|| vm.not_text(result))?;
        vm.print(result, "\n")
    }
}

/// Calls what a getter gave.
impl Then for Window {
    fn general(self, vm: &mut Vm, result: Value) -> Outcome<()> {
        vm.call_value(self, result)
    }
}

/// An op that can run again once one of its operands has been through a method.
pub(super) trait Converting: Op {
    /// The operand that the method's result stands for.
    fn accept(vm: &mut Vm, result: Value) -> Outcome<Value>;
}

#[derive(Clone, Copy)]
pub(super) struct Retry<O>(pub Reg, pub PhantomData<O>);

impl<O: Converting> Then for Retry<O> {
    fn general(self, vm: &mut Vm, result: Value) -> Outcome<()> {
        let operand = O::accept(vm, result)?;
        vm.cpu.set_above(self.0, 0, operand);
        // SAFETY: the adapter has put `ip` back to just past the `O`.
        vm.cpu.ip = unsafe { vm.cpu.ip.before::<O>() };
        Ok(())
    }
}
