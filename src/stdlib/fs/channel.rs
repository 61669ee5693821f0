//! Where the bytes of a path come from.

use std::fs::File;
use std::io::{ErrorKind, Read};

use super::path::failed_to;
use crate::stdlib::World;
use crate::vm::{Outcome, Vm};

pub(super) const PIECE: usize = 64 << 10;
const TOO_MANY_OPEN_FILES: i32 = 24;

pub(super) enum Channel {
    File(File),
    /// Opening it anew would miss what `input` has read ahead.
    StandardInput,
}

impl Channel {
    pub fn open(vm: &mut Vm, path: &str) -> Outcome<Channel> {
        // The file may be a terminal, or where the output goes.
        vm.output.flush()?;
        if matches!(path, "/dev/stdin" | "/dev/fd/0" | "/proc/self/fd/0")
            && World::of(vm).input.is_of_process()
        {
            return Ok(Channel::StandardInput);
        }
        let file = match File::open(path) {
            // Streams that nothing refers to any more may be what holds the descriptors.
            Err(error) if error.raw_os_error() == Some(TOO_MANY_OPEN_FILES) => {
                vm.collect().map(|()| File::open(path))?
            }
            opened => opened,
        };
        let file = file.map_err(failed_to("read", path))?;
        if file.metadata().is_ok_and(|it| it.is_dir()) {
            return Err(failed_to("read", path)(ErrorKind::IsADirectory.into()));
        }
        Ok(Channel::File(file))
    }

    /// Adds the next bytes, and says whether the end has come instead.
    pub fn read(&mut self, vm: &mut Vm, path: &str, bytes: &mut Vec<u8>) -> Outcome<bool> {
        let kept = bytes.len();
        let outcome = match self {
            Channel::StandardInput => World::of(vm).input.take_bytes(bytes),
            Channel::File(file) => {
                bytes.resize(kept + PIECE, 0);
                let outcome = file.read(&mut bytes[kept..]);
                bytes.truncate(kept + outcome.as_ref().map_or(0, |&count| count));
                outcome.map(|count| count == 0)
            }
        };
        let is_at_end = match outcome {
            Err(error) if error.kind() == ErrorKind::Interrupted => false,
            outcome => outcome.map_err(failed_to("read", path))?,
        };
        // A device may never end.
        vm.spend(bytes.len() - kept)?;
        vm.refuel().map(|()| is_at_end)
    }
}
