//! `Heap`: a priority queue, as a binary heap.
//!
//! A comparison can fail or run Lox code. So each change first finds its places while the entries
//! are borrowed, and only then moves any: an error leaves the heap as it was.

use std::cell::{RefCell, RefMut};

use super::{growth, is_empty};
use crate::diagnostic::code;
use crate::heap::{NoRoom, Tracer, Value};
use crate::stdlib::sequence::order::is_before;
use crate::vm::{Args, Native, NativeObject, ObjectType, Outcome, Problem, Vm};

struct Heap {
    key: Option<Value>,
    entries: RefCell<Vec<Entry>>,
}

#[derive(Clone, Copy)]
struct Entry {
    key: Value,
    item: Value,
}

pub(in crate::stdlib) static HEAP: ObjectType =
    ObjectType { methods: METHODS, ..ObjectType::named("heap") };

static METHODS: &[Native] = &[
    Native::new("push", &["item"], "Adds an item.", |vm, args| {
        args.this_object::<Heap>().push(vm, args.get(0)).map(|()| Value::NIL)
    })
    .with_types("item -> nil")
    .with_example("var h = Heap(); h.push(5); h.length // => 1"),
    Native::new("pop", &[], "Removes the least item and gives it.", |vm, args| {
        args.this_object::<Heap>().pop(vm)
    })
    .with_types("-> item")
    .with_example("var h = Heap(); h.push(5); h.push(3); h.pop() // => 3"),
    Native::new("peek", &[], "The least item, which stays in the heap.", |_, args| {
        let least = args.this_object::<Heap>().entries.borrow().first().map(|entry| entry.item);
        least.ok_or_else(|| is_empty("peek into", "heap"))
    })
    .with_types("-> item")
    .with_example("var h = Heap(); h.push(5); h.peek() // => 5"),
];

impl NativeObject for Heap {
    fn object_type(&self) -> &'static ObjectType {
        &HEAP
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.values(self.key.as_slice());
        self.entries.borrow().iter().for_each(|entry| tracer.values(&[entry.key, entry.item]));
    }

    fn extra_bytes(&self) -> usize {
        self.entries.borrow().capacity() * size_of::<Entry>()
    }

    fn length(&self) -> Option<usize> {
        Some(self.entries.borrow().len())
    }
}

pub(in crate::stdlib) fn new(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let key = args.has(0).then(|| args.function(vm, 0)).transpose()?;
    vm.new_object(Heap { key, entries: RefCell::default() }).map(Value::from)
}

fn parent(position: usize) -> usize {
    (position - 1) / 2
}

/// Where an entry with that key comes to rest, if it rises from `position` past the keys that
/// `key_above` gives.
fn rise(
    vm: &mut Vm,
    key: Value,
    mut position: usize,
    key_above: impl Fn(usize) -> Value,
) -> Outcome<usize> {
    while position > 0 && is_before(vm, key, key_above(position))? {
        position = parent(position);
    }
    Ok(position)
}

impl Heap {
    fn push(&self, vm: &mut Vm, item: Value) -> Outcome<()> {
        let key = self.key.map_or(Ok(item), |function| vm.call(function, &[item]))?;
        vm.roots.push(key);
        let place = {
            let entries = self.entries.borrow();
            rise(vm, key, entries.len(), |at| entries[parent(at)].key)?
        };
        let entries = &mut *self.to_change()?;
        if entries.len() == entries.capacity() {
            entries
                .try_reserve_exact(growth::<Entry>(vm, entries.len())?)
                .map_err(|_| NoRoom::System)?;
        }
        let mut position = entries.len();
        entries.push(Entry { key, item });
        while position > place {
            entries.swap(position, parent(position));
            position = parent(position);
        }
        Ok(())
    }

    /// The lesser children move up, and the last entry goes among them. It mostly belongs near
    /// the bottom, so looking from there saves half the comparisons.
    fn pop(&self, vm: &mut Vm) -> Outcome<Value> {
        let mut place = {
            let entries = self.entries.borrow();
            let (last, rest) = entries.split_last().ok_or_else(|| is_empty("pop from", "heap"))?;
            let mut leaf = 0;
            while let Some(left) = rest.get(2 * leaf + 1) {
                let right = rest.get(2 * leaf + 2);
                let is_right =
                    right.map_or(Ok(false), |right| is_before(vm, right.key, left.key))?;
                leaf = 2 * leaf + 1 + usize::from(is_right);
            }
            rise(vm, last.key, leaf, |at| rest[at].key)?
        };
        let entries = &mut *self.to_change()?;
        let mut moving = entries.pop().expect("it was not empty");
        while let Some(entry) = entries.get_mut(place) {
            std::mem::swap(entry, &mut moving);
            if place == 0 {
                break;
            }
            place = parent(place);
        }
        Ok(moving.item)
    }

    fn to_change(&self) -> Outcome<RefMut<'_, Vec<Entry>>> {
        self.entries.try_borrow_mut().map_err(|_| {
            let message = "A heap can't be changed while it compares its items.";
            Problem::new(code::CHANGED_DURING_SORT, message).here("changed here").into()
        })
    }
}
