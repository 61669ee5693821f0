//! The loop that handlers return to, and the ways into it from Rust.

mod callback;

use crate::vm::Vm;
use crate::vm::ops::dispatch::dispatch;
use crate::vm::state::code::Ip;
use crate::vm::state::fault::Outcome;

impl Vm {
    /// Runs until the function that Rust called returns.
    #[inline(always)]
    pub(in crate::vm) fn run(&mut self) -> Outcome<()> {
        while self.cpu.ip != Ip::halt() {
            if self.needs_safepoint()
                && let Err(fault) = self.safepoint()
            {
                // The instruction that is about to run takes the blame.
                self.cpu.ip = self.cpu.ip.after::<crate::vm::ops::Pause>();
                return self.unwind(fault);
            }
            dispatch(self.cpu, self);
            if let Some(fault) = self.fault.take() {
                self.unwind(fault)?;
            }
        }
        Ok(())
    }
}
