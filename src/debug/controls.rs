//! What the editor can change while the program runs.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::breakpoints::Breakpoints;

pub struct Controls {
    breakpoints: Mutex<Breakpoints>,
    pub wants_pause: AtomicBool,
    pub stops_on_uncaught: AtomicBool,
    pub stops_on_caught: AtomicBool,
    /// The program sets it, and the server clears it as it passes on a request to resume. So no
    /// request is passed to a program that will not read it.
    pub is_stopped: AtomicBool,
}

impl Controls {
    pub fn new() -> Controls {
        Controls {
            breakpoints: Mutex::default(),
            wants_pause: false.into(),
            stops_on_uncaught: true.into(),
            stops_on_caught: false.into(),
            is_stopped: false.into(),
        }
    }

    pub fn breakpoints(&self) -> MutexGuard<'_, Breakpoints> {
        self.breakpoints.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
