//! Tuples: lists that never change. Equal ones are one object, so `==` and a map need only look
//! at the pointer, however deep they nest.
//!
//! The exception is `tuple(bigint(7))`, which equals `tuple(7)` but must keep its bigint. Such a tuple
//! holds the other, its *twin*, in a spare slot after its items. No other tuple has a spare slot.

use hashbrown::HashTable;

use super::{Heap, Kind, List, NoRoom, Tracer, Value, mix};

/// The table of interned tuples, each with its hash. Its references are weak.
#[derive(Default)]
pub(super) struct Tuples(HashTable<(u64, List)>);

const ENTRY_BYTES: usize = size_of::<(u64, List)>();

impl Tuples {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Forgets those that were not marked, and gives the bytes that the table takes.
    pub fn sweep(&mut self, tracer: &Tracer) -> usize {
        let before = self.0.len();
        // A loop holds a tuple as a list, which does not keep its twin alive.
        let is_marked = |items: List| items.is_marked(tracer);
        self.0.retain(|&mut (_, tuple)| {
            is_marked(tuple) && tuple.spare().and_then(Value::as_items).is_none_or(is_marked)
        });
        self.0.shrink_to(before, |&(hash, _)| hash);
        self.0.len() * ENTRY_BYTES
    }
}

#[inline(always)]
fn hash_of(items: &[Value]) -> u64 {
    let bits = |item: &Value| match item.is_compared_by_contents() {
        true => item.hash_of_contents().into(),
        false => item.plain().bits(),
    };
    items.iter().map(bits).fold(super::hash_seed(), mix)
}

impl Value {
    #[inline(always)]
    pub(super) fn twin(self) -> Option<Value> {
        self.as_items().filter(|_| self.is(Kind::Tuple))?.spare()
    }
}

impl Heap {
    /// The tuple of these items, in which -0 becomes 0.
    #[inline]
    pub fn tuple(&mut self, items: &[Value]) -> Result<Value, NoRoom> {
        // The usual sizes get code with no loops.
        match items {
            [_, _] => self.find_tuple(&items[..2]),
            [_, _, _] => self.find_tuple(&items[..3]),
            _ => self.find_tuple(items),
        }
    }

    /// The tuple of two items, if there is one whose items have these very bits.
    #[inline(always)]
    pub fn known_pair(&self, items: [Value; 2]) -> Option<Value> {
        let [a, b] = items.map(|it| {
            if it.is(Kind::LongText) {
                it.brief_text_hash().map(u64::from)
            } else {
                Some(it.bits())
            }
        });
        let is_it = |&(_, tuple): &(u64, List)| {
            tuple.len() == 2 && [tuple.get(0), tuple.get(1)] == items.map(Some)
        };
        self.tuples
            .0
            .find(mix(mix(super::hash_seed(), a?), b?), is_it)
            .map(|(_, known)| known.as_tuple())
    }

    #[inline(always)]
    fn find_tuple(&mut self, items: &[Value]) -> Result<Value, NoRoom> {
        let hash = hash_of(items);
        let found = self.tuples.0.find(
            hash,
            #[inline(always)]
            |&(_, tuple)| {
                let is_same = |(at, &item): (usize, &Value)| {
                    tuple.get(at).is_some_and(|own| own == item || is_alike(own, item))
                };
                tuple.len() == items.len() && items.iter().enumerate().all(is_same)
            },
        );
        found.map(|(_, known)| known.as_tuple()).map_or_else(|| self.add_tuple(hash, items), Ok)
    }

    #[inline(never)]
    fn add_tuple(&mut self, hash: u64, items: &[Value]) -> Result<Value, NoRoom> {
        self.charge(ENTRY_BYTES)?;
        let has_twin = items.iter().any(|&item| item.has_alias() && item.alias() != item);
        let aliases = || Vec::from_iter(items.iter().map(|item| item.alias()));
        let twin = has_twin.then(|| self.tuple(&aliases())).transpose()?;
        let tuple = self.fixed_list(items, twin)?;
        tuple.rearrange(|items| items.iter_mut().for_each(|item| *item = item.plain()));
        self.tuples.0.try_reserve(1, |&(hash, _)| hash).map_err(|_| NoRoom::System)?;
        self.tuples.0.insert_unique(hash, (hash, tuple), |&(hash, _)| hash);
        Ok(tuple.as_tuple())
    }
}

/// Equal, and of the same types all the way down.
#[cold]
fn is_alike(a: Value, b: Value) -> bool {
    a.plain() == b.plain() || a.has_same_contents(b)
}
