//! What a program can still reach. Anything else is garbage.

use foldhash::HashSet;

use super::registers::{in_use, is_live};
use crate::bytecode::{FunctionKind, Reg, Verified};
use crate::heap::{Class, Kind, Value};
use crate::vm::{Activation, Module, Vm};

/// The search is made at many steps, so it gives up after this many values.
const MOST_VALUES: usize = 1000;

struct Search<'a> {
    vm: &'a Vm,
    program: &'a Verified,
    /// All that it has come to, in order.
    values: Vec<Value>,
}

/// Nothing, if that is too much to search, or leads through something that cannot be looked into.
pub(super) fn reachable(vm: &Vm, program: &Verified) -> Option<HashSet<Value>> {
    let mut search = Search { vm, program, values: vm.roots.clone() };
    search.values.extend(vm.values_of_globals(program));
    let mut is_in_native = false;
    for call in vm.activations() {
        search.add_call(&call, is_in_native)?;
        is_in_native = call.has_rust_caller();
    }
    let (mut found, mut next) = (HashSet::default(), 0);
    while let Some(&value) = search.values.get(next) {
        next += 1;
        if found.insert(value) {
            search.add_parts(value)?;
        }
    }
    Some(found)
}

impl Search<'_> {
    fn add(&mut self, value: Value) -> Option<()> {
        self.values.push(value);
        (self.values.len() <= MOST_VALUES).then_some(())
    }

    /// A native keeps its receiver and its arguments in its caller's registers.
    fn add_call(&mut self, call: &Activation, is_in_native: bool) -> Option<()> {
        in_use(call, false).iter().try_for_each(|register| self.add(register.value))?;
        let others = (0..call.function().registers).filter(|&it| is_in_native || is_live(call, it));
        others.filter_map(|it| call.register(Reg(it))).try_for_each(|value| self.add(value))?;
        self.add(call.callee())
    }

    fn add_parts(&mut self, value: Value) -> Option<()> {
        if value.is(Kind::Object) {
            // Only the library's modules are known to hold nothing of the program's.
            return value.downcast::<Module>().map(|_| ());
        } else if let Some(cell) = value.as_cell() {
            self.add(cell.get())?;
        } else if let Some(instance) = value.as_instance() {
            self.add(instance.shape().class.into())?;
        } else if let Some(bound) = value.as_bound() {
            self.add(bound.method())?;
        } else if let Some(generator) = value.as_generator() {
            self.add(generator.outcome.get())?;
            self.add_call(&Activation::of_generator(value)?, false)?;
        } else if let Some(class) = value.as_owned::<Class>() {
            (!self.has_capturing_method()).then_some(())?;
            class.lineage().try_for_each(|class| self.add(class.into()))?;
        }
        for (key, item) in self.vm.keyed_items(value) {
            self.add(key).and_then(|()| self.add(item))?;
        }
        self.vm.named_parts(value).iter().try_for_each(|part| self.add(part.home))
    }

    /// Without one, a class holds nothing but its superclass and its static fields.
    fn has_capturing_method(&self) -> bool {
        let functions = self.program.functions.iter();
        let methods =
            functions.filter(|it| matches!(it.kind, FunctionKind::Method | FunctionKind::Static));
        methods.filter_map(|it| it.debug.as_ref()).any(|it| it.captures.iter().any(Option::is_some))
    }
}
