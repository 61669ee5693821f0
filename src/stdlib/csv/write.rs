//! Rows to CSV.

use super::options::Options;
use crate::heap::{List, Value};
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
        Ok(())
    })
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
        // One empty cell must not look like no row.
        vm.append(self.out, if count == 1 && self.out.len() == start { "\"\"\n" } else { "\n" })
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
