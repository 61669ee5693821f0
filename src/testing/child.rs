//! Running a process, with bounds on its time and its output.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Of each of the two outputs.
pub(super) const MOST_MEBIBYTES: usize = 16;
const MOST_BYTES: usize = MOST_MEBIBYTES << 20;

const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// How long the outputs get to close, once the process is gone.
const CLOSING_TIME: Duration = Duration::from_secs(1);

pub(super) enum Ending {
    Exited(ExitStatus),
    TimedOut,
    TooMuchOutput,
}

pub(super) struct Finished {
    pub ending: Ending,
    pub output: String,
    pub errors: String,
}

/// Runs `command` with no input, until it ends, `timeout` passes or `stop` is set.
pub(super) fn run(
    mut command: Command,
    timeout: Duration,
    stop: &AtomicBool,
) -> io::Result<Finished> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    // The command may be a script, whose own children must be stopped with it.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command.spawn()?;
    let readers = [read(child.stdout.take()), read(child.stderr.take())];
    let are_read = || readers.iter().flatten().all(JoinHandle::is_finished);
    let mut status = Ok(None);
    wait(timeout, || {
        if are_read() {
            status = child.try_wait();
        }
        !matches!(status, Ok(None)) || stop.load(Ordering::Relaxed)
    });
    if !matches!(status, Ok(Some(_))) {
        kill(&mut child);
        wait(CLOSING_TIME, are_read);
    }
    let [output, errors] = readers.map(|reader| {
        reader.map(|it| if it.is_finished() { it.join().unwrap_or_default() } else { Vec::new() })
    });
    let outputs = [output?, errors?];
    let ending = match status? {
        _ if outputs.iter().any(|bytes| bytes.len() > MOST_BYTES) => Ending::TooMuchOutput,
        Some(status) => Ending::Exited(status),
        None => Ending::TimedOut,
    };
    let [output, errors] = outputs.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ok(Finished { ending, output, errors })
}

/// Past the bound the pipe is closed, which ends most programs.
fn read(pipe: Option<impl Read + Send + 'static>) -> io::Result<JoinHandle<Vec<u8>>> {
    let mut pipe = pipe.expect("it is piped").take(MOST_BYTES as u64 + 1);
    thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        _ = pipe.read_to_end(&mut bytes);
        bytes
    })
}

/// The pauses grow with the wait, so a short test is not held up by them.
fn wait(longest: Duration, mut is_over: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_over() && start.elapsed() < longest {
        thread::sleep((start.elapsed() / 8).clamp(Duration::from_micros(200), LONGEST_PAUSE));
    }
}

/// The child has not been waited for, so its id is still its own.
fn kill(child: &mut Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    _ = child.kill();
    _ = child.wait();
}
