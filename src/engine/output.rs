//! Output that is kept in memory.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

/// What scripts have printed, from [`Engine::capture_output`](super::Engine::capture_output).
/// Clones share it. It is the host's memory, so only the work limit bounds it.
#[derive(Clone, Debug, Default)]
pub struct Captured(Rc<RefCell<Vec<u8>>>);

impl Captured {
    /// The text since the last call.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut kept = self.0.borrow_mut();
        kept.try_reserve(bytes.len())?;
        kept.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
