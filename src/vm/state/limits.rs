//! The bounds on work, time and depth, interrupts, and the safepoints at which they and the collector
//! get their turn.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::fault::{Cause, Limit, Outcome};
use crate::vm::Vm;

/// The fuel handed out at once: some microseconds' worth.
const SLICE: u64 = 4096;
/// How many bytes or items a native goes through for one unit of work.
const ITEMS_PER_UNIT: usize = 16;

/// Going up through more superclasses is left to a general path, which counts the work.
pub(in crate::vm) const DEEPEST_QUICK_CLASS: usize = 64;

pub(crate) struct Limits {
    /// The most calls under way at once.
    pub depth: usize,
    /// The most jumps and calls in one run.
    pub work: Option<u64>,
    /// The longest that one run may take, not counting its pauses.
    pub time: Option<Duration>,
    /// If there is such a limit, when the run would have begun had it never paused.
    pub(super) began: Option<Instant>,
    pub interrupt: Arc<AtomicBool>,
    /// The steps of this run so far, and the fuel that the machine holds.
    pub(super) granted: u64,
    /// After how many steps the run is to pause.
    pub(super) pause_at: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            depth: 250_000,
            work: None,
            time: None,
            began: None,
            interrupt: Arc::default(),
            granted: 0,
            pause_at: u64::MAX,
        }
    }
}

impl Limits {
    /// Gives a new run's first fuel. With none, it looks at the limits at once.
    #[inline]
    pub(in crate::vm) fn restart(&mut self) -> isize {
        let most = if self.interrupt.load(Ordering::Relaxed) { 0 } else { SLICE };
        (self.granted, self.pause_at) = (self.work.map_or(most, |work| work.min(most)), u64::MAX);
        self.began = self.time.map(|_| Instant::now());
        self.granted as isize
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
        self.safepoint_at(true)
    }

    /// `has_begun` says whether the instruction before `ip` has, or is only about to.
    pub(in crate::vm) fn safepoint_at(&mut self, has_begun: bool) -> Outcome<()> {
        self.refuel()?;
        if self.work_done() >= self.limits.pause_at && self.can_pause() {
            self.pause()?;
        }
        if self.heap.wants_collection() { self.collect_at(has_begun) } else { Ok(()) }
    }

    /// The steps of the run that is under way, or else of the last one.
    pub fn work_done(&self) -> u64 {
        self.limits.granted.saturating_sub_signed(self.cpu.fuel as i64) + self.heap.bulk_work()
    }

    /// [`Vm::spend`], for what a fast path would have done for nothing if it were no longer than
    /// `free`. So the count does not depend on the state of any cache.
    #[inline]
    pub(in crate::vm) fn spend_beyond(&mut self, free: usize, items: usize) -> Outcome<()> {
        if items > free { self.spend(items) } else { Ok(()) }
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

    /// [`Vm::step`], where the run may pause. Every value that is still needed must be in a root.
    #[inline(always)]
    pub fn step_or_pause(&mut self) -> Outcome<()> {
        self.cpu.fuel -= 1;
        if self.cpu.fuel < 0 { self.safepoint() } else { Ok(()) }
    }

    #[inline(always)]
    pub(in crate::vm) fn heed_interrupt(&self) -> Outcome<()> {
        match self.limits.interrupt.load(Ordering::Relaxed) {
            true => Err(Cause::Limit(Limit::Interrupt).into()),
            false => Ok(()),
        }
    }

    #[cold]
    pub fn refuel(&mut self) -> Outcome<()> {
        self.heed_interrupt()?;
        if let Some((most, began)) = self.limits.time.zip(self.limits.began)
            && began.elapsed() > most
        {
            return Err(Cause::Limit(Limit::Time(most)).into());
        }
        let (done, most) = (self.work_done(), self.limits.work.unwrap_or(u64::MAX));
        let left = most.checked_sub(done).ok_or(Cause::Limit(Limit::Work(most)))?;
        let until_pause = match self.limits.pause_at.saturating_sub(done) {
            0 if !self.can_pause() => SLICE,
            steps => steps,
        };
        let fuel = left.min(until_pause).min(SLICE);
        self.heap.forget_bulk();
        (self.cpu.fuel, self.limits.granted) = (fuel as isize, done + fuel);
        Ok(())
    }
}
