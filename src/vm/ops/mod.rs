//! What each instruction does once it is linked.
//!
//! An op is generic over where its operands are, so each combination is a handler of its own with
//! no test of that left in it. Its fast path does the usual case, and its general path all the
//! others.
//!
//! The general path also learns, by *quickening*: it rewrites its own instruction into an op of the
//! same size that suits what it has seen. That is a *variant*, with the same fields and a fast path
//! for another type of operand. An op that looks a name up gets another kind of inline [`cache`]
//! instead.
//!
//! | Technique | What it saves |
//! | --- | --- |
//! | Arithmetic checks only its result for NaN | The type tests of both operands |
//! | The last result stays in a machine register | The wait for a store to reach the next load |
//! | Superinstructions do two neighbouring ops | A dispatch |
//! | Quickening | A choice among lists, maps, strings and classes |
//! | An inline cache holds a field's slot or one shape, or after three misses asks the shape's own table | A lookup by name, however many shapes it sees |
//! | Methods that only return a field, and initialisers that only set fields, run without a frame | A call and a return |
//! | A call of a global remembers its function | Checking the callee's type and its number of parameters |
//! | A native's *shortcut* does its usual case straight from the handler | The general path, and the trip round the loop |
//! | Small lists, patterns, closures, instances and generators have an op for each size | A loop, and the choice of a size class |
//! | A long string that is the very key in a map is found by its address | Comparing its bytes |
//! | `%` by a constant multiplies by the inverse | A division |
//! | A template of strings and small numbers is measured and then written once | A buffer and a copy |
//! | `==` is patched to look for `operator ==` when the first class declares one | That test, in all other programs |
//!
//! Getters and operator methods (`hook.rs`), callbacks such as that of `map` (`visit.rs`) and
//! generators all run in the VM's own frames. They use the native stack only when Rust code calls
//! them, as `str` does.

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
