//! Tuples: lists that never change. Equal ones are one object, so `==` and a map need only look
//! at the pointer, however deep they nest.

use std::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;

use super::{Heap, Kind, List, NoRoom, Tracer, Value};

/// Every tuple, with its hash. The table keeps none of them alive.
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
        self.0.retain(|(_, tuple)| tuple.is_marked(tracer));
        self.0.shrink_to(before, |&(hash, _)| hash);
        self.0.len() * ENTRY_BYTES
    }
}

fn hash_of(items: &[Value]) -> u64 {
    let mut hasher = foldhash::fast::FixedState::with_seed(super::hash_seed()).build_hasher();
    for item in items {
        hasher.write_u64(match item.is(Kind::LongText) {
            true => item.long_text_hash().into(),
            false => item.plain().bits(),
        });
    }
    hasher.finish()
}

impl Heap {
    /// The tuple of these items, in which -0 becomes 0.
    pub fn tuple(&mut self, items: &[Value]) -> Result<Value, NoRoom> {
        let hash = hash_of(items);
        let is_it = |&(known, tuple): &(u64, List)| {
            let is_same = |(a, &b): (Value, &Value)| a == b || a.equals(b);
            known == hash && tuple.len() == items.len() && tuple.iter().zip(items).all(is_same)
        };
        if let Some((_, known)) = self.tuples.0.find(hash, is_it) {
            return Ok(known.as_tuple());
        }
        self.charge(ENTRY_BYTES)?;
        let tuple = self.list_from(items)?;
        tuple.rearrange(|items| items.iter_mut().for_each(|item| *item = item.plain()));
        self.tuples.0.try_reserve(1, |&(hash, _)| hash).map_err(|_| NoRoom::System)?;
        self.tuples.0.insert_unique(hash, (hash, tuple), |&(hash, _)| hash);
        Ok(tuple.as_tuple())
    }
}
