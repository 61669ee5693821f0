//! Whether handlers jump to each other in this build.

use std::hint::black_box;
use std::ptr::NonNull;
use std::sync::OnceLock;

use crate::vm::Vm;
use crate::vm::ops::dispatch::{Op, WATCHES_NATIVE_STACK, enter, native_stack_position, words};
use crate::vm::state::code::{Flow, Ip, Word, suspend};
use crate::vm::state::cpu::Cpu;

/// Notes how deep the native stack is.
#[derive(Clone, Copy)]
struct Probe(*mut usize);

impl Op for Probe {
    #[inline(always)]
    fn fast(&self, _: &mut Cpu, _: &mut Vm) -> Option<Flow> {
        // SAFETY: it points to a local of `has_tail_calls`.
        unsafe { self.0.write(native_stack_position()) };
        Some(Flow::Next)
    }
}

/// Whether any number of instructions can run in a row without filling the native stack.
pub(in crate::vm) fn can_run_unpaused(vm: &mut Vm) -> bool {
    static FOUND: OnceLock<bool> = OnceLock::new();
    WATCHES_NATIVE_STACK || *FOUND.get_or_init(|| has_tail_calls(vm))
}

/// Two instructions in a row must see the native stack at the same depth.
fn has_tail_calls(vm: &mut Vm) -> bool {
    let (mut code, mut depths, saved) =
        ([Word::uninit(); 2 * words::<Probe>() + 1], [0, 1], vm.cpu);
    let first = Ip(NonNull::from(&mut code).cast());
    let second = first.after::<Probe>();
    // SAFETY: the three instructions fill the words.
    unsafe {
        first.write(Probe(&raw mut depths[0]));
        second.write(Probe(&raw mut depths[1]));
        second.after::<Probe>().set_handler(suspend);
    }
    // The handlers are hidden from the Rust compiler, which would inline both and so always find
    // the same depth.
    vm.cpu.ip = black_box(first);
    enter(vm);
    vm.cpu = saved;
    depths[0] == depths[1]
}
