//! Going over anything iterable from Rust, as `for` does in a script.

use crate::bytecode::Hook;
use crate::heap::{Kind, List, Map, Range, Text, Value};
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;

/// How many times over an `operator iter` may give another instance that has one.
const LONGEST_RELAY: usize = 100;

/// The items of something, which stays rooted until the running native returns.
pub(crate) struct Items {
    subject: Value,
    position: usize,
    /// The indexes that a range has left.
    indexes: std::ops::Range<u64>,
}

impl Value {
    pub(crate) fn is_iterable(self) -> bool {
        use Kind::*;
        matches!(self.kind(), List | Tuple | Map | ShortText | LongText | Range | Generator)
            || self.hook(Hook::Iter).is_some()
            || self.host_hook(Hook::Iter).is_some()
            || self.as_object().is_some_and(|object| object.object_type.is_sequence)
    }
}

impl Vm {
    /// It may collect.
    pub fn items(&mut self, iterable: Value) -> Outcome<Items> {
        let mut subject = self.subject_of(iterable)?;
        if let Some(map) = subject.as_map() {
            subject = self.keys(map)?.into();
        }
        self.roots.push(subject);
        let count = subject.as_range().and_then(|range| Range::count(range.bounds())).unwrap_or(0);
        Ok(Items { subject, position: 0, indexes: 0..count })
    }

    /// What a loop over `iterable` really goes over: never an instance or a tuple. It may collect.
    pub(in crate::vm) fn subject_of(&mut self, iterable: Value) -> Outcome<Value> {
        let mut subject = iterable;
        for _ in 0..LONGEST_RELAY {
            if !subject.is_iterable() {
                return Err(self.not_iterable(subject));
            }
            if let Some(items) = self.host_operator(Hook::Iter, &[subject])? {
                subject = items;
                continue;
            }
            let Some(method) = subject.hook(Hook::Iter) else {
                let snapshot = subject.as_object().map(|object| object.snapshot(self));
                let list = snapshot.transpose()?.flatten().or(subject.as_items());
                return Ok(list.map_or(subject, Value::from));
            };
            subject = self.call_on(subject, method, &[])?;
        }
        Err(self.endless_iter(subject))
    }

    pub fn keys(&mut self, map: Map) -> Outcome<List> {
        self.spend(map.room())?;
        Ok(map.keys(&mut self.heap)?)
    }
}

impl Items {
    /// It counts a step, and may collect unless the items are a list's.
    #[inline(always)]
    pub fn next(&mut self, vm: &mut Vm) -> Outcome<Option<Value>> {
        vm.step()?;
        let Some(list) = self.subject.as_list() else { return self.next_of_other(vm) };
        self.position += 1;
        Ok(list.get(self.position - 1))
    }

    fn next_of_other(&mut self, vm: &mut Vm) -> Outcome<Option<Value>> {
        if vm.needs_safepoint() {
            vm.safepoint()?;
        }
        let Items { subject, position: at, .. } = *self;
        if let Some([from, _, step]) = subject.as_range().map(Range::bounds) {
            Ok(self.indexes.next().map(|index| Value::number(Range::item(from, step, index))))
        } else if let Some(text) = subject.as_text() {
            let next = text[at..].chars().next();
            self.position += next.map_or(0, char::len_utf8);
            Ok(next.map(|next| Text::of_char(next).into()))
        } else if let Some(generator) = subject.as_generator() {
            vm.resume(generator, Value::NIL)
        } else {
            subject.as_object().map_or(Ok(None), |object| object.next(vm, &mut self.position))
        }
    }
}
