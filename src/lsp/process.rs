//! The editor's process, which the server must not outlive.

use std::num::NonZeroU32;

#[cfg(unix)]
pub fn is_gone(id: NonZeroU32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let pid = i32::try_from(id.get()).ok().and_then(Pid::from_raw);
    // Another user's process gives a different error.
    pid.is_none_or(|pid| test_kill_process(pid) == Err(rustix::io::Errno::SRCH))
}

/// Only the end of the input tells here.
#[cfg(not(unix))]
pub fn is_gone(_: NonZeroU32) -> bool {
    false
}
