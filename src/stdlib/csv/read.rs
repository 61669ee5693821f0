//! CSV to rows.

use super::dialect::{
    Rows, Sample, declared_separator, find_separator, quoting_fault, without_leading_spaces,
};
use super::options::Options;
use crate::diagnostic::{code, counted};
use crate::heap::{Map, Value};
use crate::stdlib::argument::shortened;
use crate::stdlib::build::refill;
use crate::vm::{Args, Fault, Outcome, Problem, Vm};

pub(super) fn parse(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (whole, options) = (args.scanned_text(vm, 0)?, Options::of(vm, args)?);
    let text = whole.trim_start_matches('\u{FEFF}');
    let (declared, text) =
        declared_separator(text).map_or((None, text), |(it, rest)| (Some(it), rest));
    let separator = options.separator.or(declared).unwrap_or_else(|| find_separator(text));
    let is_spaced = options.has_header && Sample::of(text, separator).has_spaced_header();
    let tidied = is_spaced.then(|| without_leading_spaces(text, separator));
    let text = tidied.as_deref().unwrap_or(text);
    let table = Table { text, first_line: 1 + usize::from(declared.is_some()), separator };
    table.check()?;

    let (mut rows, result) = (Rows::new(text, separator), vm.heap.list(0)?);
    let title_rows = if options.has_header { Sample::of(text, separator).title_rows() } else { 0 };
    if !(0..=title_rows).all(|_| rows.advance()) {
        return Ok(result.into());
    }
    let (width, first) = (rows.cells.len(), rows.start);
    let header = options.has_header.then(|| table.header(vm, &rows)).transpose()?;
    let mut has_row = header.is_none() || rows.advance();
    while has_row {
        if rows.cells.len() != width {
            return Err(table.ragged(&rows, first, width));
        }
        vm.spend(rows.cells.as_slice().len() + 16 * width)?;
        let row = match &header {
            Some(header) => header.map_of(vm, &rows)?,
            None => list_of(vm, &rows)?,
        };
        result.push(&mut vm.heap, row)?;
        has_row = rows.advance();
    }
    Ok(result.into())
}

fn list_of(vm: &mut Vm, rows: &Rows) -> Outcome<Value> {
    let row = vm.heap.list(rows.cells.len())?;
    for cell in &rows.cells {
        let cell = vm.heap.text(cell)?;
        row.push(&mut vm.heap, cell.into())?;
    }
    Ok(row.into())
}

/// The headings, as the keys of a map, each with its column.
struct Header(Map);

impl Header {
    fn map_of(&self, vm: &mut Vm, rows: &Rows) -> Outcome<Value> {
        let map = self.0.copy(&mut vm.heap)?;
        refill(vm, map, |vm, _, column| {
            Ok(vm.heap.text(&rows.cells[column.as_float() as usize])?.into())
        })
    }
}

struct Table<'a> {
    /// What follows any `sep=` line.
    text: &'a str,
    first_line: usize,
    separator: u8,
}

impl Table<'_> {
    fn check(&self) -> Outcome<()> {
        // In such a text every other byte is zero.
        let start = &self.text.as_bytes()[..self.text.len().min(4)];
        if start.iter().filter(|&&byte| byte == 0).count() >= 2 {
            return Err(self.invalid(
                0,
                "it has zero bytes, so it may be UTF-16: use fs.read(path, \"utf-16le\")",
            ));
        }
        quoting_fault(self.text.as_bytes(), self.separator)
            .map_or(Ok(()), |(at, cause)| Err(self.invalid(at, cause)))
    }

    /// A column with no heading and nothing in it is left out: spreadsheets save those.
    fn header(&self, vm: &mut Vm, first: &Rows) -> Outcome<Header> {
        let mut is_used: Vec<_> = first.cells.iter().map(|heading| !heading.is_empty()).collect();
        if is_used.contains(&false) {
            let mut rows = Rows::new(&self.text[first.start..], self.separator);
            while rows.advance() {
                vm.spend(rows.cells.len())?;
                is_used
                    .iter_mut()
                    .zip(&rows.cells)
                    .for_each(|(is_used, cell)| *is_used |= !cell.is_empty());
            }
        }
        let columns = vm.heap.map(first.cells.len())?;
        for (column, heading) in first.cells.iter().enumerate().filter(|&(at, _)| is_used[at]) {
            vm.step()?;
            let key = vm.heap.text(heading)?.into();
            if columns.get(key).is_some() {
                let cause = format!(
                    "the heading \"{}\" is repeated; {{header: false}} gives lists, which need none",
                    shortened(heading, 60)
                );
                return Err(self.invalid(first.start, &cause));
            }
            columns.insert(&mut vm.heap, key, column.into())?;
        }
        Ok(Header(columns))
    }

    fn ragged(&self, row: &Rows, first: usize, width: usize) -> Fault {
        if row.cells.as_slice().starts_with("```") {
            return self.invalid(
                row.start,
                "it has a Markdown code fence (```), so pass only what is inside it",
            );
        }
        let (cells, line) = (counted(row.cells.len(), "cell"), self.line(first));
        let separator = char::from(self.separator);
        self.invalid(
            row.start,
            &format!(
                "the row has {cells}, but line {line} has {width} (the separator is {separator:?})"
            ),
        )
    }

    fn line(&self, offset: usize) -> usize {
        let before = &self.text[..offset];
        self.first_line + before.matches(['\n', '\r']).count() - before.matches("\r\n").count()
    }

    fn invalid(&self, offset: usize, cause: &str) -> Fault {
        let message = format!("Invalid CSV at line {}: {cause}.", self.line(offset));
        Problem::new(code::CSV, message).here("in this call").into()
    }
}
