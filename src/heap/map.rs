//! Maps: entries in the order of their insertion, and a hash index over them.
//!
//! The index is open-addressed, with twice as many slots as there is room for entries. A slot
//! holds an entry's position in its low bits and, in the bits that leaves, some of the key's
//! hash, so that a probe seldom looks at the wrong entry.

use std::cell::Cell;
use std::ptr::NonNull;

use super::value::handle;
use super::{Heap, Kind, NoRoom, Tracer, Value};

const MOST_ENTRIES: usize = 1 << 28;
const BYTES_PER_ENTRY: usize = size_of::<Entry>() + 2 * size_of::<u32>();

// A position is in the lower half of the slot numbers, so neither of these is one.
const EMPTY: u32 = u32::MAX;
const REMOVED: u32 = u32::MAX - 1;

handle!(Map(MapData), as_map);

struct MapData {
    /// `capacity` entries, of which `used` are initialised, and then the index.
    entries: Cell<NonNull<Entry>>,
    /// A power of two from 4 up.
    capacity: Cell<u32>,
    /// Counting the removed ones, whose key is [`Value::ABSENT`].
    used: Cell<u32>,
    len: Cell<u32>,
}

#[repr(C)]
struct Entry {
    key: Cell<Value>,
    value: Cell<Value>,
}

/// Where a probe ended.
enum Probe {
    Found { slot: usize, position: usize },
    Vacant { slot: usize },
}

/// A key in the one form that maps keep it in, with its hash.
#[derive(Clone, Copy)]
struct Key(Value, u32);

impl Key {
    #[inline(always)]
    fn of(value: Value) -> Key {
        if value.is(Kind::LongText) {
            return Key(value, value.long_text_hash());
        }
        let value = if value.bits() << 1 == 0 { Value::from_float(0.0) } else { value };
        let product = u128::from(
            value.bits().swap_bytes() as u64 ^ super::hash_seed() ^ 0x2D35_8DCC_AA6C_78A5,
        ) * 0x9E37_79B9_7F4A_7C15;
        let folded = (product >> 64) as u64 ^ product as u64;
        Key(value, (folded >> 32) as u32 ^ folded as u32)
    }
}

impl Map {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.data().len.get() as usize
    }

    #[inline(always)]
    fn capacity(self) -> usize {
        self.data().capacity.get() as usize
    }

    #[inline(always)]
    fn entries(&self) -> &[Entry] {
        let data = self.data();
        // SAFETY: that many are initialised, and an outgrown table lasts until a collection.
        unsafe { std::slice::from_raw_parts(data.entries.get().as_ptr(), data.used.get() as usize) }
    }

    #[inline(always)]
    fn index(&self) -> &[Cell<u32>] {
        // SAFETY: the index follows the entries, and `new_table` initialised it.
        unsafe {
            let index = self.data().entries.get().add(self.capacity());
            std::slice::from_raw_parts(index.cast().as_ptr(), 2 * self.capacity())
        }
    }

    #[inline(always)]
    fn probe(self, Key(key, hash): Key) -> Probe {
        let (index, entries) = (self.index(), self.entries());
        let mask = index.len() as u32 - 1;
        let (mut slot, mut first_removed) = ((hash & mask) as usize, None);
        loop {
            match index[slot].get() {
                EMPTY => return Probe::Vacant { slot: first_removed.unwrap_or(slot) },
                REMOVED => first_removed = first_removed.or(Some(slot)),
                // The hash's bits cancel out, and leave a position only if they were the same.
                filled => {
                    let position = (filled ^ (hash & !mask)) as usize;
                    if let Some(found) = entries.get(position).map(|entry| entry.key.get())
                        && (found == key || key.is(Kind::LongText) && key.has_same_text(found))
                    {
                        return Probe::Found { slot, position };
                    }
                }
            }
            slot = (slot + 1) & mask as usize;
        }
    }

    #[inline(always)]
    pub fn get(self, key: Value) -> Option<Value> {
        if let Some(value) = self.value_by_counting(key) {
            return Some(value.get());
        }
        match self.probe(Key::of(key)) {
            Probe::Found { position, .. } => Some(self.entries()[position].value.get()),
            Probe::Vacant { .. } => None,
        }
    }

    /// In a map that is used as an array, a key's distance from the first one is its position.
    #[inline(always)]
    fn value_by_counting(&self, key: Value) -> Option<&Cell<Value>> {
        let distance = key.as_number()? - self.entries().first()?.key.get().as_float();
        self.value_at(distance as u32 as usize, key)
    }

    /// Which entry has that key.
    pub fn position(self, key: Value) -> Option<usize> {
        let Probe::Found { position, .. } = self.probe(Key::of(key)) else { return None };
        Some(position)
    }

    /// The value of an entry, if its key has these very bits.
    #[inline(always)]
    pub fn value_at(&self, position: usize, key: Value) -> Option<&Cell<Value>> {
        self.entries()
            .get(position)
            .filter(|entry| entry.key.get() == key)
            .map(|entry| &entry.value)
    }

    /// `key` is not NaN.
    #[inline(always)]
    pub fn insert(self, heap: &mut Heap, key: Value, value: Value) -> Result<(), NoRoom> {
        if let Some(old) = self.value_by_counting(key) {
            old.set(value);
            return Ok(());
        }
        let key = Key::of(key);
        match self.probe(key) {
            Probe::Found { position, .. } => self.entries()[position].value.set(value),
            Probe::Vacant { slot } if self.entries().len() < self.capacity() => {
                self.append(slot, key, value);
            }
            Probe::Vacant { .. } => return self.rebuild(heap, Some((key, value))),
        }
        Ok(())
    }

    #[inline(always)]
    fn append(self, slot: usize, Key(key, hash): Key, value: Value) {
        let (data, position) = (self.data(), self.entries().len());
        assert!(position < self.capacity());
        // SAFETY: it is within the capacity.
        unsafe {
            data.entries.get().add(position).write(Entry { key: key.into(), value: value.into() })
        };
        self.index()[slot].set(hash & !(self.index().len() as u32 - 1) | position as u32);
        data.used.update(|used| used + 1);
        data.len.update(|len| len + 1);
    }

    /// Drops the removed entries, and leaves room for at least half as many again as are left.
    #[cold]
    fn rebuild(self, heap: &mut Heap, added: Option<(Key, Value)>) -> Result<(), NoRoom> {
        let fresh = heap.map(self.len() + self.len() / 2 + 1)?;
        let mask = fresh.index().len() - 1;
        let kept = self.iter().map(|(key, value)| (Key::of(key), value));
        for (key, value) in kept.chain(added) {
            let mut slot = key.1 as usize & mask;
            while fresh.index()[slot].get() != EMPTY {
                slot = (slot + 1) & mask;
            }
            fresh.append(slot, key, value);
        }
        let (old, new) = (self.data(), fresh.data());
        old.entries.swap(&new.entries);
        old.capacity.swap(&new.capacity);
        old.used.swap(&new.used);
        old.len.swap(&new.len);
        Ok(())
    }

    pub fn remove(self, key: Value) -> Option<Value> {
        let Probe::Found { slot, position } = self.probe(Key::of(key)) else { return None };
        self.index()[slot].set(REMOVED);
        self.data().len.update(|len| len - 1);
        let entry = &self.entries()[position];
        entry.key.set(Value::ABSENT);
        Some(entry.value.replace(Value::NIL))
    }

    /// Keeps the time of a walk in proportion to the length, after removals.
    pub fn shrink(self, heap: &mut Heap) -> Result<(), NoRoom> {
        if self.room() > 8 * self.len() + 64 { self.rebuild(heap, None) } else { Ok(()) }
    }

    /// How many entries a walk goes through, the removed ones too.
    pub fn room(self) -> usize {
        self.entries().len()
    }

    /// The first entry at or after `position`, and the position after it.
    pub fn entry_from(self, position: usize) -> Option<(Value, Value, usize)> {
        let mut rest = self.entries().iter().zip(1..).skip(position);
        let (entry, next) = rest.find(|(entry, _)| entry.key.get() != Value::ABSENT)?;
        Some((entry.key.get(), entry.value.get(), next))
    }

    pub fn iter(self) -> impl Iterator<Item = (Value, Value)> {
        let entry = move |at| self.entries().get(at).map(|e: &Entry| (e.key.get(), e.value.get()));
        (0..).map_while(entry).filter(|&(key, _)| key != Value::ABSENT)
    }

    pub fn keys(self, heap: &mut Heap) -> Result<super::List, NoRoom> {
        let keys = heap.list(self.len())?;
        self.iter().try_for_each(|(key, _)| keys.push(heap, key))?;
        Ok(keys)
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        if tracer.mark(self.0, size_of::<MapData>()) {
            tracer.mark(self.data().entries.get(), self.capacity() * BYTES_PER_ENTRY);
            let values = self.data().entries.get().cast();
            // SAFETY: each entry in use is two values, and nothing moves in a collection.
            unsafe { tracer.run(NonNull::slice_from_raw_parts(values, 2 * self.entries().len())) };
        }
    }
}

impl Heap {
    /// An empty map with room for at least `entries`.
    #[inline]
    pub fn map(&mut self, entries: usize) -> Result<Map, NoRoom> {
        if entries > MOST_ENTRIES {
            return Err(NoRoom::TooLong);
        }
        let capacity = entries.max(4).next_power_of_two();
        let (entries, capacity) = (self.new_table(capacity)?.into(), Cell::new(capacity as u32));
        self.place(MapData { entries, capacity, used: 0.into(), len: 0.into() }).map(Map)
    }

    #[inline]
    fn new_table(&mut self, capacity: usize) -> Result<NonNull<Entry>, NoRoom> {
        let entries = self.allocate::<Entry>(capacity * BYTES_PER_ENTRY)?;
        // SAFETY: the index takes the rest of the room. `EMPTY` is all ones.
        unsafe { entries.add(capacity).cast::<u32>().write_bytes(0xFF, 2 * capacity) };
        Ok(entries)
    }
}

#[cfg(test)]
mod tests {
    use indexmap::IndexMap;

    use super::*;

    #[test]
    fn behaves_as_an_ordered_map_under_churn() {
        let (mut heap, mut random) = (Heap::new(false), fastrand::Rng::with_seed(1));
        let (map, mut model) = (heap.map(0).unwrap(), IndexMap::new());
        for turn in 0..20_000_usize {
            let key = Value::from(random.usize(..turn / 40 + 1));
            if random.bool() {
                map.insert(&mut heap, key, turn.into()).unwrap();
                model.insert(key, Value::from(turn));
            } else {
                assert_eq!(map.remove(key), model.shift_remove(&key));
            }
            assert_eq!(map.len(), model.len());
        }
        assert!(map.iter().eq(model));
    }
}
