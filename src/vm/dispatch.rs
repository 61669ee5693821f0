//! Going from one instruction to the next.
//!
//! Each handler ends by calling the next one, which the optimiser turns into a jump, and the
//! [`Cpu`] is passed along in machine registers. A handler has only its instruction's fast path.
//! For anything else it goes to the general path, which returns to the loop in [`Vm::run`]; so do
//! all handlers once their fuel is spent.
//!
//! Rust does not promise those jumps. Where [`has_tail_calls`] finds none, the linker puts a
//! [`Pause`](super::ops::Pause) before every instruction, and the same handlers run one at a time
//! from the loop.

use std::ptr::NonNull;
use std::sync::OnceLock;

use super::Vm;
use super::cpu::Cpu;
use super::fault::Outcome;
use super::fusion::Part;
use crate::heap::{ClosureHead, Value};

/// The unit of threaded code.
pub(super) type Word = std::mem::MaybeUninit<usize>;

pub(super) type Handler = fn(Ip, *mut Value, &mut Vm, isize, f64);

/// An instruction in threaded code: a [`Handler`], and then the [`Op`] that it was made for.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Ip(pub NonNull<Word>);

/// A linked instruction: its operands, its caches, and what it does.
pub(super) trait Op: Copy + 'static {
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

#[derive(Clone, Copy)]
pub(super) enum Flow {
    Next,
    /// Burns fuel, so that no loop or recursion escapes the limits.
    Jump(Ip),
    Return(Ip),
}

/// The length of an instruction in words, with its handler.
pub(super) const fn words<O: Op>() -> usize {
    1 + size_of::<O>().div_ceil(size_of::<Word>())
}

impl Ip {
    /// Where a function that Rust called returns to.
    pub fn halt() -> Ip {
        static HALT: Handler = suspend;
        Ip(NonNull::from(&HALT).cast())
    }

    #[inline(always)]
    pub fn entry_of(head: &ClosureHead) -> Ip {
        Ip(head.entry.cast())
    }

    #[inline(always)]
    fn after<O: Op>(self) -> Ip {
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
    /// `handler` was made for the op that is here, and if it is fused, for the next one too.
    pub unsafe fn set_handler(self, handler: Handler) {
        // SAFETY: an instruction starts with its handler.
        unsafe { self.0.cast().write(handler) };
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
fn dispatch(Cpu { ip, base, fuel, last }: Cpu, vm: &mut Vm) {
    // SAFETY: jumps land on instructions, and an instruction starts with its handler.
    let handler = unsafe { ip.0.cast::<Handler>().read() };
    handler(ip, base, vm, fuel, last);
}

pub(super) fn handler<O: Op>(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
    step::<O>(Cpu { ip, base, fuel, last }, vm, dispatch);
}

/// The handler of an `A` that a `B` follows.
pub(super) fn fused<A: Op, B: Op>(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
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
    (vm.cpu, vm.part) = (Cpu { ip: ip.after::<O>(), base, fuel, last }, Part::of::<O>());
    if let Err(fault) = ip.op::<O>().general(vm) {
        vm.fault = Some(fault);
    }
}

#[cold]
#[inline(never)]
fn suspend(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
    vm.cpu = Cpu { ip, base, fuel, last };
}

impl Vm {
    /// Runs until the function that Rust called returns.
    #[inline(always)]
    pub(super) fn run(&mut self) -> Outcome<()> {
        while self.cpu.ip != Ip::halt() {
            if self.needs_safepoint()
                && let Err(fault) = self.safepoint()
            {
                // The instruction that is about to run takes the blame.
                self.cpu.ip = self.cpu.ip.after::<super::ops::Pause>();
                return self.unwind(fault);
            }
            dispatch(self.cpu, self);
            if let Some(fault) = self.fault.take() {
                self.unwind(fault)?;
            }
        }
        Ok(())
    }

    /// Goes where a fast path would, from a general one.
    #[inline]
    pub(super) fn follow(&mut self, flow: Flow) {
        match flow {
            Flow::Next => {}
            Flow::Jump(ip) => (self.cpu.ip, self.cpu.fuel) = (ip, self.cpu.fuel - 1),
            Flow::Return(ip) => self.cpu.ip = ip,
        }
    }

    /// Replaces the running instruction, which must not have jumped or called yet.
    pub(super) fn rewrite<Old: Op, New: Op>(&mut self, _running: &Old, new: New) {
        const { assert!(words::<Old>() == words::<New>()) };
        let (old_part, part) = (self.part, Part::of::<New>());
        // SAFETY: `ip` is just past an `Old`, and a general path works on a copy of it. If the
        // part is the same, so is the op, and the handler still suits it, fused or not.
        unsafe {
            let at = Ip(self.cpu.ip.0.sub(words::<Old>()));
            match old_part == part && part != Part::NONE {
                true => at.0.add(1).cast().write(new),
                false => at.write(new),
            }
        }
        if old_part != part {
            self.fuse_again(part);
        }
    }
}

/// Whether handlers jump to each other in this build, by trying it: two instructions in a row
/// must see the native stack at the same depth.
pub(super) fn has_tail_calls(vm: &mut Vm) -> bool {
    #[derive(Clone, Copy)]
    struct Probe(*mut usize);

    impl Op for Probe {
        #[inline(always)]
        fn fast(&self, _: &mut Cpu, _: &mut Vm) -> Option<Flow> {
            // SAFETY: it points to a local of the caller below.
            unsafe { self.0.write(stack_depth()) };
            Some(Flow::Next)
        }
    }

    #[inline(never)]
    fn stack_depth() -> usize {
        std::ptr::from_ref(std::hint::black_box(&0_u8.clone())).addr()
    }

    static FOUND: OnceLock<bool> = OnceLock::new();
    // Debug assertions keep some handlers from ending in a jump even when this one does.
    let is_likely = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"))
        && !cfg!(any(debug_assertions, miri));
    *FOUND.get_or_init(|| {
        let (mut code, mut depths, saved) = ([Word::uninit(); 5], [0, 0], vm.cpu);
        let first = Ip(NonNull::from(&mut code).cast());
        let second = first.after::<Probe>();
        // SAFETY: the three instructions fill the five words.
        unsafe {
            first.write(Probe(&raw mut depths[0]));
            second.write(Probe(&raw mut depths[1]));
            second.after::<Probe>().set_handler(suspend);
        }
        dispatch(Cpu { ip: first, ..saved }, vm);
        vm.cpu = saved;
        is_likely && depths[0] == depths[1]
    })
}
