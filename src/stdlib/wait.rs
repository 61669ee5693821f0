//! Waiting within the limits.

use std::time::Duration;

use crate::vm::{Outcome, Vm};

/// The longest wait between two looks at the interrupt flag.
pub(super) const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// Counts a step for each microsecond, or a script under a work limit could wait for ever.
pub(super) fn count_wait(vm: &mut Vm, time: Duration) -> Outcome<()> {
    vm.spend(time.as_micros() as usize * 16)?;
    vm.refuel()
}
