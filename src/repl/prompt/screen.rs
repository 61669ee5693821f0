//! The terminal, while running code has it.

use std::cell::Cell;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;

use crate::console::exit::Outcome;
use crate::console::output::print;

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

    pub fn saw(&self, bytes: &[u8]) {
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
