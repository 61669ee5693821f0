//! Running a debugger's code as if it were written in one of the calls under way.
//!
//! To that code, the call's variables are globals. Each that it names gets a slot that stands in
//! for it, and what the code leaves there is copied back.

use std::mem::take;
use std::sync::Arc;

use super::link;
use crate::bytecode::Verified;
use crate::heap::Value;
use crate::vm::Vm;
use crate::vm::state::debugging::{Debugging, Variable};
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Slot;

/// A program may be stopped at its stack overflow, and the debugger's code must still run.
const SPARE_CALLS: usize = 100;

impl Vm {
    /// Runs `code` among the globals of `file`. `variables` hide those, and a later one an earlier.
    pub fn evaluate(
        &mut self,
        code: &Arc<Verified>,
        file: &Verified,
        variables: &[Variable],
    ) -> Outcome<Value> {
        let mut named = Vec::new();
        for variable in variables.iter().filter(|it| code.names.contains(&*it.name)) {
            named.retain(|&(earlier, ..): &(&Variable, _, _)| earlier.name != variable.name);
            named.push((variable, variable.value(), self.stand_in(variable)?));
        }
        let mut namespace = take(self.debugging().namespaces.entry(file.serial).or_default());
        let hide = |&(variable, _, slot): &(&Variable, _, Slot)| {
            let symbol = self.heap.intern(&variable.name);
            (symbol, namespace.insert(symbol, slot))
        };
        let hidden: Vec<_> = named.iter().map(hide).collect();
        let linked = link(self, code, &mut namespace);
        for (symbol, global) in hidden {
            namespace.remove(&symbol);
            namespace.extend(global.map(|slot| (symbol, slot)));
        }
        self.debugging().namespaces.insert(file.serial, namespace);

        let linked = linked?;
        let result = self.with_spare_calls(SPARE_CALLS, |vm| vm.call(linked, &[]));
        for (variable, before, slot) in named {
            if let Some(cell) = variable.home.as_cell().filter(|_| slot.raw() != before) {
                self.heap.note(cell.set(slot.raw()));
            }
        }
        result
    }

    fn stand_in(&mut self, variable: &Variable) -> Outcome<Slot> {
        let mut stand_ins = take(&mut self.debugging().stand_ins);
        let slot = self.slot_in(&mut stand_ins, &variable.name);
        self.debugging().stand_ins = stand_ins;
        slot.inspect(|slot| slot.set(variable.value()))
    }

    fn debugging(&mut self) -> &mut Debugging {
        self.debugging.as_mut().expect("only a debugger evaluates")
    }
}
