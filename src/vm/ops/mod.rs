//! What each instruction does once it is linked.
//!
//! An op is generic over where its operands are, so each combination is a handler of its own
//! with no test of that left in it. Some ops have *variants*: types with the same fields and the
//! same general path, and a fast path for another case. The general path rewrites the instruction
//! into the variant that suits what it has seen. The ops that look a name up have a [`cache`] of
//! one type or another instead.

pub(super) mod arithmetic;
pub(super) mod branch;
pub(super) mod build;
pub(super) mod cache;
pub(super) mod call;
pub(super) mod class;
#[cfg(feature = "checked")]
pub(super) mod coverage;
pub(super) mod dispatch;
pub(super) mod generator;
mod hook;
mod host;
pub(super) mod index;
pub(super) mod invoke;
pub(super) mod iterate;
pub(super) mod pattern;
pub(super) mod read;
pub(super) mod shortcut;
pub(super) mod sized;
pub(super) mod source;
mod trace;
pub(super) mod variable;
pub(super) mod visit;
pub(super) mod write;

use super::Vm;
use crate::vm::state::fault::Outcome;
use dispatch::Op;
use source::Source;

/// Declares a variant of an op: its fast path, and after `else` its slower one.
macro_rules! variant {
    (
        $(#[$doc:meta])*
        $name:ident<$($generic:ident: $bound:ident),*>($base:ty),
        |$op:ident, $cpu:ident, $vm:pat_param| $fast:block
        $(else |$slower_vm:pat_param| $slower:block)?
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(in crate::vm) struct $name<$($generic),*>(pub $base);

        impl<$($generic: $bound),*> Op for $name<$($generic),*> {
            #[inline(always)]
            fn fast(&self, $cpu: &mut Cpu, $vm: &mut Vm) -> Option<Flow> {
                let $op = &self.0;
                $fast
            }

            $($crate::vm::ops::dispatch::slower!(|this, $cpu, $slower_vm| {
                let $op = &this.0;
                $slower
            });)?

            #[inline(always)]
            fn general(self, vm: &mut Vm) -> Outcome<()> {
                self.0.general(vm)
            }
        }
    };
}
use variant;

/// Returns to the loop. It comes before every instruction when they are traced or debugged, and
/// when handlers cannot jump to each other.
#[derive(Clone, Copy)]
pub(super) struct Pause;

impl Op for Pause {
    fn general(self, vm: &mut Vm) -> Outcome<()> {
        vm.tell_debugger(|debugger, vm| debugger.before_instruction(vm));
        if vm.trace.is_some() { vm.trace_instruction() } else { Ok(()) }
    }
}
