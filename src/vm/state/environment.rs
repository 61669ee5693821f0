//! Globals that are one script's own.

use std::cell::{Cell, RefCell};
use std::ptr::NonNull;
use std::rc::Rc;

use foldhash::HashMap;

use super::fault::Outcome;
use super::globals::Slot;
use super::object::{NativeObject, ObjectType};
use crate::heap::{Symbol, Tracer, Value};
use crate::vm::Vm;

const BYTES_PER_SLOT: usize = 48;

/// Globals that are collected like any object. The code that is linked to them keeps them alive.
#[derive(Default)]
pub(crate) struct Environment {
    /// Each is boxed, so that no slot moves.
    slots: RefCell<HashMap<Symbol, Rc<Cell<Value>>>>,
}

impl Environment {
    pub(in crate::vm) fn find(&self, name: Symbol) -> Option<Slot> {
        self.slots.borrow().get(&name).map(|cell| Slot(NonNull::from(&**cell)))
    }

    pub(in crate::vm) fn slot(&self, vm: &mut Vm, name: Symbol) -> Outcome<Slot> {
        if self.find(name).is_none() {
            let value = vm.predefined(name)?;
            vm.heap.count(BYTES_PER_SLOT);
            self.slots.borrow_mut().insert(name, Rc::new(value.into()));
        }
        Ok(self.find(name).expect("it is there by now"))
    }

    /// Those that hold something other than what every environment starts with.
    pub fn names(&self, vm: &mut Vm) -> Outcome<Vec<String>> {
        let mut names = Vec::new();
        for (&name, slot) in &*self.slots.borrow() {
            if slot.get() != vm.predefined(name)? {
                names.push(vm.heap.name(name).to_owned());
            }
        }
        Ok(names)
    }
}

impl NativeObject for Environment {
    fn object_type(&self) -> &'static ObjectType {
        const { &ObjectType::named("environment") }
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.slots.borrow().values().for_each(|slot| tracer.value(slot.get()));
    }

    fn extra_bytes(&self) -> usize {
        self.slots.borrow().len() * BYTES_PER_SLOT
    }
}
