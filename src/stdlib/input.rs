//! Standard input as text. It is decoded as it arrives, so that a program can hold a dialogue:
//! UTF-8, or UTF-16 after a byte-order mark, with every kind of line end read as a line feed.

use std::io::{self, BufRead};
use std::ops::Range;

use super::{Permission, World, require};
use crate::diagnostic::code;
use crate::heap::Value;
use crate::source::{DecodeError, Encoding};
use crate::vm::{Args, Outcome, Problem, Vm};

#[derive(Default)]
pub(crate) struct Input {
    /// What the host gave in place of the process's own.
    reader: Option<Box<dyn BufRead>>,
    /// Unknown until the first bytes have come.
    encoding: Option<Encoding>,
    /// Read but not yet decoded.
    bytes: Vec<u8>,
    /// Decoded, and taken as far as `taken`.
    text: String,
    taken: usize,
    lines: usize,
    is_after_return: bool,
    /// What the latest line feed in `text` stands for.
    line_end: &'static str,
    /// Whether only a part of the current line has been taken.
    is_in_line: bool,
    /// Whether the reader holds more, so that the next read will not wait.
    is_buffered: bool,
}

/// A line of a program, for a REPL.
#[derive(Default)]
pub(crate) struct CodeLine {
    /// Without the bytes that are not text.
    pub text: String,
    /// About the first of those.
    pub error: Option<DecodeError>,
    /// The line's number, if it was given up at a zero byte: a binary file's lines may never end.
    pub binary_at: Option<usize>,
}

pub(super) fn line(vm: &mut Vm, _: &Args) -> Outcome<Value> {
    Ok(next_line(vm)?.unwrap_or(Value::NIL))
}

pub(super) fn next_line(vm: &mut Vm) -> Outcome<Option<Value>> {
    if !fill(vm)? {
        return Ok(None);
    }
    let line = vm.build_text(|vm, line| {
        loop {
            let input = &mut World::of(vm).input;
            let (part, text) = (input.take_in_line(), std::mem::take(&mut input.text));
            let appended = vm.append(line, &text[part]);
            let input = &mut World::of(vm).input;
            input.text = text;
            appended?;
            if !input.is_in_line || !fill(vm)? {
                return Ok(());
            }
        }
    });
    line.map(Some)
}

/// All the text that is left.
pub(super) fn rest(vm: &mut Vm, _: &Args) -> Outcome<Value> {
    vm.build_text(|vm, all| {
        while fill(vm)? {
            let input = &mut World::of(vm).input;
            let (text, taken) = (std::mem::take(&mut input.text), std::mem::take(&mut input.taken));
            input.is_in_line = false;
            vm.append(all, &text[taken..])?;
        }
        Ok(())
    })
}

/// All the bytes that are left.
pub(super) fn rest_as_bytes(vm: &mut Vm) -> Outcome<Vec<u8>> {
    require(vm, Permission::Input)?;
    vm.output.flush()?;
    let mut bytes = Vec::new();
    loop {
        let had = bytes.len();
        if World::of(vm).input.take_bytes(&mut bytes).map_err(|error| failure(&error))? {
            bytes.shrink_to_fit();
            return Ok(bytes);
        }
        vm.heap.afford_text(bytes.len())?;
        vm.spend(bytes.len() - had)?;
        vm.refuel()?;
    }
}

/// Whether there is a control character that no text has.
pub(super) fn is_binary(mut bytes: impl Iterator<Item = u8>) -> bool {
    bytes.any(|byte| matches!(byte, 0..=6 | 0x10..=0x19))
}

fn failure(cause: &dyn std::fmt::Display) -> Problem {
    Problem::new(code::INPUT_OUTPUT, format!("Can't read standard input: {cause}."))
        .here("in this call")
}

fn undecodable(error: &DecodeError) -> Problem {
    failure(error).with_help(
        "if it is not text, use 'os.stdin.readBytes()'; for another encoding, 'fs.lines(\"/dev/stdin\", encoding)'",
    )
}

pub(super) fn character(vm: &mut Vm, _: &Args) -> Outcome<Value> {
    fill(vm)?;
    let input = &mut World::of(vm).input;
    let next = input.text[input.taken..].chars().next();
    input.taken += next.map_or(0, char::len_utf8);
    input.is_in_line = next != Some('\n');
    Ok(Value::number(next.map_or(-1.0, |character| u32::from(character).into())))
}

/// Makes sure that there is text to take, unless the input has ended.
fn fill(vm: &mut Vm) -> Outcome<bool> {
    require(vm, Permission::Input)?;
    let mut is_at_end = false;
    loop {
        let input = &mut World::of(vm).input;
        if input.taken == input.text.len() {
            input.decode(is_at_end).map_err(|error| undecodable(&error))?;
        }
        if input.taken < input.text.len() || is_at_end {
            return Ok(input.taken < input.text.len());
        }
        // A prompt must be seen before the program waits for its answer.
        if !input.is_buffered {
            vm.output.flush()?;
        }
        is_at_end = World::of(vm).input.read().map_err(|error| failure(&error))?;
        vm.refuel()?;
    }
}

impl Input {
    pub fn of(reader: Box<dyn BufRead>) -> Input {
        Input { reader: Some(reader), ..Input::default() }
    }

    pub(super) fn is_of_process(&self) -> bool {
        self.reader.is_none()
    }

    /// Unknown until some text has been read.
    pub(super) fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// Adds at most a line of the bytes that have not been taken, as they came. Says whether the
    /// input has ended instead.
    pub(super) fn take_bytes(&mut self, out: &mut Vec<u8>) -> io::Result<bool> {
        let encoding = self.encoding.unwrap_or(Encoding::Utf8);
        if self.taken < self.text.len() {
            let rest = self.text[self.taken..].replace('\n', self.line_end);
            out.extend_from_slice(&encoding.encode(&rest));
            (self.taken, self.is_after_return) = (self.text.len(), false);
            return Ok(false);
        }
        // After a line that ended in CR, the LF may be yet to come.
        let line_feed = encoding.encode("\n");
        let least = if self.is_after_return { line_feed.len() } else { 1 };
        while self.bytes.len() < least && !self.read()? {}
        let is_at_end = self.bytes.is_empty();
        if std::mem::take(&mut self.is_after_return) && self.bytes.starts_with(&line_feed) {
            self.bytes.drain(..line_feed.len());
        }
        self.is_in_line = self.bytes.last().is_some_and(|last| !b"\r\n".contains(last));
        out.append(&mut self.bytes);
        Ok(is_at_end)
    }

    /// The next whole line. What is left of one that a program began to read is data, not code.
    pub fn code_line(&mut self) -> io::Result<Option<CodeLine>> {
        while self.is_in_line {
            self.rest_of_line()?;
        }
        self.rest_of_line()
    }

    fn rest_of_line(&mut self) -> io::Result<Option<CodeLine>> {
        let (mut line, mut is_at_end) = (None::<CodeLine>, false);
        loop {
            if self.taken < self.text.len() {
                let (part, so_far) = (self.take_in_line(), line.get_or_insert_default());
                if self.text[part.clone()].contains('\0') {
                    let line_ends_ahead = self.text[part.start..].matches('\n').count();
                    so_far.binary_at = Some(self.lines - line_ends_ahead + 1);
                }
                so_far.text += &self.text[part];
                if !self.is_in_line || so_far.binary_at.is_some() {
                    return Ok(line);
                }
            } else if let Err(error) = self.decode(is_at_end) {
                line.get_or_insert_default().error.get_or_insert(error);
            } else if self.text.is_empty() {
                if is_at_end {
                    self.is_in_line = false;
                    return Ok(line);
                }
                is_at_end = self.read()?;
            }
        }
    }

    /// Takes the text up to the line's end, or all if that has not come, and says where it is.
    fn take_in_line(&mut self) -> Range<usize> {
        let from = self.taken;
        let end = self.text[from..].find('\n').map(|length| from + length);
        self.taken = end.map_or(self.text.len(), |end| end + 1);
        self.is_in_line = end.is_none();
        from..end.unwrap_or(self.text.len())
    }

    /// Says whether the input has ended. It takes no more than a line, since the host may share
    /// the reader.
    fn read(&mut self) -> io::Result<bool> {
        let mut stdin;
        let reader: &mut dyn BufRead = match &mut self.reader {
            Some(reader) => reader,
            None => {
                stdin = io::stdin().lock();
                &mut stdin
            }
        };
        let available = match reader.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(false),
            available => available?,
        };
        let count = match memchr::memchr2(b'\n', b'\r', available) {
            Some(at) if available[at..].starts_with(b"\r\n") => at + 2,
            Some(at) => at + 1,
            None => available.len(),
        };
        self.bytes.extend_from_slice(&available[..count]);
        self.is_buffered = count < available.len();
        reader.consume(count);
        Ok(count == 0)
    }

    /// Replaces the text with as much of `bytes` as is whole. Bad bytes are an error once all
    /// before them has been taken, and are then skipped.
    fn decode(&mut self, is_at_end: bool) -> Result<(), DecodeError> {
        self.text.clear();
        self.taken = 0;
        let Some(encoding) = self.encoding.or_else(|| self.detect(is_at_end)) else {
            return Ok(());
        };
        let (bytes, line) = (std::mem::take(&mut self.bytes), self.lines + 1);
        let (good, bad, error) = match encoding.utf16_unit() {
            None => {
                let start = |_| bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                let good = str::from_utf8(&bytes).unwrap_or_else(start);
                let (plain, end) = good
                    .split_at(memchr::memchr2(b'\n', b'\r', good.as_bytes()).unwrap_or(good.len()));
                self.text.push_str(plain);
                self.is_after_return &= plain.is_empty();
                end.chars().for_each(|character| self.push(character));
                let bad =
                    str::from_utf8(&bytes[good.len()..]).err().and_then(|error| error.error_len());
                (
                    good.len(),
                    bad,
                    bytes.get(good.len()).map(|&byte| DecodeError::not_utf8(line, byte)),
                )
            }
            Some(unit) => {
                let units = bytes.as_chunks().0.iter().copied().map(unit);
                let mut good = 0;
                for character in char::decode_utf16(units).map_while(Result::ok) {
                    self.push(character);
                    good += 2 * character.len_utf16();
                }
                let error = (good < bytes.len()).then(|| DecodeError::broken_utf16(line));
                (good, (bytes.len() - good >= 4).then_some(2), error)
            }
        };
        let skipped =
            bad.or(is_at_end.then_some(bytes.len() - good)).filter(|_| self.text.is_empty());
        self.bytes = bytes;
        self.bytes.drain(..good + skipped.unwrap_or(0));
        let error = skipped.and(error);
        self.is_in_line |= error.is_some();
        error.map_or(Ok(()), Err)
    }

    fn detect(&mut self, is_at_end: bool) -> Option<Encoding> {
        let may_be_mark = |encoding: Encoding| {
            encoding.mark().starts_with(&self.bytes) && self.bytes.len() < encoding.mark().len()
        };
        let marked = [Encoding::Utf8WithMark, Encoding::Utf16Little, Encoding::Utf16Big];
        if !is_at_end && marked.into_iter().any(may_be_mark) {
            return None;
        }
        let encoding = *self.encoding.insert(Encoding::of(&self.bytes));
        self.bytes.drain(..encoding.mark().len());
        Some(encoding)
    }

    fn push(&mut self, character: char) {
        match (character, std::mem::replace(&mut self.is_after_return, character == '\r')) {
            ('\n', true) => self.line_end = "\r\n",
            ('\n' | '\r', _) => {
                self.text.push('\n');
                self.line_end = if character == '\r' { "\r" } else { "\n" };
                self.lines += 1;
            }
            _ => self.text.push(character),
        }
    }
}
