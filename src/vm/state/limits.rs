//! The bounds on work and depth, interrupts, and the safepoints at which they and the collector
//! get their turn.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::fault::{Cause, Limit, Outcome};
use crate::vm::Vm;

/// The fuel handed out at once: some microseconds' worth.
const SLICE: u64 = 4096;
/// How many bytes or items a native goes through for one unit of work.
const ITEMS_PER_UNIT: usize = 16;
/// How many bytes of a large new object are one unit.
const BULK_PER_UNIT: usize = 64;

pub(crate) struct Limits {
    /// The most calls under way at once.
    pub depth: usize,
    /// The most jumps and calls in one run.
    pub work: Option<u64>,
    pub interrupt: Arc<AtomicBool>,
    /// Beyond the fuel that the machine holds.
    work_left: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { depth: 250_000, work: None, interrupt: Arc::default(), work_left: u64::MAX }
    }
}

impl Limits {
    pub(in crate::vm) fn restart(&mut self) {
        self.work_left = self.work.unwrap_or(u64::MAX);
    }
}

impl Vm {
    #[inline(always)]
    pub(in crate::vm) fn needs_safepoint(&self) -> bool {
        self.cpu.fuel < 0 || self.heap.wants_collection()
    }

    /// Every value that is still needed must be in a root.
    #[cold]
    pub fn safepoint(&mut self) -> Outcome<()> {
        self.refuel()?;
        if self.heap.wants_collection() { self.collect() } else { Ok(()) }
    }

    /// Counts the work of going through that many bytes or items. It never collects.
    #[inline]
    pub fn spend(&mut self, items: usize) -> Outcome<()> {
        self.cpu.fuel = self.cpu.fuel.saturating_sub_unsigned(items / ITEMS_PER_UNIT);
        if self.cpu.fuel < 0 { self.refuel() } else { Ok(()) }
    }

    /// Counts one step of a native's own loop. It never collects.
    #[inline]
    pub fn step(&mut self) -> Outcome<()> {
        self.spend(ITEMS_PER_UNIT)
    }

    #[cold]
    pub fn refuel(&mut self) -> Outcome<()> {
        if self.limits.interrupt.load(Ordering::Relaxed) {
            return Err(Cause::Limit(Limit::Interrupt).into());
        }
        self.cpu.fuel =
            self.cpu.fuel.saturating_sub_unsigned(self.heap.take_bulk() / BULK_PER_UNIT);
        let left = self.limits.work_left.saturating_add(self.cpu.fuel.max(0) as u64);
        let Some(left) = left.checked_sub(self.cpu.fuel.min(0).unsigned_abs() as u64) else {
            return Err(Cause::Limit(Limit::Work(self.limits.work.unwrap_or(u64::MAX))).into());
        };
        self.cpu.fuel = left.min(SLICE) as isize;
        self.limits.work_left = left - left.min(SLICE);
        Ok(())
    }
}
