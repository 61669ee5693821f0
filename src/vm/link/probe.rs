//! Whether handlers jump to each other in this build.

use std::ptr::NonNull;
use std::sync::OnceLock;

use crate::vm::Vm;
use crate::vm::ops::dispatch::{Op, dispatch};
use crate::vm::state::code::{Flow, Ip, Word, suspend};
use crate::vm::state::cpu::Cpu;

/// Tries it: two instructions in a row
/// must see the native stack at the same depth.
pub(in crate::vm) fn has_tail_calls(vm: &mut Vm) -> bool {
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
