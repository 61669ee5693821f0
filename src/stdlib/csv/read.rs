//! CSV to rows: all at once, or as a stream.

use std::cell::RefCell;

use super::header::{Header, list_of};
use super::layout::{Doubt, Layout, declared_separator, may_be_utf16};
use super::options::Options;
use super::row::Row;
use super::source::{Source, invalid};
use crate::diagnostic::{code, counted};
use crate::heap::{Tracer, Value};
use crate::stdlib::argument::unusable;
use crate::stdlib::fs::stream::STREAM;
use crate::stdlib::fs::{Call, Reader, granted_path};
use crate::vm::{Args, NativeObject, ObjectType, Outcome, Problem, Vm};

pub(super) fn parse(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, options) = (args.text(vm, 0)?, Options::of(vm, args)?);
    if options.encoding.is_some() {
        return Err(unusable(
            "A string has no encoding; for a file, use csv.read(path, options).".to_owned(),
        ));
    }
    let (mut table, rows) = (Table::open(vm, Source::string(text), options)?, vm.heap.list(0)?);
    while let Some(row) = table.next_row(vm)? {
        rows.push(&mut vm.heap, row)?;
    }
    Ok(rows.into())
}

pub(super) fn read(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (path, options) = (granted_path(vm, args, 0)?, Options::of(vm, args)?);
    let reader = Reader::open(vm, &path, options.encoding.as_deref(), Call::CsvRead)?;
    let table = Table::open(vm, Source::file(reader), options)?;
    vm.new_object(Rows(table.into())).map(Value::from)
}

struct Rows(RefCell<Table>);

impl NativeObject for Rows {
    fn object_type(&self) -> &'static ObjectType {
        &STREAM
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.0.borrow().header.iter().for_each(|header| tracer.value(header.blank.into()));
    }

    fn extra_bytes(&self) -> usize {
        let table = self.0.borrow();
        table.source.bytes_held() + table.header.as_ref().map_or(0, Header::bytes_held)
    }

    fn next(&self, vm: &mut Vm, _: &mut usize) -> Outcome<Option<Value>> {
        let row = self.0.borrow_mut().next_row(vm)?;
        if row.is_none() {
            self.close();
        }
        Ok(row)
    }

    fn close(&self) {
        self.0.borrow_mut().source.close();
    }
}

struct Table {
    source: Source,
    name: String,
    layout: Layout,
    header: Option<Header>,
    is_ragged: bool,
    /// The width of the first row, and its line.
    first: Option<(usize, usize)>,
}

impl Table {
    /// Reads as far as the first row of data.
    fn open(vm: &mut Vm, mut source: Source, mut options: Options) -> Outcome<Table> {
        source.read_window(vm)?;
        if may_be_utf16(source.rest()) {
            let cause = "it has zero bytes, so it may be UTF-16: use csv.read(path, {encoding: \"utf-16le\"})";
            return Err(source.invalid(1, cause));
        }
        let declared = declared_separator(source.rest());
        options.separator = options.separator.or(declared);
        source.skip_lines(vm, options.skip.unwrap_or(0).max(declared.is_some().into()))?;
        source.read_window(vm)?;

        let name = source.name();
        let layout =
            Layout::of(source.rest(), &options, source.lines_taken).map_err(|Doubt(doubt)| {
                Problem::new(code::CSV, format!("Ambiguous {name}: {doubt}.")).here("in this call")
            })?;
        source.skip_lines(vm, layout.skip)?;
        let mut table =
            Table { source, name, layout, header: None, is_ragged: options.is_ragged, first: None };
        if options.has_header {
            table.read_header(vm)?;
        }
        Ok(table)
    }

    fn read_header(&mut self, vm: &mut Vm) -> Outcome<()> {
        let dialect = self.layout.dialect;
        let found = self.source.find_row(vm, dialect, |_, row, line| {
            Ok(counts(row, &self.layout).then(|| (row.text.to_owned(), line)))
        })?;
        if let Some((text, line)) = found
            && let Ok(Some(row)) = dialect.row(&text, true)
        {
            self.first = Some((row.width, line));
            self.header = Some(Header::of(vm, row, line, &self.source, dialect)?);
        }
        Ok(())
    }

    fn next_row(&mut self, vm: &mut Vm) -> Outcome<Option<Value>> {
        self.source.find_row(vm, self.layout.dialect, |vm, row, line| {
            if !counts(row, &self.layout) {
                return Ok(None);
            }
            let first = *self.first.get_or_insert((row.width, line));
            if row.width != first.0 && !self.is_ragged {
                return Err(invalid(&self.name, line, &unevenness(row, first, &self.layout)));
            }
            match &mut self.header {
                Some(header) => header.map_of(vm, row, &self.name, line).map(Some),
                None => list_of(vm, row, 0).map(Some),
            }
        })
    }
}

/// Empty rows do not.
fn counts(row: Row, layout: &Layout) -> bool {
    !row.is_blank || layout.is_one_column && row.is_two_quotes()
}

fn unevenness(row: Row, (width, line): (usize, usize), layout: &Layout) -> String {
    if row.text.starts_with("```") {
        return "it has a Markdown code fence (```), so pass only what is inside it".to_owned();
    }
    format!(
        "the row has {}, but line {line} has {width} (the separator is {:?}); {{ragged: true}} \
         allows that, and {{skip: n}} leaves out n lines above the table",
        counted(row.width, "cell"),
        char::from(layout.dialect.separator)
    )
}
