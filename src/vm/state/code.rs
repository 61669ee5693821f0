//! Threaded code, and places in it.

use std::ptr::NonNull;

use crate::heap::{ClosureHead, Value, Written};
use crate::vm::Vm;

/// Whether this is the checked build, which asserts all that the fast one assumes.
pub(in crate::vm) const CHECKED: bool = cfg!(feature = "checked");

/// The unit of threaded code.
pub(in crate::vm) type Word = std::mem::MaybeUninit<u64>;

/// Declares items with the calling convention of handlers. Windows' own would put the fifth
/// argument on the stack, where a jump to the next handler could not leave it. Where a panic aborts,
/// a call that may unwind is guarded, and so is no jump either.
macro_rules! handler_convention {
    ($(#[$meta:meta])* $visibility:vis type $name:ident = fn $arguments:tt;) => {
        #[cfg(all(target_arch = "x86_64", panic = "unwind"))]
        $visibility type $name = extern "sysv64-unwind" fn $arguments;
        #[cfg(all(target_arch = "x86_64", not(panic = "unwind")))]
        $visibility type $name = extern "sysv64" fn $arguments;
        #[cfg(not(target_arch = "x86_64"))]
        $visibility type $name = fn $arguments;
    };
    ($(#[$meta:meta])* $visibility:vis fn $($rest:tt)*) => {
        #[cfg(all(target_arch = "x86_64", panic = "unwind"))]
        $(#[$meta])* $visibility extern "sysv64-unwind" fn $($rest)*
        #[cfg(all(target_arch = "x86_64", not(panic = "unwind")))]
        $(#[$meta])* $visibility extern "sysv64" fn $($rest)*
        #[cfg(not(target_arch = "x86_64"))]
        $(#[$meta])* $visibility fn $($rest)*
    };
}
pub(in crate::vm) use handler_convention;

handler_convention! { pub(in crate::vm) type Handler = fn(Ip, *mut Value, &mut Vm, isize, f64); }

/// An instruction in threaded code: a [`Handler`], and then the op that it was made for.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(in crate::vm) struct Ip(pub NonNull<Word>);

#[derive(Clone, Copy)]
pub(in crate::vm) enum Flow {
    Next,
    /// Goes to that instruction and burns fuel, so that no loop or recursion escapes the limits.
    Jump(Ip),
    /// Goes to that instruction and burns no fuel, since the call has burnt some.
    Return(Ip),
    /// `Next`, by way of the write barrier.
    Wrote(Written),
}

impl Ip {
    /// Where a function that Rust called returns to.
    pub fn halt() -> Ip {
        static HALT: Handler = suspend;
        Ip(NonNull::from(&HALT).cast())
    }

    /// Its address, which fits in a register as a [`Value::word`].
    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.as_ptr().expose_provenance()
    }

    /// The inverse of [`Ip::address`].
    #[inline(always)]
    pub fn at(address: usize) -> Option<Ip> {
        NonNull::new(std::ptr::with_exposed_provenance_mut(address)).map(Ip)
    }

    #[inline(always)]
    pub fn entry_of(head: &ClosureHead) -> Ip {
        Ip(head.entry.cast())
    }

    /// # Safety
    /// `handler` was made for the op that is here, and if it is fused, for the next one too.
    pub unsafe fn set_handler(self, handler: Handler) {
        // SAFETY: an instruction starts with its handler.
        unsafe { self.0.cast().write(handler) };
    }
}

handler_convention! {
    /// The handler that goes back to the loop.
    #[cold]
    #[inline(never)]
    pub(in crate::vm) fn suspend(ip: Ip, base: *mut Value, vm: &mut Vm, fuel: isize, last: f64) {
        (vm.cpu.ip, vm.cpu.base, vm.cpu.fuel, vm.cpu.last) = (ip, base, fuel, last);
    }
}

impl Vm {
    /// Goes where a fast path would, from a general one.
    #[inline]
    pub(in crate::vm) fn follow(&mut self, flow: Flow) {
        match flow {
            Flow::Next => {}
            Flow::Wrote(written) => self.heap.note(written),
            Flow::Jump(ip) => (self.cpu.ip, self.cpu.fuel) = (ip, self.cpu.fuel - 1),
            Flow::Return(ip) => self.cpu.ip = ip,
        }
    }
}
