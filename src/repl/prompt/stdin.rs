//! Standard input that Ctrl-C and `--timeout` can stop a wait for.

use std::io::{self, IsTerminal, Read};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::screen::Screen;

const PAUSE: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };

/// A plain read would go on waiting. This one comes back often, and the engine looks for an
/// interrupt before it asks again.
pub struct PolledStdin {
    /// Where what is typed shows up among the output.
    echo: Option<Screen>,
}

impl PolledStdin {
    pub fn new(screen: &Screen) -> PolledStdin {
        let is_echoed = io::stdin().is_terminal() && io::stdout().is_terminal();
        PolledStdin { echo: is_echoed.then(|| screen.clone()) }
    }
}

impl Read for PolledStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let stdin = io::stdin();
        if poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&PAUSE))? == 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let count = rustix::io::read(&stdin, &mut *buffer)?;
        if let Some(screen) = &self.echo {
            screen.saw(&buffer[..count]);
        }
        Ok(count)
    }
}
