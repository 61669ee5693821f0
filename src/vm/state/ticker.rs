//! Stopping a program between any two instructions, with no test for that in any handler.
//!
//! At each tick a thread signals the program's thread. There, the signal handler overwrites the
//! handler of every instruction with a trap, so the next dispatch lands in that, whichever
//! instruction it is for. Taking the sample puts them all back. A process has one ticker at most.

use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use super::code::{Handler, Ip};

const SHORTEST_INTERVAL: Duration = Duration::from_millis(1);
/// A sample of a large program or a deep stack is slow, so ticks are at least this many times a
/// sample's cost apart.
const INTERVAL_PER_COST: u32 = 100;

/// The nanoseconds that no sample has been charged with yet.
static UNCHARGED: AtomicU64 = AtomicU64::new(0);
/// The nanoseconds that the last sample took.
static COST: AtomicU64 = AtomicU64::new(0);
static IS_ARMED: AtomicBool = AtomicBool::new(false);
/// Only the program's thread locks it: to keep its own signal handler out.
static TRAPS: Mutex<Traps> = Mutex::new(Traps { trap: None, sites: Vec::new() });

struct Traps {
    trap: Option<Handler>,
    /// Each instruction's address, and while it has the trap, its own handler.
    sites: Vec<(usize, Option<Handler>)>,
}

pub(super) struct Ticker {
    /// Dropping the sender ends the thread.
    thread: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Ticker {
    /// Ticks for the calling thread.
    pub fn start(trap: Handler) -> io::Result<Ticker> {
        let signal = signal_for_this_thread()?;
        traps().trap = Some(trap);
        let (sender, receiver) = channel();
        let thread = Builder::new().spawn(move || {
            let (mut last, mut cost) = (Instant::now(), Duration::ZERO);
            let interval = |cost| SHORTEST_INTERVAL.max(cost * INTERVAL_PER_COST);
            while receiver.recv_timeout(interval(cost)) == Err(RecvTimeoutError::Timeout) {
                let elapsed = last.elapsed();
                last += elapsed;
                UNCHARGED.fetch_add(elapsed.as_nanos() as u64, Relaxed);
                // A sample that was slow only because its thread lost the core must count for little.
                cost = Duration::from_nanos(COST.load(Relaxed)).min(interval(cost) / 20);
                if !IS_ARMED.load(Relaxed) {
                    signal();
                }
            }
        })?;
        Ok(Ticker { thread: Some((sender, thread)) })
    }

    /// # Safety
    /// These are instructions that only the ticker's thread runs, and they outlive the ticker.
    pub unsafe fn cover(&self, instructions: impl Iterator<Item = Ip>) {
        let mut traps = traps();
        // An earlier tick is cancelled, or it would wait for a trap that the new code does not
        // have.
        traps.disarm();
        traps.sites.extend(instructions.map(|ip| (ip.address(), None)));
    }

    /// Takes the traps out. If any time is due, `charge` gets it.
    pub fn collect(&self, charge: impl FnOnce(Duration)) {
        let (mut traps, start) = (traps(), Instant::now());
        traps.disarm();
        if let due @ 1.. = UNCHARGED.swap(0, Relaxed) {
            charge(Duration::from_nanos(due));
            COST.store(start.elapsed().as_nanos() as u64, Relaxed);
        }
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.thread.take() {
            drop(sender);
            let _ = thread.join();
        }
        let mut traps = traps();
        traps.disarm();
        traps.sites.clear();
    }
}

fn traps() -> MutexGuard<'static, Traps> {
    TRAPS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Traps {
    fn disarm(&mut self) {
        let Some(trap) = self.trap.filter(|_| IS_ARMED.swap(false, Relaxed)) else { return };
        for (address, own) in &mut self.sites {
            let word = std::ptr::with_exposed_provenance_mut::<Handler>(*address);
            // SAFETY: it is an instruction's handler. An op that was rewritten since the trap was
            // set has a new handler in the trap's place, and keeps that.
            unsafe {
                if let Some(own) =
                    own.take().filter(|_| word.read_volatile() as usize == trap as usize)
                {
                    word.write_volatile(own);
                }
            }
        }
    }
}

#[cfg(unix)]
fn signal_for_this_thread() -> io::Result<impl Fn() + Send> {
    /// It neither waits nor allocates. If the lock is held, the next tick tries again.
    extern "C" fn arm(_: libc::c_int) {
        let Ok(mut traps) = TRAPS.try_lock() else { return };
        let Some(trap) = traps.trap.filter(|_| !IS_ARMED.swap(true, Relaxed)) else { return };
        for (address, own) in &mut traps.sites {
            let word = std::ptr::with_exposed_provenance_mut::<Handler>(*address);
            // SAFETY: it is an instruction's handler, which is only ever read and written whole, by
            // this thread. Either handler is a sound one to find there.
            unsafe {
                *own = Some(word.read_volatile());
                word.write_volatile(trap);
            }
        }
    }

    // SAFETY: all zeros is an action with no flags, and `arm` may run at any point.
    let thread = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (arm as *const () as usize, libc::SA_RESTART);
        if libc::sigaction(libc::SIGPROF, &action, std::ptr::null_mut()) != 0 {
            return Err(io::Error::last_os_error());
        }
        libc::pthread_self() as usize
    };
    // SAFETY: that thread drops the ticker, which waits for the last call of this.
    Ok(move || _ = unsafe { libc::pthread_kill(thread as libc::pthread_t, libc::SIGPROF) })
}

#[cfg(not(unix))]
fn signal_for_this_thread() -> io::Result<fn()> {
    Err(io::Error::other("it needs the signals of a Unix system"))
}
