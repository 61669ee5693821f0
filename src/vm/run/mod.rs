//! The interpreter loop, and the ways into it from Rust.
//!
//! Handlers jump straight to each other, and come back here only at a safepoint: to collect
//! garbage, check the limits or unwind. Each jump and call burns one unit of *fuel*, and the
//! handlers return when that runs out. That is the whole cost of the work limit and of interrupts.

mod callback;

use crate::vm::Vm;
use crate::vm::ops::Pause;
use crate::vm::ops::dispatch::enter;
use crate::vm::state::code::Ip;
use crate::vm::state::fault::Outcome;

impl Vm {
    /// Runs until the function that Rust called returns.
    #[inline(always)]
    pub(in crate::vm) fn run(&mut self) -> Outcome<()> {
        while self.cpu.ip != Ip::halt() {
            if self.needs_safepoint()
                && let Err(fault) = self.safepoint_between_instructions()
            {
                return self.unwind(fault);
            }
            enter(self);
            if let Some(fault) = self.fault.take() {
                self.unwind(fault)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn safepoint_between_instructions(&mut self) -> Outcome<()> {
        // The collector takes liveness from the instruction that is about to run, and any error
        // points there too.
        let next = self.cpu.ip;
        self.cpu.ip = next.after::<Pause>();
        self.safepoint_at(false)?;
        self.cpu.ip = next;
        Ok(())
    }
}
