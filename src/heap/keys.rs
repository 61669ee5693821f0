//! The keys that a map had when a loop began.
//!
//! Those of a large map are listed only as the loop comes to need them, so that a loop which stops
//! early takes no time for the rest. It is all one list, which a register can hold: a few slots of
//! state, and then the keys so far.

use super::{Heap, List, Map, NoRoom, Value};

const MAP: usize = 0;
/// The map's table as it was, or nil once all its keys are listed.
const VIEW: usize = 1;
/// How far that has been gone through.
const SCANNED: usize = 2;
const GIVING: usize = 3;
/// How many keys the loop has passed over, since the map no longer had them.
const SKIPPED: usize = 4;

/// What a loop gives for each key.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Giving {
    /// The key, even if it has been removed since.
    Keys,
    /// The key, if the map has it still.
    Members,
    /// Its value, if the map has it still.
    Values,
}

#[derive(Clone, Copy)]
pub(crate) struct Keys(List);

impl Keys {
    /// The position of the first key.
    pub const START: usize = 5;

    pub fn new(heap: &mut Heap, map: Map, giving: Giving) -> Result<Keys, NoRoom> {
        let view = map.lend(heap)?;
        let list = heap.list(Keys::START + if view.is_some() { 3 } else { map.len() })?;
        let [scanned, giving, skipped] = [map.first(), giving as usize, 0].map(Value::word);
        for part in [map.into(), view.map_or(Value::NIL, Value::from), scanned, giving, skipped] {
            list.push(heap, part)?;
        }
        if view.is_none() {
            map.iter().try_for_each(|(key, _)| list.push(heap, key))?;
        }
        Ok(Keys(list))
    }

    /// The inverse of `Value::from`.
    #[inline(always)]
    pub fn of(value: Value) -> Option<Keys> {
        value.as_list().map(Keys)
    }

    #[inline(always)]
    fn part(self, part: usize) -> Value {
        self.0.get(part).unwrap_or(Value::NIL)
    }

    pub fn map(self) -> Map {
        self.part(MAP).as_map().expect("`new` has put it there")
    }

    #[inline(always)]
    pub fn is_giving(self, giving: Giving) -> bool {
        self.part(GIVING) == Value::word(giving as usize)
    }

    /// The key at a position, if it has been listed.
    #[inline(always)]
    pub fn get(self, position: usize) -> Option<Value> {
        self.0.get(position)
    }

    #[inline(always)]
    pub fn is_complete(self) -> bool {
        self.part(VIEW) == Value::NIL
    }

    /// Goes through as many entries again as it has keys. Gives how many those were.
    pub fn list_more(self, heap: &mut Heap) -> Result<usize, NoRoom> {
        let Some(view) = self.part(VIEW).as_map() else { return Ok(0) };
        let from = self.part(SCANNED).as_word();
        let to = view.room().min(from + self.0.len() - Keys::START + 2);
        (from..to).filter_map(|at| view.key_then(at)).try_for_each(|key| self.0.push(heap, key))?;
        _ = self.0.set(SCANNED, Value::word(to));
        if to == view.room() {
            _ = self.0.set(VIEW, Value::NIL);
        }
        Ok(to - from)
    }

    pub fn note_skipped(self) {
        _ = self.0.set(SKIPPED, Value::word(self.part(SKIPPED).as_word() + 1));
    }

    /// How many items a loop has given before the one whose key is at `position`.
    #[inline(always)]
    pub fn given_before(self, position: usize) -> usize {
        position - Keys::START - self.part(SKIPPED).as_word()
    }
}

impl From<Keys> for Value {
    fn from(keys: Keys) -> Value {
        keys.0.into()
    }
}
