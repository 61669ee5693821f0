//! The headings of a table, and the map that they make of each row.

use super::row::{Dialect, Row};
use super::source::{Source, invalid};
use crate::heap::{Map, Value};
use crate::stdlib::argument::shortened;
use crate::vm::{Cause, Outcome, Vm};

pub(super) struct Header {
    /// What each row's map starts as a copy of.
    pub blank: Map,
    /// For each column. One with no heading and nothing in it is left out: spreadsheets save those.
    is_kept: Vec<bool>,
    /// The cells of one row, only while its map is made.
    cells: Vec<Value>,
}

impl Header {
    /// `source` has the rows below `row`.
    pub fn of(
        vm: &mut Vm,
        row: Row,
        line: usize,
        source: &Source,
        dialect: Dialect,
    ) -> Outcome<Header> {
        vm.heap.afford(row.width)?;
        let is_headed = row
            .cells()
            .zip(row.padding())
            .map(|(it, is_padding)| !is_padding || !it.body.is_empty());
        let mut is_kept: Vec<_> = is_headed.collect();
        if is_kept.contains(&false) {
            let mut ahead = source.ahead(vm)?;
            keep_used_columns(vm, &mut ahead, dialect, &mut is_kept)?;
        }
        let blank = vm.heap.map(row.width.min(1 << 10))?;
        for (heading, _) in row.cells().zip(&is_kept).filter(|(_, is_kept)| **is_kept) {
            vm.step()?;
            let key = vm.heap.text(&heading.text())?.into();
            if blank.get(key).is_some() {
                let cause = format!(
                    "the heading \"{}\" is repeated; {{header: false}} gives lists, which need none",
                    shortened(heading.body, 60)
                );
                return Err(source.invalid(line, &cause));
            }
            blank.insert(&mut vm.heap, key, Value::NIL)?;
        }
        blank.make_row();
        Ok(Header { blank, is_kept, cells: Vec::new() })
    }

    pub fn bytes_held(&self) -> usize {
        self.is_kept.len() + self.cells.capacity() * size_of::<Value>()
    }

    /// A missing cell is nil, and extra ones are a list under the key nil.
    pub fn map_of(&mut self, vm: &mut Vm, row: Row, name: &str, line: usize) -> Outcome<Value> {
        let mut cells = row.cells();
        self.cells.clear();
        for (column, (&is_kept, cell)) in (1_usize..).zip(self.is_kept.iter().zip(&mut cells)) {
            if is_kept {
                self.cells.push(vm.heap.text(&cell.text())?.into());
            } else if !cell.body.is_empty() {
                // Only a pipe can't be looked through beforehand.
                let cause = format!(
                    "column {column} has a cell but no heading; {{header: false}} gives lists, which need none"
                );
                return Err(invalid(name, line, &cause));
            }
        }
        let map = self.blank.with_values(&mut vm.heap, &self.cells)?;
        if row.width > self.is_kept.len() {
            let extra = list_of(vm, row, self.is_kept.len())?;
            map.insert(&mut vm.heap, Value::NIL, extra)?;
        }
        Ok(map.into())
    }
}

/// The cells of a row from that column on.
pub(super) fn list_of(vm: &mut Vm, row: Row, from: usize) -> Outcome<Value> {
    let list = vm.heap.list(row.width - from)?;
    for cell in row.cells().skip(from) {
        let cell = vm.heap.text(&cell.text())?;
        list.push(&mut vm.heap, cell.into())?;
    }
    Ok(list.into())
}

fn keep_used_columns(
    vm: &mut Vm,
    source: &mut Source,
    dialect: Dialect,
    is_kept: &mut [bool],
) -> Outcome<()> {
    let mut left_out = is_kept.iter().filter(|is_kept| !**is_kept).count();
    let found = source.find_row(vm, dialect, |_, row, _| {
        for (is_kept, cell) in is_kept.iter_mut().zip(row.cells()) {
            if !*is_kept && !row.is_blank && !cell.body.is_empty() {
                (*is_kept, left_out) = (true, left_out - 1);
            }
        }
        Ok((left_out == 0).then_some(()))
    });
    match found {
        // A mistake in the text is reported when its row's turn comes.
        Err(fault) if !matches!(fault.cause(), Cause::Error(_)) => Err(fault),
        _ => Ok(()),
    }
}
