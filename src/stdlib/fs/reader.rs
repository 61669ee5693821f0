//! A text file, read whole or by the line.

// `csv.read` takes the text in its own way.
#![cfg_attr(not(feature = "csv"), allow(dead_code))]

use super::channel::{Channel, PIECE};
use super::decoder::Decoder;
use super::path::{LONGEST_SHOWN, failure, granted_path};
use crate::heap::Value;
use crate::source::{DecodeError, with_line_feeds};
use crate::stdlib::World;
use crate::stdlib::argument::{shortened, unusable};
use crate::stdlib::input::is_binary;
use crate::vm::{Args, Fault, Outcome, Vm};

const LONGEST_MARK: usize = 3;

/// The native that opened a file, whose call an error shows with the cure in it.
#[derive(Clone, Copy)]
pub(in crate::stdlib) enum Call {
    Read,
    Lines,
    CsvRead,
}

pub(in crate::stdlib) struct Reader {
    opened_by: Call,
    label: Option<String>,
    path: String,
    /// Until its end.
    file: Option<Channel>,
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
    let mut reader = Reader::of_arguments(vm, args, Call::Read)?;
    while reader.read_more(vm)? {}
    Ok(vm.heap.text(&with_line_feeds(&reader.text))?.into())
}

impl Reader {
    /// The arguments are a path and an encoding.
    pub(super) fn of_arguments(vm: &mut Vm, args: &Args, opened_by: Call) -> Outcome<Reader> {
        let (path, label) = (granted_path(vm, args, 0)?, args.optional_text(vm, 1)?);
        Reader::open(vm, &path, label.as_deref(), opened_by)
    }

    /// The path has been granted. This may collect.
    pub fn open(vm: &mut Vm, path: &str, label: Option<&str>, opened_by: Call) -> Outcome<Reader> {
        let mut decoder = label.map_or(Ok(Decoder::Utf8), decoder_for)?;
        let file = Channel::open(vm, path)?;
        let known =
            World::of(vm).input.encoding().filter(|_| matches!(file, Channel::StandardInput));
        if let Some(unit) = known.and_then(|it| it.utf16_unit()) {
            decoder = Decoder::Utf16(unit);
        }
        Ok(Reader {
            opened_by,
            label: label.map(String::from),
            path: path.to_owned(),
            file: Some(file),
            decoder,
            is_at_start: known.is_none(),
            is_stuck: false,
            bytes: Vec::new(),
            text: String::new(),
            taken: 0,
            lines_taken: 0,
            line_end: None,
        })
    }

    /// The same file from its start, unless it can be read only once. This may collect.
    pub fn again(&self, vm: &mut Vm) -> Outcome<Option<Reader>> {
        let Some(Channel::File(file)) = &self.file else { return Ok(None) };
        let open = || Reader::open(vm, &self.path, self.label.as_deref(), self.opened_by);
        file.metadata().is_ok_and(|it| it.is_file()).then(open).transpose()
    }

    pub fn shown_path(&self) -> String {
        shortened(&self.path, LONGEST_SHOWN)
    }

    /// What has been read and not taken, with its line ends as they are.
    pub fn rest(&self) -> &str {
        &self.text[self.taken..]
    }

    pub fn take(&mut self, bytes: usize, lines: usize) {
        self.taken += bytes;
        self.lines_taken = self.lines_taken.saturating_add(lines);
    }

    /// Whether the rest is all that there is.
    pub fn has_ended(&self) -> bool {
        self.file.is_none() && !self.is_stuck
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
    pub fn read_more(&mut self, vm: &mut Vm) -> Outcome<bool> {
        self.text.drain(..std::mem::take(&mut self.taken));
        if self.is_stuck {
            return Err(self.undecodable());
        }
        let Some(file) = &mut self.file else { return Ok(false) };
        let is_last = file.read(vm, &self.path, &mut self.bytes)?;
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
        let path = self.shown_path();
        let with_encoding = |label| match self.opened_by {
            Call::Read => format!("fs.read(\"{path}\", \"{label}\")"),
            Call::Lines => format!("fs.lines(\"{path}\", \"{label}\")"),
            Call::CsvRead => format!("csv.read(\"{path}\", {{encoding: \"{label}\"}})"),
        };
        let seen = || self.text.bytes().chain(self.bytes.iter().copied());
        let cause = match &self.decoder {
            Decoder::Utf8 if let Some(label) = unmarked_utf16(seen()) => format!(
                "it looks like UTF-16 with no byte-order mark; use {}, or fs.readBytes if it is not text",
                with_encoding(label)
            ),
            Decoder::Utf8 if is_binary(seen()) => format!(
                "it is not text (line {line} has the byte 0x{:02X}); use fs.readBytes(\"{path}\")",
                self.bytes[0]
            ),
            Decoder::Utf8 => format!(
                "line {line} has the byte 0x{:02X}, which is not UTF-8; if the file is in \
                 Windows-1252, use {}",
                self.bytes[0],
                with_encoding("windows-1252"),
            ),
            Decoder::Utf16(_) => DecodeError::broken_utf16(line).to_string(),
            #[cfg(feature = "encodings")]
            Decoder::Labelled(it) => format!("line {line} is not valid {}", it.encoding().name()),
        };
        failure("read", &self.path, &cause)
    }
}

fn decoder_for(label: &str) -> Outcome<Decoder> {
    let wanted = match cfg!(feature = "encodings") {
        true => "a WHATWG label, such as \"windows-1252\" or \"shift_jis\"",
        false => "UTF-8 or UTF-16, as Coho was built without its 'encodings' feature",
    };
    Decoder::for_label(label).ok_or_else(|| {
        unusable(format!("The encoding must be {wanted}, but got \"{}\".", shortened(label, 40)))
    })
}

/// Its label, if the start has a zero in every other byte and in no more.
fn unmarked_utf16(bytes: impl Iterator<Item = u8>) -> Option<&'static str> {
    let is_zero: Vec<_> = bytes.take(16).map(|byte| byte == 0).collect();
    match is_zero.as_chunks().0 {
        [first @ [low, high], rest @ ..] if low != high && rest.iter().all(|it| it == first) => {
            Some(if *high { "utf-16le" } else { "utf-16be" })
        }
        _ => None,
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
