//! Dispatch by tail calls: going from one instruction to the next.
//!
//! Each handler ends by calling the next one, which the optimiser turns into a jump, and the
//! [`Cpu`] is passed along in five machine registers. A handler has only its instruction's fast
//! path. For anything else it jumps to the slower path, if there is one, or else to the general
//! path. That returns to the loop in [`Vm::run`]; so do all handlers once their fuel is spent.
//!
//! Rust does not promise those jumps, and each call that is not one leaves a frame on the native
//! stack. So there are guards:
//!
//! | Build | Guard |
//! | --- | --- |
//! | x86-64, `opt-level` 2 or 3, no debug assertions | None at run time. `.ci/run` disassembles the release build, and fails if any handler returns. |
//! | The same, if a trial at start-up finds no jumps | The linker puts a [`Pause`](super::Pause) before every instruction. |
//! | Any other | Each dispatch compares the stack pointer, and returns to the loop after 32 KiB. `build.rs` tells the two apart, since at `s` and `z` a few handlers return, which no trial could find. |
//! | WebAssembly | Its stack is hidden, so each dispatch counts, and every 256th returns to the loop. |
//!
//! To check another build, disassemble it as `.ci/run` does, and run a long loop on a small thread.

#![expect(
    clippy::redundant_closure,
    reason = "at opt-level z, only a closure can be told to inline"
)]

use std::any::TypeId;
use std::ptr::NonNull;

#[cfg(feature = "checked")]
use super::coverage;
use crate::heap::{Value, Written};
use crate::vm::Vm;
use crate::vm::state::code::{CHECKED, Flow, Handler, Ip, Word, handler_convention, suspend};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;

/// Whether each dispatch checks the depth of the native stack. It must where tail calls are not
/// known to be jumps: with debug assertions, at a low `opt-level`, or on an untried machine.
pub(in crate::vm) const WATCHES_NATIVE_STACK: bool = CHECKED
    || cfg!(any(debug_assertions, miri, not(optimised_for_speed), not(target_arch = "x86_64")));

/// How much of the native stack handlers that call each other may take.
const NATIVE_STACK_FOR_HANDLERS: usize = 32 << 10;

/// WebAssembly hides its stack of calls, so there the handlers are counted, at so many bytes each.
const HANDLER_IN_WASM: usize = 128;

/// A linked instruction: its operands, its caches, and what it does.
pub(in crate::vm) trait Op: Copy + 'static {
    /// The room that it takes, which is the same for all that it may be rewritten into.
    const BYTES: usize = size_of::<Self>();

    /// Does the usual case, or changes nothing that matters and gives `None`. It must not take
    /// the address of a local across a call, or the handler could not end in a jump.
    #[inline(always)]
    fn fast(&self, _cpu: &mut Cpu, _vm: &mut Vm) -> Option<Flow> {
        None
    }

    /// Whether it has [`Op::slower`].
    const HAS_SLOWER: bool = false;

    /// As `fast`, for the cases that call a function. In a handler of their own, only they pay for
    /// saving the machine's registers.
    #[inline(always)]
    fn slower(&self, _cpu: &mut Cpu, _vm: &mut Vm) -> Option<Flow> {
        None
    }

    /// Does any case that `fast` may leave, with the machine's state in `vm.cpu`.
    fn general(self, _vm: &mut Vm) -> Outcome<()> {
        unreachable!("the fast path does every case")
    }
}

/// The length of an instruction: its handler, its op, and in the checked build which op that is.
pub(in crate::vm) const fn words<O: Op>() -> usize {
    1 + O::BYTES.div_ceil(size_of::<Word>()) + CHECKED as usize
}

impl Ip {
    #[inline(always)]
    pub fn after<O: Op>(self) -> Ip {
        // SAFETY: no function ends in an instruction that falls through, so at worst this is one
        // past the end of the code.
        Ip(unsafe { self.0.add(words::<O>()) })
    }

    /// # Safety
    /// This is just past an `O`, or past an op of its length.
    #[inline(always)]
    pub unsafe fn before<O: Op>(self) -> Ip {
        // SAFETY: the caller's promise.
        Ip(unsafe { self.0.sub(words::<O>()) })
    }

    /// In the checked build, which op this is just past.
    fn type_before(self) -> Option<&'static TypeId> {
        // SAFETY: there, `retype` puts it in the last word of each instruction.
        CHECKED.then(|| unsafe { self.0.sub(1).cast().read() })
    }

    /// Only for the handler of an `O`.
    #[inline(always)]
    fn op<'a, O: Op>(self) -> &'a O {
        // An op with no fields may be static code, which has no record of its type to check.
        assert!(
            !CHECKED
                || O::BYTES == 0
                || self.after::<O>().type_before() == Some(&TypeId::of::<O>())
        );
        // SAFETY: a handler is always written together with its op, and the running frame's
        // closure keeps the code alive.
        unsafe { self.0.add(1).cast().as_ref() }
    }

    /// # Safety
    /// There is room for an `O` here, and no reference to what was there is in use.
    pub unsafe fn write<O: Op>(self, op: O) {
        const { assert!(align_of::<O>() <= align_of::<Word>() && size_of::<O>() <= O::BYTES) };
        // SAFETY: the caller's promise.
        unsafe {
            self.0.add(1).cast().write(op);
            self.retype::<O>();
        }
    }

    /// Makes the instruction an `O`, with the fields that it has.
    ///
    /// # Safety
    /// The op that is here has the layout of an `O`. Any pair that it is in is fused anew.
    pub unsafe fn retype<O: Op>(self) {
        // SAFETY: the caller's promise.
        unsafe {
            self.set_handler(handler::<O>);
            if CHECKED {
                self.after::<O>().0.sub(1).cast().write(const { &TypeId::of::<O>() });
            }
        }
    }
}

/// An instruction that is part of no function. Its op has no fields.
#[inline(always)]
pub(super) fn static_code<O: Op>() -> Ip {
    const { assert!(O::BYTES == 0) };
    // What follows the handler is only there for `Ip::after` to point into.
    Ip(NonNull::from(const { &[Some(handler::<O> as Handler), None, None, None] }).cast())
}

/// Runs instructions until one returns to the loop.
#[inline(always)]
pub(in crate::vm) fn enter(vm: &mut Vm) {
    if cfg!(target_family = "wasm") {
        vm.native_floor = 0;
    } else if WATCHES_NATIVE_STACK {
        vm.native_floor = native_stack_position().saturating_sub(NATIVE_STACK_FOR_HANDLERS);
    }
    jump(vm.cpu, vm);
}

#[inline(always)]
fn dispatch(cpu: Cpu, vm: &mut Vm) {
    // The checked build collects as soon as it may, so that a missing root shows.
    if WATCHES_NATIVE_STACK && is_too_deep(vm) || CHECKED && vm.heap.wants_collection() {
        return suspend(cpu.ip, cpu.base, vm, cpu.fuel, cpu.last);
    }
    jump(cpu, vm);
}

#[inline(always)]
fn is_too_deep(vm: &mut Vm) -> bool {
    if cfg!(target_family = "wasm") {
        vm.native_floor += HANDLER_IN_WASM;
        return vm.native_floor > NATIVE_STACK_FOR_HANDLERS;
    }
    native_stack_position() < vm.native_floor
}

#[inline(always)]
fn jump(Cpu { ip, base, fuel, last }: Cpu, vm: &mut Vm) {
    // SAFETY: jumps land on instructions, and an instruction starts with its handler.
    let handler = unsafe { *ip.0.as_ptr().cast::<Handler>() };
    handler(ip, base, vm, fuel, last);
}

/// The native stack pointer, which is lower when the stack is deeper. Taking the address of a local
/// in the caller would keep that from ending in a tail call.
#[inline(always)]
pub(in crate::vm) fn native_stack_position() -> usize {
    std::cfg_select! {
        all(target_arch = "x86_64", not(miri)) => {
            let position;
            // SAFETY: it only reads a register.
            unsafe { std::arch::asm!("mov {}, rsp", out(reg) position, options(nomem, nostack, preserves_flags)) };
            position
        }
        all(target_arch = "aarch64", not(miri)) => {
            let position;
            // SAFETY: it only reads a register.
            unsafe { std::arch::asm!("mov {}, sp", out(reg) position, options(nomem, nostack, preserves_flags)) };
            position
        }
        _ => {
            #[inline(never)]
            fn address_of_local() -> usize {
                std::ptr::from_ref(std::hint::black_box(&0_u8.clone())).addr()
            }
            address_of_local()
        }
    }
}

handler_convention! {
    pub(in crate::vm) fn handler<O: Op>(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
        step::<O>(Cpu { ip, base, fuel, last }, vm, #[inline(always)] |cpu, vm| dispatch(cpu, vm));
    }
}

handler_convention! {
    /// A superinstruction: the handler for an `A` and the `B` that follows it.
    pub(in crate::vm) fn fused<A: Op, B: Op>(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
        step::<A>(Cpu { ip, base, fuel, last }, vm, #[inline(always)] |cpu, vm| {
            #[cfg(feature = "checked")]
            coverage::note::<A, B>();
            step::<B>(cpu, vm, #[inline(always)] |cpu, vm| dispatch(cpu, vm))
        });
    }
}

handler_convention! {
    #[inline(never)]
    fn handler_of_slower<O: Op>(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
        let mut cpu = Cpu { ip: ip.after::<O>(), base, fuel, last };
        match ip.op::<O>().slower(&mut cpu, vm) {
            Some(flow) => follow(flow, cpu, vm, #[inline(always)] |cpu, vm| dispatch(cpu, vm)),
            None => general::<O>(ip, base, vm, fuel, last),
        }
    }
}

handler_convention! {
    /// The write barrier, as a handler that all stores jump to. Inlined in each store's own
    /// handler, it would need more machine registers than are free.
    #[inline(never)]
    fn handler_of_barrier(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64, written: Written) {
        match vm.heap.may_mind(written) {
            true => handler_of_old_write(ip, base, vm, fuel, last, written),
            false => dispatch(Cpu { ip, base, fuel, last }, vm),
        }
    }
}

handler_convention! {
    #[cold]
    #[inline(never)]
    fn handler_of_old_write(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64, written: Written) {
        vm.heap.note_slowly(written);
        dispatch(Cpu { ip, base, fuel, last }, vm);
    }
}

/// Does the `O` that `at.ip` points to, and goes on by `next` if that falls through.
#[inline(always)]
fn step<O: Op>(at: Cpu, vm: &mut Vm, next: impl FnOnce(Cpu, &mut Vm)) {
    let mut cpu = Cpu { ip: at.ip.after::<O>(), ..at };
    match at.ip.op::<O>().fast(&mut cpu, vm) {
        Some(flow) => follow(flow, cpu, vm, next),
        None if const { O::HAS_SLOWER } => {
            std::hint::cold_path();
            handler_of_slower::<O>(at.ip, at.base, vm, at.fuel, at.last);
        }
        None => general::<O>(at.ip, at.base, vm, at.fuel, at.last),
    }
}

#[inline(always)]
fn follow(flow: Flow, cpu: Cpu, vm: &mut Vm, next: impl FnOnce(Cpu, &mut Vm)) {
    match flow {
        Flow::Wrote(written) if written.is_of_object() => {
            handler_of_barrier(cpu.ip, cpu.base, vm, cpu.fuel, cpu.last, written)
        }
        Flow::Next | Flow::Wrote(_) => next(cpu, vm),
        Flow::Return(ip) => dispatch(Cpu { ip, ..cpu }, vm),
        Flow::Jump(ip) => match cpu.fuel - 1 {
            fuel @ 0.. => dispatch(Cpu { ip, fuel, ..cpu }, vm),
            fuel => suspend(ip, cpu.base, vm, fuel, cpu.last),
        },
    }
}

/// Gives an [`Op`], or a cache, its slower path.
macro_rules! slower {
    (|$this:ident, $cpu:ident, $vm:pat_param| $body:block $(, for $site:ident: $type:ty)?) => {
        const HAS_SLOWER: bool = true;

        #[inline(always)]
        fn slower(&self, $($site: $type,)? $cpu: &mut Cpu, $vm: &mut Vm) -> Option<Flow> {
            let $this = self;
            $body
        }
    };
}
pub(super) use slower;

handler_convention! {
    #[cold]
    #[inline(never)]
    fn general<O: Op>(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
        vm.cpu = Cpu { ip: ip.after::<O>(), base, fuel, last };
        vm.running_op = TypeId::of::<O>();
        if let Err(fault) = ip.op::<O>().general(vm) {
            vm.fault = Some(fault);
        }
    }
}

impl Vm {
    /// Whether the running op is an `O`. A general path may ask, since it is shared by all of an
    /// op's variants.
    pub(super) fn is_running<O: Op>(&self) -> bool {
        self.running_op == TypeId::of::<O>()
    }

    /// Quickening: replaces the running instruction, which must not have jumped or called yet. A
    /// plain VM leaves it as it is.
    pub(in crate::vm) fn rewrite<Old: Op, New: Op>(&mut self, _running: &Old, new: New) {
        const { assert!(words::<Old>() == words::<New>() && size_of::<New>() <= New::BYTES) };
        assert!(!CHECKED || self.cpu.ip.type_before() == Some(&self.running_op));
        if self.is_plain {
            return;
        }
        let is_same_op = self.is_running::<New>();
        // SAFETY: `ip` is just past an `Old`, and a general path works on a copy of it. If the
        // op stays the same, its handler still suits it, fused or not.
        unsafe {
            let at = self.cpu.ip.before::<Old>();
            if is_same_op { at.0.add(1).cast().write(new) } else { at.write(new) }
        }
        if !is_same_op && let Some((code, _, label)) = self.running_instruction() {
            self.running_op = TypeId::of::<New>();
            (code.unit.on_rewrite)(&code.unit, code.position(label), self.running_op);
        }
    }
}
