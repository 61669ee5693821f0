//! The terminal, while running code has it.

use std::cell::Cell;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;

use crate::exit::Outcome;
use crate::output::print;

/// Standard output, which remembers whether a line was left open. The prompt would erase one.
#[derive(Clone, Default)]
pub struct Screen {
    is_in_line: Rc<Cell<bool>>,
}

impl Screen {
    pub fn end_line(&self, has_echo: bool) -> Outcome {
        let is_in_line = self.is_in_line.take() || (has_echo && io::stdout().is_terminal());
        if is_in_line { print("\n") } else { Ok(()) }
    }

    fn saw(&self, bytes: &[u8]) {
        if let Some(&last) = bytes.last() {
            self.is_in_line.set(last != b'\n');
        }
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write(bytes).inspect(|&count| self.saw(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// Standard input for `input()`. A plain read would go on waiting after a Ctrl-C; this one comes
/// back often, and the engine looks for an interrupt before it asks again.
#[cfg(unix)]
pub struct Keyboard(pub Screen);

#[cfg(unix)]
impl io::Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        const PAUSE: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };

        let stdin = io::stdin();
        if poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&PAUSE))? == 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let count = rustix::io::read(&stdin, &mut *buffer)?;
        self.0.saw(&buffer[..count]);
        Ok(count)
    }
}
