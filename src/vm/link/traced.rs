//! The op that stands before each instruction under `--trace`.

use crate::vm::Vm;
use crate::vm::ops::Pause;
use crate::vm::ops::dispatch::Op;
use crate::vm::state::code::Flow;
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::Outcome;

/// A [`Pause`] that first looks at how the last instruction ran. No other op knows of tracing, so a
/// run that is not traced pays nothing for it.
#[derive(Clone, Copy)]
pub(super) struct Traced;

impl Op for Traced {
    fn fast(&self, _: &mut Cpu, vm: &mut Vm) -> Option<Flow> {
        // Each general path notes its op. If the last note is this op's own, none has run since.
        vm.note_path(vm.running_op == std::any::TypeId::of::<Traced>());
        None
    }

    fn general(self, vm: &mut Vm) -> Outcome<()> {
        Pause.general(vm)
    }
}
