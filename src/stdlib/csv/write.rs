//! Rows to CSV. A cell has quotes only if it needs them, unless the table would be misread so.

use super::layout::{Layout, declared_separator, may_be_utf16};
use super::options::Options;
use super::row::{Dialect, SEPARATORS, may_mislead};
use crate::heap::{List, Text, Value};
use crate::stdlib::argument::unusable;
use crate::stdlib::number::parse_number;
use crate::stdlib::sequence::visit::to_list;
use crate::vm::{Args, Fault, Outcome, Vm};

pub(super) fn stringify(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let options = Options::of(vm, args)?;
    let rows = to_list(
        vm,
        args.expect(vm, 0, "a list of rows", |it| {
            Some(it)
                .filter(|it| it.is_iterable() && it.as_text().is_none() && it.as_map().is_none())
        })?,
    )?;
    let headings = rows.get(0).and_then(Value::as_map).map(|_| headings(vm, rows)).transpose()?;
    vm.build_text(|vm, out| {
        let mut table =
            Table { out, separator: options.separator.unwrap_or(b','), is_raw: options.is_raw };
        if let Some(headings) = headings.filter(|_| options.has_header) {
            table.row(vm, headings.iter())?;
        }
        for (index, row) in rows.iter().enumerate() {
            match (headings.zip(row.as_map()), row.as_items()) {
                (Some((headings, map)), _) => {
                    table.row(vm, headings.iter().map(|key| map.get(key).unwrap_or(Value::NIL)))?;
                }
                (_, Some(cells)) => table.row(vm, cells.iter())?,
                _ => return Err(odd_row(vm, index, row)),
            }
        }
        let has_header = options.has_header && headings.is_some();
        if headings.is_some() || is_even(rows) {
            table.make_unmistakable(vm, has_header, has_header && has_blank_column(rows))?;
        }
        Ok(())
    })
}

fn is_even(rows: List) -> bool {
    let mut widths = rows.iter().filter_map(Value::as_items).map(|cells| cells.len());
    widths.next().is_some_and(|first| widths.all(|width| width == first))
}

/// Whether a column has neither a heading nor anything in it, so that a reader would leave it out.
fn has_blank_column(rows: List) -> bool {
    let blank = Value::from(const { Text::literal("") });
    let mut cells = rows.iter().filter_map(|row| row.as_map()?.get(blank)).peekable();
    cells.peek().is_some() && cells.all(|cell| cell == blank || cell == Value::NIL)
}

/// The keys of all the rows, in the order in which they first appear.
fn headings(vm: &mut Vm, rows: List) -> Outcome<List> {
    let all = vm.heap.map(0)?;
    for (index, row) in rows.iter().enumerate() {
        let row = row.as_map().ok_or_else(|| odd_row(vm, index, row))?;
        vm.spend(8 * row.room())?;
        row.iter().try_for_each(|(key, _)| all.insert(&mut vm.heap, key, Value::NIL))?;
    }
    vm.keys(all).inspect(|&keys| vm.roots.push(keys.into()))
}

fn odd_row(vm: &Vm, index: usize, row: Value) -> Fault {
    let got = vm.describe(row);
    unusable(format!(
        "The rows must be all maps or all lists, but the one at index {index} is {got}."
    ))
}

struct Table<'a> {
    out: &'a mut String,
    separator: u8,
    is_raw: bool,
}

impl Table<'_> {
    fn row(&mut self, vm: &mut Vm, cells: impl Iterator<Item = Value>) -> Outcome<()> {
        let (start, mut count) = (self.out.len(), 0);
        for cell in cells {
            if count > 0 {
                self.out.push(self.separator.into());
            }
            self.cell(vm, cell)?;
            count += 1;
        }
        // Neither one empty cell nor cells of spaces may look like no row.
        let is_blank = |it: char| it.is_whitespace() || it == self.separator.into();
        let has_spaces = self.out.len() - start >= count && self.out[start..].chars().all(is_blank);
        vm.append(self.out, if count == 1 && self.out.len() == start { "\"\"\n" } else { "\n" })?;
        if has_spaces { self.add_quotes(vm, start, false) } else { Ok(()) }
    }

    /// Asks the reader how it would take the text, and adds what it needs to take it rightly.
    fn make_unmistakable(
        &mut self,
        vm: &mut Vm,
        has_header: bool,
        needs_quotes: bool,
    ) -> Outcome<()> {
        if !needs_quotes && self.reads_back(has_header) {
            return Ok(());
        }
        self.add_quotes(vm, 0, has_header)?;
        if !self.reads_back(has_header) {
            self.out.insert_str(0, &format!("sep={}\n", char::from(self.separator)));
        }
        Ok(())
    }

    fn reads_back(&self, has_header: bool) -> bool {
        let dialect = Dialect::plain(self.separator);
        let is_one_column = !matches!(dialect.row(self.out, true), Ok(Some(row)) if row.width > 1);
        // A reader must be told any other, and one that is nowhere in the text.
        let is_guessed =
            self.separator == b',' || SEPARATORS.contains(&self.separator) && !is_one_column;
        let separator = Some(self.separator).filter(|_| !is_guessed);
        let options = Options { has_header, separator, ..Options::default() };
        let is_plain = |layout| layout == Layout { dialect, skip: 0, is_one_column };
        !self.out.starts_with('\u{FEFF}')
            && !may_be_utf16(self.out)
            && declared_separator(self.out).is_none()
            && Layout::of(self.out, &options, 0).is_ok_and(is_plain)
    }

    /// From the row at `start` on, quotes each cell that could mislead, and an empty heading.
    fn add_quotes(&mut self, vm: &mut Vm, start: usize, mut is_header: bool) -> Outcome<()> {
        let written = self.out.split_off(start);
        let mut rest = &*written;
        while let Ok(Some(row)) = Dialect::plain(self.separator).row(rest, true) {
            for (column, cell) in row.cells().enumerate() {
                if column > 0 {
                    self.out.push(self.separator.into());
                }
                let is_quoted = cell.is_quoted
                    || may_mislead(cell.body, self.separator)
                    || is_header && cell.body.is_empty();
                let quote = if is_quoted { "\"" } else { "" };
                [quote, cell.body, quote].into_iter().try_for_each(|it| vm.append(self.out, it))?;
            }
            self.out.push('\n');
            (rest, is_header) = (&rest[row.text.len()..], false);
        }
        Ok(())
    }

    fn cell(&mut self, vm: &mut Vm, value: Value) -> Outcome<()> {
        let start = self.out.len();
        vm.step()?;
        vm.heap.afford_text(start)?;
        if value != Value::NIL {
            vm.write_value(self.out, value)?;
        }
        if !self.is_raw && value.as_number().is_none() && is_formula(&self.out[start..]) {
            self.out.insert(start, '\'');
        }
        let is_special = |byte| byte == self.separator || matches!(byte, b'"' | b'\n' | b'\r');
        if self.out[start..].bytes().any(is_special) {
            let quoted = format!("\"{}\"", self.out[start..].replace('"', "\"\""));
            self.out.truncate(start);
            vm.append(self.out, &quoted)?;
        }
        Ok(())
    }
}

fn is_formula(text: &str) -> bool {
    let is_decimal = || parse_number(text).is_some() && !text.contains(['x', 'X', '_']);
    text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_decimal()
}
