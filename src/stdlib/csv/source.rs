//! The text of a table, from a string or from a file, as far as it is needed.

use super::layout::window;
use super::row::{Dialect, Row, line_ends, line_starts};
use crate::diagnostic::code;
use crate::heap::Text;
use crate::stdlib::fs::Reader;
use crate::vm::{Fault, Outcome, Problem, Vm};

pub(super) struct Source {
    origin: Origin,
    pub lines_taken: usize,
}

enum Origin {
    /// With the bytes taken. It is not traced, and so lasts only for one call.
    String(Text, usize),
    File(Box<Reader>),
}

impl Source {
    pub fn string(text: Text) -> Source {
        let marks = text.byte_len() - text.trim_start_matches('\u{FEFF}').len();
        Source { origin: Origin::String(text, marks), lines_taken: 0 }
    }

    pub fn file(reader: Reader) -> Source {
        Source { origin: Origin::File(reader.into()), lines_taken: 0 }
    }

    /// What has been read and not taken.
    pub fn rest(&self) -> &str {
        match &self.origin {
            Origin::String(text, taken) => &text[*taken..],
            Origin::File(reader) => reader.rest(),
        }
    }

    /// Reads enough to judge the layout by.
    pub fn read_window(&mut self, vm: &mut Vm) -> Outcome<()> {
        while !self.is_whole() && window(self.rest()).is_none() {
            self.read_more(vm)?;
        }
        vm.spend(window(self.rest()).unwrap_or(self.rest()).len())
    }

    pub fn skip_lines(&mut self, vm: &mut Vm, count: usize) -> Outcome<()> {
        let goal = self.lines_taken.saturating_add(count);
        while self.lines_taken < goal {
            // A CR at the end may be half of a CRLF.
            let end = line_starts(self.rest()).next().filter(|&end| end < self.rest().len());
            match end {
                Some(end) => vm.step().map(|()| self.take(end, 1))?,
                None if self.is_whole() => self.take(self.rest().len(), goal - self.lines_taken),
                None => self.read_more(vm)?,
            }
        }
        Ok(())
    }

    /// What `convert` makes of the next row that it does not pass over. It also gets the row's line.
    pub fn find_row<T>(
        &mut self,
        vm: &mut Vm,
        dialect: Dialect,
        mut convert: impl FnMut(&mut Vm, Row, usize) -> Outcome<Option<T>>,
    ) -> Outcome<Option<T>> {
        loop {
            let line = self.lines_taken.saturating_add(1);
            let row = dialect
                .row(self.rest(), self.is_whole())
                .map_err(|bad| self.invalid(line + line_ends(&self.rest()[..bad.at]), bad.cause))?;
            match row {
                Some(row) => {
                    vm.spend(row.text.len() + 16 * row.width.min(1 << 20))?;
                    let converted = convert(vm, row, line);
                    self.take(row.text.len(), row.lines);
                    if let Some(converted) = converted? {
                        return Ok(Some(converted));
                    }
                }
                None if self.is_whole() => return Ok(None),
                None => self.read_more(vm)?,
            }
        }
    }

    /// Another that goes on from here. Of a pipe it has only what has been read so far.
    pub fn ahead(&self, vm: &mut Vm) -> Outcome<Source> {
        let origin = match &self.origin {
            &Origin::String(text, taken) => Origin::String(text, taken),
            Origin::File(reader) if let Some(again) = reader.again(vm)? => {
                let mut source = Source::file(again);
                return source.skip_lines(vm, self.lines_taken).map(|()| source);
            }
            Origin::File(reader) => Origin::String(vm.heap.text(reader.rest())?, 0),
        };
        Ok(Source { origin, lines_taken: self.lines_taken })
    }

    pub fn bytes_held(&self) -> usize {
        if let Origin::File(reader) = &self.origin { reader.bytes_held() } else { 0 }
    }

    pub fn close(&mut self) {
        if let Origin::File(reader) = &mut self.origin {
            reader.close();
        }
    }

    /// For errors.
    pub fn name(&self) -> String {
        match &self.origin {
            Origin::String(..) => "CSV".to_owned(),
            Origin::File(reader) => format!("CSV in '{}'", reader.shown_path()),
        }
    }

    pub fn invalid(&self, line: usize, cause: &str) -> Fault {
        invalid(&self.name(), line, cause)
    }

    fn is_whole(&self) -> bool {
        !matches!(&self.origin, Origin::File(reader) if !reader.has_ended())
    }

    /// Doubles a long rest, since it will be gone through again from its start.
    fn read_more(&mut self, vm: &mut Vm) -> Outcome<()> {
        let Origin::File(reader) = &mut self.origin else { return Ok(()) };
        let had = reader.rest().len();
        while reader.read_more(vm)? && had > 64 << 10 && reader.rest().len() < 2 * had {}
        Ok(())
    }

    fn take(&mut self, bytes: usize, lines: usize) {
        self.lines_taken = self.lines_taken.saturating_add(lines);
        match &mut self.origin {
            Origin::String(_, taken) => *taken += bytes,
            Origin::File(reader) => reader.take(bytes, lines),
        }
    }
}

pub(super) fn invalid(name: &str, line: usize, cause: &str) -> Fault {
    let message = format!("Invalid {name} at line {line}: {cause}.");
    Problem::new(code::CSV, message).here("in this call").into()
}
