//! Output that is kept in memory.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What scripts have printed, from [`Engine::capture_output`](super::Engine::capture_output).
/// Clones share it. It is the host's memory, so the memory limit does not bound it.
#[derive(Clone, Debug, Default)]
pub struct Captured(Arc<Mutex<Kept>>);

#[derive(Debug, Default)]
struct Kept {
    bytes: Vec<u8>,
    limit: Option<usize>,
}

impl Captured {
    /// The text since the last call.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.kept().bytes)).into_owned()
    }

    /// Bounds the bytes that wait to be taken. What fits is kept, and a script that prints more ends
    /// with [`ErrorKind::Output`](super::ErrorKind::Output).
    pub fn set_limit(&self, bytes: Option<usize>) {
        self.kept().limit = bytes;
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Kept { bytes: kept, limit } = &mut *self.kept();
        let limit = limit.unwrap_or(usize::MAX);
        let fitting = &bytes[..bytes.len().min(limit.saturating_sub(kept.len()))];
        if fitting.is_empty() && !bytes.is_empty() {
            return Err(io::Error::new(
                io::ErrorKind::QuotaExceeded,
                format!("it has passed its limit of {limit} bytes"),
            ));
        }
        kept.try_reserve(fitting.len())?;
        kept.write(fitting)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
