//! Rules: programs whose globals are the members of a record, for one run at a time.

use std::sync::Arc;

use super::link;
use crate::bytecode::Verified;
use crate::heap::{Symbol, Value};
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;
use crate::vm::state::globals::Slot;

pub(crate) struct LinkedRule {
    main: Arc<Value>,
    reads: Vec<Read>,
}

// SAFETY: only the VM that made it uses its slots, and the two move together.
unsafe impl Send for LinkedRule {}

struct Read {
    name: Symbol,
    /// The name as a string.
    key: Arc<Value>,
    slot: Slot,
}

impl Vm {
    /// `names` are all the globals that the program mentions.
    pub fn link_rule(&mut self, program: &Arc<Verified>, names: &[String]) -> Outcome<LinkedRule> {
        let mut namespace = std::mem::take(&mut self.globals.of_rules);
        let linked = link(self, program, &mut namespace).and_then(|main| {
            let read = |name: &String| {
                let (slot, name) = (self.slot_in(&mut namespace, name)?, self.heap.intern(name));
                self.key_of(name).map(|key| Read { name, key: self.pin(key), slot })
            };
            let reads = names.iter().map(read).collect::<Outcome<_>>()?;
            Ok(LinkedRule { main: self.pin(main), reads })
        });
        self.globals.of_rules = namespace;
        linked
    }

    /// A name that the record does not have means the main global. It may collect.
    pub fn run_rule(&mut self, rule: &LinkedRule, record: Value) -> Outcome<Value> {
        if !record.is_record() {
            return Err(self.not_a_record(record));
        }
        self.roots.push(record);
        let filled = rule.reads.iter().try_for_each(|read| {
            let own = match record.as_map() {
                Some(map) => map.get(*read.key),
                None => self
                    .find_part(record, read.name)?
                    .map(|it| self.value_of(record, it))
                    .transpose()?,
            };
            let global = self.globals.main.get(&read.name).map(|slot| slot.raw());
            own.or(global)
                .map_or_else(|| self.predefined(read.name), Ok)
                .map(|value| read.slot.set(value))
        });
        let result = filled.and_then(|()| self.call(*rule.main, &[]));
        rule.reads.iter().for_each(|read| read.slot.set(Value::ABSENT));
        result
    }
}
