//! Standard input as text. It is decoded as it arrives, so that a program can hold a dialogue:
//! UTF-8, or UTF-16 after a byte-order mark, with every kind of line end read as a line feed.

use std::io::{self, BufRead};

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
    /// Whether the reader holds more, so that the next read will not wait.
    is_buffered: bool,
}

pub(super) fn line(vm: &mut Vm, _: &Args) -> Outcome<Value> {
    if !fill(vm)? {
        return Ok(Value::NIL);
    }
    vm.build_text(|vm, line| {
        loop {
            let input = &mut World::of(vm).input;
            let (text, from) = (std::mem::take(&mut input.text), input.taken);
            let end = text[from..].find('\n').map(|length| from + length);
            let appended = vm.append(line, &text[from..end.unwrap_or(text.len())]);
            let input = &mut World::of(vm).input;
            (input.taken, input.text) = (end.map_or(text.len(), |end| end + 1), text);
            appended?;
            if end.is_some() || !fill(vm)? {
                return Ok(());
            }
        }
    })
}

pub(super) fn character(vm: &mut Vm, _: &Args) -> Outcome<Value> {
    fill(vm)?;
    let input = &mut World::of(vm).input;
    let next = input.text[input.taken..].chars().next();
    input.taken += next.map_or(0, char::len_utf8);
    Ok(Value::number(next.map_or(-1.0, |character| u32::from(character).into())))
}

/// Makes sure that there is text to take, unless the input has ended.
fn fill(vm: &mut Vm) -> Outcome<bool> {
    require(vm, Permission::Input)?;
    let failure = |cause: &dyn std::fmt::Display| {
        Problem::new(code::INPUT_OUTPUT, format!("Can't read standard input: {cause}."))
            .here("in this call")
    };
    let mut is_at_end = false;
    loop {
        let input = &mut World::of(vm).input;
        if input.taken == input.text.len() {
            input.decode(is_at_end).map_err(|error| failure(&error))?;
        }
        if input.taken < input.text.len() || is_at_end {
            return Ok(input.taken < input.text.len());
        }
        // A prompt must be seen before the program waits for its answer.
        if !input.is_buffered {
            vm.output.flush()?;
        }
        match World::of(vm).input.read() {
            Ok(count) => is_at_end = count == 0,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(failure(&error).into()),
        }
        vm.refuel()?;
    }
}

impl Input {
    pub fn of(reader: Box<dyn BufRead>) -> Input {
        Input { reader: Some(reader), ..Input::default() }
    }

    /// Takes no more than a line, since a REPL may share the reader.
    fn read(&mut self) -> io::Result<usize> {
        let mut stdin;
        let reader: &mut dyn BufRead = match &mut self.reader {
            Some(reader) => reader,
            None => {
                stdin = io::stdin().lock();
                &mut stdin
            }
        };
        let available = reader.fill_buf()?;
        let count =
            available.iter().position(|&byte| byte == b'\n').map_or(available.len(), |at| at + 1);
        self.bytes.extend_from_slice(&available[..count]);
        self.is_buffered = count < available.len();
        reader.consume(count);
        Ok(count)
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
                let good = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                good.chars().for_each(|character| self.push(character));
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
        skipped.and(error).map_or(Ok(()), Err)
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
            ('\n', true) => {}
            ('\n' | '\r', _) => {
                self.text.push('\n');
                self.lines += 1;
            }
            _ => self.text.push(character),
        }
    }
}
