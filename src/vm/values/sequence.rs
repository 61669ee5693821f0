//! Going over anything iterable from Rust, as `for` does in a script.

use crate::bytecode::Hook;
use crate::heap::{Giving, Keys, Kind, List, Map, Range, Text, Value};
use crate::vm::Vm;
use crate::vm::state::fault::Outcome;

/// How many times in a row an `operator iter` may return another instance that has one.
const LONGEST_RELAY: usize = 100;

/// The items of something, which stays rooted until the running native returns.
pub(crate) struct Items {
    subject: Value,
    position: usize,
    /// The indexes that a range has left.
    indexes: std::ops::Range<u64>,
    /// Those of a map or a set, and where the next one's entry should be.
    keys: Option<(Keys, usize)>,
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
        let subject = self.subject_of(iterable)?;
        let keys = self.keys_to_loop_over(subject, Giving::Keys)?;
        self.roots.push(keys.map_or(subject, Value::from));
        let count = subject.as_range().and_then(|range| Range::count(range.bounds())).unwrap_or(0);
        let position = if keys.is_some() { Keys::START } else { 0 };
        let subject = keys.map_or(subject, |keys| keys.map().into());
        Ok(Items { subject, position, indexes: 0..count, keys: keys.map(|keys| (keys, 0)) })
    }

    /// If the subject is a set, or a map that is to give that.
    pub(in crate::vm) fn keys_to_loop_over(
        &mut self,
        subject: Value,
        giving: Giving,
    ) -> Outcome<Option<Keys>> {
        let of_set = || Some((subject.as_object()?.members()?, Giving::Members));
        let found = subject.as_map().map(|map| (map, giving)).or_else(of_set);
        Ok(found.map(|(map, giving)| Keys::new(&mut self.heap, map, giving)).transpose()?)
    }

    /// A loop's next item from `position` on. It moves that past the item's key, and `entry` past
    /// the place where the map has that key.
    pub(in crate::vm) fn next_by_key(
        &mut self,
        keys: Keys,
        position: &mut usize,
        entry: &mut usize,
    ) -> Outcome<Option<Value>> {
        loop {
            let Some(key) = keys.get(*position) else {
                if keys.is_complete() {
                    return Ok(None);
                }
                let scanned = keys.list_more(&mut self.heap)?;
                self.spend(scanned)?;
                continue;
            };
            *position += 1;
            if keys.is_giving(Giving::Keys) {
                return Ok(Some(key));
            }
            let map = keys.map();
            if map.key_at(*entry) != Some(key) {
                self.spend_on_key(key)?;
                let Some(found) = map.position(key) else {
                    keys.note_skipped();
                    self.step()?;
                    continue;
                };
                *entry = found;
            }
            let value = map.entry_from(std::mem::replace(entry, *entry + 1)).map(|it| it.1);
            return Ok(if keys.is_giving(Giving::Values) { value } else { Some(key) });
        }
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
                return Ok(subject.as_items().map_or(subject, Value::from));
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
    /// It counts a step, and may pause or collect.
    #[inline(always)]
    pub fn next(&mut self, vm: &mut Vm) -> Outcome<Option<Value>> {
        vm.step_or_pause()?;
        let Some(list) = self.subject.as_list() else { return self.next_of_other(vm) };
        self.position += 1;
        Ok(list.get(self.position - 1))
    }

    fn next_of_other(&mut self, vm: &mut Vm) -> Outcome<Option<Value>> {
        if vm.needs_safepoint() {
            vm.safepoint()?;
        }
        let Items { subject, position: at, .. } = *self;
        if let Some((keys, entry)) = &mut self.keys {
            vm.next_by_key(*keys, &mut self.position, entry)
        } else if let Some([from, _, step]) = subject.as_range().map(Range::bounds) {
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
