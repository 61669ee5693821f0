//! A text file, read whole or by the line.

use std::fs::File;
use std::io::{ErrorKind, Read};

use super::decoder::Decoder;
use super::path::{failed_to, failure, granted_path};
use crate::heap::Value;
use crate::source::{DecodeError, with_line_feeds};
use crate::stdlib::argument::shortened;
use crate::vm::{Args, Fault, Outcome, Vm};

const PIECE: usize = 64 << 10;
const LONGEST_MARK: usize = 3;
const TOO_MANY_OPEN_FILES: i32 = 24;

pub(super) struct Reader {
    /// The native that opened it.
    opened_by: &'static str,
    path: String,
    /// Until its end.
    file: Option<File>,
    decoder: Decoder,
    is_at_start: bool,
    /// Whether `bytes` starts with what can't be decoded.
    is_stuck: bool,
    bytes: Vec<u8>,
    /// Decoded, and taken as far as `taken`.
    text: String,
    taken: usize,
    lines_taken: usize,
    /// Known from the first line end on.
    line_end: Option<u8>,
}

pub(super) fn read(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let mut reader = Reader::open(vm, args, "read")?;
    while reader.read_more(vm)? {}
    Ok(vm.heap.text(&with_line_feeds(&reader.text))?.into())
}

impl Reader {
    /// The arguments are a path and an encoding.
    pub fn open(vm: &mut Vm, args: &Args, opened_by: &'static str) -> Outcome<Reader> {
        let path = granted_path(vm, args, 0)?;
        let wanted = match cfg!(feature = "encodings") {
            true => "an encoding's label, such as \"windows-1252\" or \"shift_jis\"",
            false => "UTF-8 or UTF-16, as Coho was built without its 'encodings' feature",
        };
        let decoder = match args.optional_text(vm, 1)? {
            Some(label) => Decoder::for_label(&label).ok_or_else(|| args.refuse(vm, 1, wanted))?,
            None => Decoder::Utf8,
        };
        // The file may be a terminal, or where the output goes.
        vm.output.flush()?;
        let file = match File::open(&*path) {
            // Streams that nothing refers to any more may be what holds the descriptors.
            Err(error) if error.raw_os_error() == Some(TOO_MANY_OPEN_FILES) => {
                vm.collect().map(|()| File::open(&*path))?
            }
            opened => opened,
        };
        let file = file.map_err(failed_to("read", &path))?;
        if file.metadata().is_ok_and(|it| it.is_dir()) {
            return Err(failed_to("read", &path)(ErrorKind::IsADirectory.into()));
        }
        Ok(Reader {
            opened_by,
            path: path.to_string(),
            file: Some(file),
            decoder,
            is_at_start: true,
            is_stuck: false,
            bytes: Vec::new(),
            text: String::new(),
            taken: 0,
            lines_taken: 0,
            line_end: None,
        })
    }

    /// What it holds, or will once it is read from.
    pub fn bytes_held(&self) -> usize {
        self.text.capacity() + if self.file.is_some() { PIECE } else { 0 }
    }

    pub fn close(&mut self) {
        (self.file, self.is_stuck) = (None, false);
        (self.bytes, self.text, self.taken) = (Vec::new(), String::new(), 0);
    }

    pub fn next_line(&mut self, vm: &mut Vm) -> Outcome<Option<Value>> {
        let mut searched = 0;
        let length = loop {
            let rest = &self.text.as_bytes()[self.taken..];
            self.line_end =
                self.line_end.or_else(|| line_end(&rest[searched..], self.file.is_none()));
            if let Some(at) = self.line_end.and_then(|end| memchr::memchr(end, &rest[searched..])) {
                break searched + at;
            }
            searched = rest.len().saturating_sub(1);
            self.text.drain(..std::mem::take(&mut self.taken));
            if !self.read_more(vm)? {
                // Editors add a line feed of their own to a file whose lines end in CR.
                if matches!(&*self.text, "" | "\n") {
                    self.close();
                    return Ok(None);
                }
                break self.text.len();
            }
        };
        let mut line = &self.text[self.taken..][..length];
        self.taken = self.text.len().min(self.taken + length + 1);
        self.lines_taken += 1;
        line = line.strip_suffix(['\r', '\n']).unwrap_or(line);
        Ok(Some(vm.heap.text(line)?.into()))
    }

    /// Says whether the file had not ended. Bad bytes are an error once all before them is decoded.
    fn read_more(&mut self, vm: &mut Vm) -> Outcome<bool> {
        if self.is_stuck {
            return Err(self.undecodable());
        }
        let Some(file) = &mut self.file else { return Ok(false) };
        let kept = self.bytes.len();
        self.bytes.resize(kept + PIECE, 0);
        let outcome = file.read(&mut self.bytes[kept..]);
        self.bytes.truncate(kept + outcome.as_ref().map_or(0, |&count| count));
        let is_last = match outcome {
            Err(error) if error.kind() == ErrorKind::Interrupted => false,
            outcome => outcome.map_err(failed_to("read", &self.path))? == 0,
        };
        // A device may never end.
        vm.spend(self.bytes.len())?;
        vm.refuel()?;
        vm.heap.afford_text(self.text.len() + self.bytes.len())?;
        if self.is_at_start {
            let may_be_mark = self.bytes.first().is_none_or(|byte| !byte.is_ascii());
            if may_be_mark && self.bytes.len() < LONGEST_MARK && !is_last {
                return Ok(true);
            }
            self.decoder.heed_mark(&mut self.bytes);
            self.is_at_start = false;
        }
        let progress = self.decoder.decode(&self.bytes, is_last, &mut self.text);
        self.bytes.drain(..progress.taken);
        self.is_stuck = progress.is_stuck;
        if is_last || self.is_stuck {
            self.file = None;
        }
        Ok(true)
    }

    fn undecodable(&self) -> Fault {
        let before = with_line_feeds(&self.text[self.taken..]);
        let line = self.lines_taken + before.matches('\n').count() + 1;
        let cause = match &self.decoder {
            Decoder::Utf8 => format!(
                "line {line} has the byte 0x{:02X}, which is not UTF-8; if the file is in \
                 Windows-1252, use fs.{}(\"{}\", \"windows-1252\")",
                self.bytes[0],
                self.opened_by,
                shortened(&self.path, 300),
            ),
            Decoder::Utf16(_) => DecodeError::broken_utf16(line).to_string(),
            #[cfg(feature = "encodings")]
            Decoder::Labelled(it) => format!("line {line} is not valid {}", it.encoding().name()),
        };
        failure("read", &self.path, &cause)
    }
}

/// The byte that ends the lines of a text that starts like this, if that shows yet.
fn line_end(start: &[u8], is_whole: bool) -> Option<u8> {
    let body = start.strip_suffix(b"\n").unwrap_or(start);
    // A CR at the end may be half of a CRLF.
    let has_return = body.strip_suffix(b"\r").unwrap_or(body).contains(&b'\r');
    match body.contains(&b'\n') {
        false if has_return => Some(b'\r'),
        _ => (is_whole || start.contains(&b'\n')).then_some(b'\n'),
    }
}
