//! Going from one instruction to the next.
//!
//! Each handler ends by calling the next one, which the optimiser turns into a jump, and the
//! [`Cpu`] is passed along in machine registers. A handler has only its instruction's fast path.
//! For anything else it goes to the general path, which returns to the loop in [`Vm::run`]; so do
//! all handlers once their fuel is spent.
//!
//! Rust does not promise those jumps. Where [`has_tail_calls`] finds none, the linker puts a
//! [`Pause`](super::Pause) before every instruction, and the same handlers run one at a time
//! from the loop.

use std::any::TypeId;

use crate::heap::Value;
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Handler, Ip, Word, suspend};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;

/// A linked instruction: its operands, its caches, and what it does.
pub(in crate::vm) trait Op: Copy + 'static {
    /// Does the usual case, or changes nothing that matters and gives `None`. It must not take
    /// the address of a local across a call, or the handler could not end in a jump.
    #[inline(always)]
    fn fast(&self, _cpu: &mut Cpu, _vm: &mut Vm) -> Option<Flow> {
        None
    }

    /// Does any case that `fast` may leave, with the machine's state in `vm.cpu`.
    fn general(self, _vm: &mut Vm) -> Outcome<()> {
        unreachable!("the fast path does every case")
    }
}

/// The length of an instruction in words, with its handler.
pub(in crate::vm) const fn words<O: Op>() -> usize {
    1 + size_of::<O>().div_ceil(size_of::<Word>())
}

impl Ip {
    #[inline(always)]
    pub fn after<O: Op>(self) -> Ip {
        // SAFETY: no function ends in an instruction that falls through, so at worst this is one
        // past the end of the code.
        Ip(unsafe { self.0.add(words::<O>()) })
    }

    /// Only for the handler of an `O`.
    #[inline(always)]
    fn op<'a, O: Op>(self) -> &'a O {
        // SAFETY: a handler is always written together with its op, and the running frame's
        // closure keeps the code alive.
        unsafe { self.0.add(1).cast().as_ref() }
    }

    /// # Safety
    /// There is room for an `O` here, and no reference to what was there is in use.
    pub unsafe fn write<O: Op>(self, op: O) {
        const { assert!(align_of::<O>() <= align_of::<Word>()) };
        // SAFETY: the caller's promise.
        unsafe {
            self.set_handler(handler::<O>);
            self.0.add(1).cast().write(op);
        }
    }
}

#[inline(always)]
pub(in crate::vm) fn dispatch(Cpu { ip, base, fuel, last }: Cpu, vm: &mut Vm) {
    // SAFETY: jumps land on instructions, and an instruction starts with its handler.
    let handler = unsafe { ip.0.cast::<Handler>().read() };
    handler(ip, base, vm, fuel, last);
}

pub(in crate::vm) fn handler<O: Op>(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
    step::<O>(Cpu { ip, base, fuel, last }, vm, dispatch);
}

/// The handler of an `A` that a `B` follows.
pub(in crate::vm) fn fused<A: Op, B: Op>(
    ip: Ip,
    base: *mut Value,
    vm: &mut Vm,
    fuel: isize,
    last: f64,
) {
    step::<A>(
        Cpu { ip, base, fuel, last },
        vm,
        #[inline(always)]
        |cpu, vm| step::<B>(cpu, vm, dispatch),
    );
}

/// Does the `O` that `at.ip` points to, and goes on by `next` if that falls through.
#[inline(always)]
fn step<O: Op>(at: Cpu, vm: &mut Vm, next: impl FnOnce(Cpu, &mut Vm)) {
    let mut cpu = Cpu { ip: at.ip.after::<O>(), ..at };
    match at.ip.op::<O>().fast(&mut cpu, vm) {
        Some(Flow::Next) => next(cpu, vm),
        Some(Flow::Return(ip)) => dispatch(Cpu { ip, ..cpu }, vm),
        Some(Flow::Jump(ip)) => match at.fuel - 1 {
            fuel @ 0.. => dispatch(Cpu { ip, fuel, ..cpu }, vm),
            fuel => suspend(ip, cpu.base, vm, fuel, cpu.last),
        },
        None => general::<O>(at.ip, at.base, vm, at.fuel, at.last),
    }
}

#[cold]
#[inline(never)]
fn general<O: Op>(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
    vm.cpu = Cpu { ip: ip.after::<O>(), base, fuel, last };
    vm.running_op = TypeId::of::<O>();
    if let Err(fault) = ip.op::<O>().general(vm) {
        vm.fault = Some(fault);
    }
}

impl Vm {
    /// Replaces the running instruction, which must not have jumped or called yet.
    pub(in crate::vm) fn rewrite<Old: Op, New: Op>(&mut self, _running: &Old, new: New) {
        const { assert!(words::<Old>() == words::<New>()) };
        let is_same_op = self.running_op == TypeId::of::<New>();
        // SAFETY: `ip` is just past an `Old`, and a general path works on a copy of it. If the
        // op stays the same, its handler still suits it, fused or not.
        unsafe {
            let at = Ip(self.cpu.ip.0.sub(words::<Old>()));
            if is_same_op { at.0.add(1).cast().write(new) } else { at.write(new) }
        }
        if !is_same_op && let Some((code, _, label)) = self.running_instruction() {
            (code.unit.on_rewrite)(&code.unit, code.position(label), TypeId::of::<New>());
        }
    }
}
