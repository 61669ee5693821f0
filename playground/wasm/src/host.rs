//! What the module needs of JavaScript: the time, and somewhere to send text.

use std::io::{self, Write};
use std::time::{Duration, SystemTime};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    pub safe fn milliseconds() -> f64;
    /// It only reads the bytes, and is done with them when it returns.
    safe fn receive(channel: Channel, bytes: *const u8, length: usize);
}

#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Channel {
    Answer,
    Output,
    Errors,
    Panic,
}

pub fn connect() {
    coho::internals::lend_clock(|| {
        SystemTime::UNIX_EPOCH + Duration::from_secs_f64(milliseconds() / 1000.0)
    });
    std::panic::set_hook(Box::new(|panic| send(Channel::Panic, panic.to_string().as_bytes())));
}

pub fn send(channel: Channel, bytes: &[u8]) {
    receive(channel, bytes.as_ptr(), bytes.len());
}

/// Nothing is buffered, so a run that is stopped from outside loses nothing.
pub struct Stream {
    channel: Channel,
    limit: usize,
    written: usize,
}

impl Stream {
    pub fn new(channel: Channel, limit: usize) -> Stream {
        Stream { channel, limit, written: 0 }
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let fitting = &bytes[..bytes.len().min(self.limit - self.written)];
        if fitting.is_empty() && !bytes.is_empty() {
            let cause = format!("it has passed the playground's limit of {} bytes", self.limit);
            return Err(io::Error::new(io::ErrorKind::QuotaExceeded, cause));
        }
        self.written += fitting.len();
        send(self.channel, fitting);
        Ok(fitting.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
