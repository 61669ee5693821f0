//! Runs one child process and reports what it used.

use std::io::{self, Read};
use std::mem::MaybeUninit;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Instant;

/// Ends a run that has gone quadratic or will never finish.
const CPU_LIMIT_SECONDS: libc::rlim_t = 120;

const BYTES_PER_MAXRSS_UNIT: u64 = if cfg!(target_os = "macos") { 1 } else { 1024 };

#[derive(Clone, Copy, PartialEq)]
pub enum Launch {
    /// Gives a true peak. `ru_maxrss` also covers the address space that `exec` replaced, which
    /// after a fork is just the few pages that the harness has written to.
    Fork,
    /// Adds the least time, but borrows the harness's address space, and so inherits its peak.
    Spawn,
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub peak_bytes: u64,
}

pub struct Finished {
    pub status: ExitStatus,
    pub output: Vec<u8>,
    pub usage: Usage,
}

pub fn run(mut command: Command, launch: Launch) -> io::Result<Finished> {
    command.stdin(Stdio::null()).stdout(Stdio::piped());
    if launch == Launch::Fork {
        // Having a hook to run is also what makes the standard library fork.
        // SAFETY: the hook makes one system call; it neither allocates nor takes a lock.
        unsafe { command.pre_exec(limit_cpu_time) };
    }

    let start = Instant::now();
    let mut child = command.spawn()?;
    let mut output = Vec::new();
    child.stdout.take().expect("stdout is piped").read_to_end(&mut output)?;
    let (status, peak_bytes) = wait_with_peak_bytes(child)?;
    let seconds = start.elapsed().as_secs_f64();
    Ok(Finished { status, output, usage: Usage { seconds, peak_bytes } })
}

fn limit_cpu_time() -> io::Result<()> {
    let limit = libc::rlimit { rlim_cur: CPU_LIMIT_SECONDS, rlim_max: CPU_LIMIT_SECONDS };
    // This fails only when a tighter limit is already in force, which serves as well.
    // SAFETY: `limit` is initialised and outlives the call.
    unsafe { libc::setrlimit(libc::RLIMIT_CPU, &limit) };
    Ok(())
}

fn wait_with_peak_bytes(child: Child) -> io::Result<(ExitStatus, u64)> {
    let mut status = 0;
    let mut usage = MaybeUninit::<libc::rusage>::zeroed();
    // SAFETY: both pointers are to live locals of the types that `wait4` writes.
    while unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, usage.as_mut_ptr()) } < 0
    {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    // SAFETY: `rusage` holds only integers, so it was valid from the moment it was zeroed.
    let usage = unsafe { usage.assume_init() };
    Ok((ExitStatus::from_raw(status), usage.ru_maxrss as u64 * BYTES_PER_MAXRSS_UNIT))
}
