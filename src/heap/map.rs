//! Maps: entries in the order of their insertion, and a hash index over them.
//!
//! The index is open-addressed, with at least twice as many slots as there is room for entries. A slot
//! holds an entry's position in its low bits and, in the bits that leaves, some of the key's
//! hash, so that a probe seldom looks at the wrong entry.
//!
//! A map that is filled like an array *counts*: each key's distance from the first is its position.
//! Its index is one empty slot, until a key is removed or one comes that is not the next.
//!
//! A removed entry stays in its place as a *tombstone* until the table is rebuilt.

use std::cell::Cell;
use std::ptr::NonNull;

use super::value::handle;
use super::{Heap, Kind, NoRoom, Tracer, Value, Written};
use crate::bytecode::ROUNDER;

const MOST_ENTRIES: usize = 1 << 28;

// A position is in the lower half of the slot numbers, so neither of these is one.
const EMPTY: u32 = u32::MAX;
const REMOVED: u32 = u32::MAX - 1;

/// The top bit of `len`.
const IS_ROW: u32 = 1 << 31;

/// A tombstone's key is this NaN, which no program can make, plus how many tombstones came before it.
const TOMBSTONE: u64 = 0x7FFA << 48;

/// A table with room for more entries ends in a [`Trailer`].
const LARGEST_SMALL: usize = 64;

handle!(Map(MapData), as_map);

#[derive(Clone)]
struct MapData {
    /// `capacity` entries, of which `used` are initialised, and then the index.
    entries: Cell<NonNull<Entry>>,
    capacity: Cell<u32>,
    /// The length of the index: a power of two.
    slots: Cell<u32>,
    /// With the tombstones.
    used: Cell<u32>,
    len: Cell<u32>,
}

/// What lets a loop start in constant time, however large the map is.
#[derive(Default)]
struct Trailer {
    /// The entries before this one are all tombstones.
    first: Cell<u32>,
    /// Whether a loop has yet to list some keys. Then a tombstone keeps its old key as its value.
    is_lent: Cell<bool>,
}

#[inline(always)]
fn is_tombstone(key: Value) -> bool {
    key.bits() >> 48 == TOMBSTONE >> 48
}

#[repr(C)]
struct Entry {
    key: Cell<Value>,
    value: Cell<Value>,
}

fn table_bytes(capacity: usize, slots: usize) -> usize {
    let trailer = if capacity > LARGEST_SMALL { size_of::<Trailer>() } else { 0 };
    capacity * size_of::<Entry>() + slots * size_of::<u32>() + trailer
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
        if value.has_alias() {
            return Key::with_alias(value);
        }
        match value.is(Kind::LongText) {
            true => Key(value, value.long_text_hash()),
            false => Key::of_bits(value.plain()),
        }
    }

    /// It stays as it is, but goes where its alias would.
    #[inline(never)]
    fn with_alias(value: Value) -> Key {
        let alias = value.alias();
        Key(value, if alias == value { value.hash_of_contents() } else { Key::of_bits(alias).1 })
    }

    /// For a value that equals only its own bits.
    #[inline(always)]
    fn of_bits(value: Value) -> Key {
        let folded = super::mix(super::hash_seed(), value.bits());
        Key(value, (folded >> 32) as u32 ^ folded as u32)
    }
}

impl Map {
    #[inline(always)]
    pub fn len(self) -> usize {
        (self.data().len.get() & !IS_ROW) as usize
    }

    /// Whether its keys are the names of fields, which come before a map's own members.
    #[inline(always)]
    pub fn is_row(self) -> bool {
        self.data().len.get() & IS_ROW != 0
    }

    /// Its copies are rows too.
    #[cfg(any(feature = "csv", feature = "serde"))]
    pub fn make_row(self) {
        self.data().len.update(|len| len | IS_ROW);
    }

    #[inline(always)]
    fn trailer(&self) -> Option<&Trailer> {
        // SAFETY: it follows the index of a large table, and `Heap::map_with` initialised it.
        (self.capacity() > LARGEST_SMALL).then(|| unsafe {
            let index = self.data().entries.get().add(self.capacity()).cast::<u32>();
            index.add(self.index().len()).cast().as_ref()
        })
    }

    /// No entry is before this position.
    pub fn first(self) -> usize {
        self.trailer().map_or(0, |trailer| trailer.first.get() as usize)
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
        // SAFETY: the index follows the entries, and `Heap::map_with` initialised it.
        unsafe {
            let index = self.data().entries.get().add(self.capacity());
            std::slice::from_raw_parts(index.cast().as_ptr(), self.data().slots.get() as usize)
        }
    }

    #[inline(always)]
    fn counts(self) -> bool {
        self.index().len() == 1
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
                        && (found == key || key.is_same_key(found))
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
        match self.find_by_bits(key) {
            Some(found) => found.map(Cell::get),
            None => self.position(key).map(|position| self.entries()[position].value.get()),
        }
    }

    /// The key's value or [`Value::ABSENT`], unless that takes more than comparing bits.
    #[inline(always)]
    pub fn quick_get(self, key: Value) -> Option<Value> {
        Some(self.find_by_bits(key)?.map_or(Value::ABSENT, Cell::get))
    }

    /// Likewise, gives a new value to a key that the map has.
    #[inline(always)]
    pub fn quick_set(self, key: Value, value: Value) -> Option<Written> {
        self.find_by_bits(key)??.set(value);
        Some(Written::new(self, value))
    }

    /// [`Map::probe`] cut down to what a handler has registers for.
    #[inline(always)]
    fn find_by_bits(&self, key: Value) -> Option<Option<&Cell<Value>>> {
        if key.is_compared_by_contents() {
            return self.find_by_hash(Key(key, key.brief_text_hash()?));
        } else if let Some(value) = self.value_by_counting(key) {
            return Some(Some(value));
        }
        self.find_by_hash(Key::of_bits(key.plain()))
            .filter(|it| it.is_some() || key.twin().is_none())
    }

    /// An entry whose key has the same hash is most often that very key. If not, it may equal it still.
    #[inline(always)]
    fn find_by_hash(&self, Key(key, hash): Key) -> Option<Option<&Cell<Value>>> {
        let index = self.index();
        let (mask, mut slot) = (index.len() as u32 - 1, hash);
        loop {
            // SAFETY: the mask keeps it below the length.
            let filled = unsafe { index.get_unchecked((slot & mask) as usize) }.get();
            match self.entries().get((filled ^ hash & !mask) as usize) {
                Some(entry) => return (entry.key.get() == key).then_some(Some(&entry.value)),
                None if filled == EMPTY => return Some(None),
                None => slot = slot.wrapping_add(1),
            }
        }
    }

    /// How far a number is from the first key.
    #[inline(always)]
    fn distance(self, key: Value) -> Option<f64> {
        Some(key.as_number()? - self.entries().first()?.key.get().as_float())
    }

    /// Finds every key of a map that counts, and those of others that lie as they would there.
    #[inline(always)]
    fn value_by_counting(&self, key: Value) -> Option<&Cell<Value>> {
        let position = (self.distance(key)? + ROUNDER).to_bits() as u32;
        let entry = self.entries().get(position as usize)?;
        (entry.key.get().as_float() == key.as_float()).then_some(&entry.value)
    }

    #[inline(always)]
    fn counts_to(self, key: Value, position: usize) -> bool {
        self.distance(key) == Some(position as u32 as f64)
    }

    /// Which entry has that key.
    pub fn position(self, key: Value) -> Option<usize> {
        if self.counts() {
            let number = key.alias();
            return self.value_by_counting(number).and(self.distance(number)).map(|at| at as usize);
        }
        let Probe::Found { position, .. } = self.probe(Key::of(key)) else { return None };
        Some(position)
    }

    #[inline(always)]
    pub fn key_at(self, position: usize) -> Option<Value> {
        self.entries().get(position).map(|entry| entry.key.get())
    }

    /// The value of an entry, if its key has these very bits.
    #[inline(always)]
    pub fn value_at(self, position: usize, key: Value) -> Option<Value> {
        Some(self.entries().get(position).filter(|entry| entry.key.get() == key)?.value.get())
    }

    /// Likewise, replaces that.
    #[inline(always)]
    pub fn set_at(self, position: usize, key: Value, value: Value) -> Option<Written> {
        self.entries().get(position).filter(|entry| entry.key.get() == key)?.value.set(value);
        Some(Written::new(self, value))
    }

    /// `key` is not NaN.
    #[inline(always)]
    pub fn insert(self, heap: &mut Heap, key: Value, value: Value) -> Result<(), NoRoom> {
        heap.note(Written::new(self, key));
        heap.note(Written::new(self, value));
        if let Some(old) = self.value_by_counting(key) {
            old.set(value);
            return Ok(());
        }
        if self.counts() {
            return self.count_on(heap, key, value);
        }
        let key = Key::of(key);
        match self.probe(key) {
            Probe::Found { position, .. } => self.entries()[position].value.set(value),
            Probe::Vacant { slot } if self.room() < self.capacity() => {
                self.append(slot, key, value)
            }
            Probe::Vacant { .. } => return self.grow(heap, key, value),
        }
        Ok(())
    }

    /// Adds a new key to a map that counts.
    #[inline(always)]
    fn count_on(self, heap: &mut Heap, key: Value, value: Value) -> Result<(), NoRoom> {
        if self.room() == self.capacity() || !self.counts_to(key, self.room()) {
            return self.grow(heap, Key::of(key), value);
        }
        self.push(key.plain(), value);
        Ok(())
    }

    #[inline(always)]
    fn append(self, slot: usize, Key(key, hash): Key, value: Value) {
        self.index()[slot].set(hash & !(self.index().len() as u32 - 1) | self.room() as u32);
        self.push(key, value);
    }

    #[inline(always)]
    fn push(self, key: Value, value: Value) {
        let (data, position) = (self.data(), self.room());
        assert!(position < self.capacity());
        // SAFETY: it is within the capacity.
        unsafe {
            data.entries.get().add(position).write(Entry { key: key.into(), value: value.into() })
        };
        data.used.update(|used| used + 1);
        data.len.update(|len| len + 1);
    }

    /// Adds a new key that the table has no place for.
    #[cold]
    fn grow(self, heap: &mut Heap, key: Key, value: Value) -> Result<(), NoRoom> {
        // Counting finds no bigint, though the map may have its number.
        if let Some(position) = self.position(key.0) {
            self.entries()[position].value.set(value);
            return Ok(());
        }
        let is_counted = |(at, entry): (usize, &Entry)| self.counts_to(entry.key.get(), at);
        let may_count = self.counts() || self.entries().iter().enumerate().all(is_counted);
        if !may_count || !self.counts_to(key.0, self.room()) {
            return self.reindex(heap, Some((key, value)));
        }
        let fresh = heap.map_with((self.len() + 1).max(8).next_power_of_two(), 1)?;
        let (old, new) = (self.data(), fresh.data());
        // SAFETY: the new table has room for more than that.
        unsafe { old.entries.get().copy_to_nonoverlapping(new.entries.get(), self.len()) };
        new.used.set(self.len() as u32);
        new.len.set(self.len() as u32);
        fresh.push(key.0, value);
        self.take_table(heap, fresh);
        Ok(())
    }

    /// Drops the removed entries, and leaves room for at least half as many again as are left.
    #[cold]
    fn reindex(self, heap: &mut Heap, added: Option<(Key, Value)>) -> Result<(), NoRoom> {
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
        self.take_table(heap, fresh);
        Ok(())
    }

    fn take_table(self, heap: &mut Heap, fresh: Map) {
        heap.note_change(self);
        // A loop keeps the old table for its keys, and no write barrier guards the values there.
        if self.trailer().is_some_and(|trailer| trailer.is_lent.get()) {
            let live = self.entries().iter().filter(|entry| !is_tombstone(entry.key.get()));
            live.for_each(|entry| entry.value.set(Value::NIL));
        }
        let (old, new) = (self.data(), fresh.data());
        old.entries.swap(&new.entries);
        old.capacity.swap(&new.capacity);
        old.slots.swap(&new.slots);
        old.used.swap(&new.used);
        old.len.update(|len| len & IS_ROW | new.len.get());
    }

    /// The same entries at the same positions, without hashing any.
    #[inline(always)]
    pub fn copy(self, heap: &mut Heap) -> Result<Map, NoRoom> {
        let (old, bytes) = (self.data(), table_bytes(self.capacity(), self.index().len()));
        let entries = heap.allocate::<Entry>(bytes)?;
        // SAFETY: both tables have that size.
        unsafe { old.entries.get().cast::<u8>().copy_to_nonoverlapping(entries.cast(), bytes) };
        heap.place(MapData { entries: entries.into(), ..old.clone() }).map(Map)
    }

    /// A copy of a map that has had nothing removed, with other values in the same order.
    #[inline(always)]
    pub fn with_values(self, heap: &mut Heap, values: &[Value]) -> Result<Map, NoRoom> {
        let copy = self.copy(heap)?;
        copy.entries().iter().zip(values).for_each(|(entry, &value)| entry.value.set(value));
        Ok(copy)
    }

    pub fn clear(self, heap: &mut Heap) -> Result<(), NoRoom> {
        let fresh = heap.map(0)?;
        self.take_table(heap, fresh);
        Ok(())
    }

    pub fn remove(self, heap: &mut Heap, key: Value) -> Result<Option<Value>, NoRoom> {
        // A walk goes through the removed entries too, so they must not far outnumber the rest.
        let is_sparse = self.room() > 8 * self.len() + 64;
        if is_sparse || self.counts() && self.position(key).is_some() {
            self.reindex(heap, None)?;
        }
        let Probe::Found { slot, position } = self.probe(Key::of(key)) else { return Ok(None) };
        self.index()[slot].set(REMOVED);
        let (entry, trailer) = (&self.entries()[position], self.trailer());
        let tombstone = f64::from_bits(TOMBSTONE + self.tombstones() as u64);
        let key = entry.key.replace(Value::from_float(tombstone));
        self.data().len.update(|len| len - 1);
        let Some(Trailer { first, is_lent }) = trailer else {
            return Ok(Some(entry.value.replace(Value::NIL)));
        };
        if first.get() == position as u32 {
            let removed =
                self.entries()[position + 1..].iter().take_while(|it| is_tombstone(it.key.get()));
            first.set((position + 1 + removed.count()) as u32);
        }
        Ok(Some(entry.value.replace(if is_lent.get() { key } else { Value::NIL })))
    }

    pub(super) fn tombstones(self) -> usize {
        self.room() - self.len()
    }

    /// If the map is large: a view of its table that stays as long as it is now, for [`Map::key_then`].
    pub(super) fn lend(self, heap: &mut Heap) -> Result<Option<Map>, NoRoom> {
        let Some(trailer) = self.trailer() else { return Ok(None) };
        trailer.is_lent.set(true);
        heap.place(self.data().clone()).map(|view| Some(Map(view)))
    }

    /// Of a view: the key that was at a position when the view was made, if there was one.
    pub(super) fn key_then(self, position: usize) -> Option<Value> {
        let Entry { key, value } = &self.entries()[position];
        match is_tombstone(key.get()) {
            true => (key.get().bits() - TOMBSTONE >= self.tombstones() as u64).then(|| value.get()),
            false => Some(key.get()),
        }
    }

    /// How many entries a walk goes through, the removed ones too.
    #[inline(always)]
    pub fn room(self) -> usize {
        self.entries().len()
    }

    /// The first entry at or after `position`, and the position after it.
    pub fn entry_from(self, position: usize) -> Option<(Value, Value, usize)> {
        let position = position.max(self.first());
        let mut rest = self.entries().get(position..)?.iter().zip(position + 1..);
        let (entry, next) = rest.find(|(entry, _)| !is_tombstone(entry.key.get()))?;
        Some((entry.key.get(), entry.value.get(), next))
    }

    pub fn iter(self) -> impl Iterator<Item = (Value, Value)> {
        let entry = move |at| self.entries().get(at).map(|e: &Entry| (e.key.get(), e.value.get()));
        (self.first()..).map_while(entry).filter(|&(key, _)| !is_tombstone(key))
    }

    pub fn keys(self, heap: &mut Heap) -> Result<super::List, NoRoom> {
        let keys = heap.list(self.len())?;
        self.iter().try_for_each(|(key, _)| keys.push(heap, key)).map(|()| keys)
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        if tracer.mark(self.0, size_of::<MapData>()) {
            tracer
                .mark(self.data().entries.get(), table_bytes(self.capacity(), self.index().len()));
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
        self.map_for(entries.clamp(4, 2 * MOST_ENTRIES).next_power_of_two())
    }

    /// One with no room to spare.
    #[inline]
    pub fn map_for(&mut self, entries: usize) -> Result<Map, NoRoom> {
        self.map_with(entries, 2 * entries.max(2).next_power_of_two())
    }

    #[inline]
    fn map_with(&mut self, capacity: usize, slots: usize) -> Result<Map, NoRoom> {
        if capacity > MOST_ENTRIES {
            return Err(NoRoom::TooLong);
        }
        let entries = self.allocate::<Entry>(table_bytes(capacity, slots))?;
        // SAFETY: the index and any trailer take the rest of the room. `EMPTY` is all ones.
        unsafe {
            let index = entries.add(capacity).cast::<u32>();
            index.write_bytes(0xFF, slots);
            if capacity > LARGEST_SMALL {
                index.add(slots).cast().write(Trailer::default());
            }
        }
        let [capacity, slots, used, len] = [capacity, slots, 0, 0].map(|n| Cell::new(n as u32));
        self.place(MapData { entries: entries.into(), capacity, slots, used, len }).map(Map)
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
                assert_eq!(map.remove(&mut heap, key), Ok(model.shift_remove(&key)));
            }
            assert_eq!(map.len(), model.len());
        }
        assert!(map.iter().eq(model));
    }

    #[test]
    fn counting_changes_no_answer() {
        let (mut heap, mut random) = (Heap::new(false), fastrand::Rng::with_seed(2));
        let odd = [-0.0, 0.5, -7.0, 1e300, f64::INFINITY].map(Value::number);
        let mut counted = 0;
        for first in [0.0, 1.0, -20.0, 0.25, 2f64.powi(53) - 20.0].repeat(40) {
            let (map, mut model) = (heap.map(0).unwrap(), IndexMap::new());
            let mut next = (0..).map(|step| Value::number(first + f64::from(step)));
            for turn in 0..100_usize {
                let other = match random.u8(..3) {
                    0 => odd[random.usize(..odd.len())],
                    1 => Value::number(first + f64::from(random.u8(..100))),
                    _ => Value::TRUE,
                };
                assert_eq!(map.get(other), model.get(&other.plain()).copied());
                let key = if random.u8(..30) == 0 { other } else { next.next().unwrap() };
                map.insert(&mut heap, key, turn.into()).unwrap();
                model.insert(key.plain(), Value::from(turn));
                counted += usize::from(map.counts());
                if random.u8(..30) == 0 {
                    let removed = model.shift_remove(&other.plain());
                    assert_eq!(map.remove(&mut heap, other), Ok(removed));
                }
            }
            assert!(map.iter().eq(model));
        }
        assert!((2000..18_000).contains(&counted), "both kinds of table get their turn");
    }
}
