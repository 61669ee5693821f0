//! Variants for the usual sizes of a list, a pattern, a closure, an instance or a paused generator.
//! With its size a constant, an op has no loop, and looks no size class up.

use super::dispatch::Op;
use crate::vm::Vm;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;

pub(in crate::vm) trait Sizable: Op {
    /// The same op, with its size written as a constant that the Rust compiler can see.
    fn of_size(self, size: u16) -> Self;
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::vm) struct OfSize<O, const SIZE: u16>(pub O);

impl<O: Sizable, const SIZE: u16> Op for OfSize<O, SIZE> {
    #[inline(always)]
    fn fast(&self, cpu: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        self.0.of_size(SIZE).fast(cpu, vm)
    }

    #[inline(always)]
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        self.0.general(vm)
    }
}

/// Evaluates `$body` with `$op` bound to its variant for a size, if it has one. WebAssembly has
/// none, to keep the download small.
macro_rules! by_size {
    ($size:expr, $op:ident, $body:expr) => { by_size!($size, $op, $body, 0 1 2 3 4 5) };
    ($size:expr, $op:ident, $body:expr, $($usual:literal)*) => {
        match $size {
            $(Some($usual) if !cfg!(target_family = "wasm") => {
                let $op = $crate::vm::ops::sized::OfSize::<_, $usual>($op);
                $body
            })*
            _ => $body,
        }
    };
}
pub(in crate::vm) use by_size;
