//! The write barrier. A minor collection does not look into old objects, so it must be told of each
//! one that may have come to hold a young one.

use super::{Heap, List, Map, Value, Written};

/// For a longer list or map, the barrier remembers only the new item, so that the whole need not be
/// traced again.
const LONGEST_REVISITED: usize = 512;
/// Single items are remembered only while the set is this small, since a loop that keeps writing
/// would soon fill it.
const MOST_SINGLE_ITEMS: usize = 2048;

impl List {
    /// Whether the list has room for the item, and appending it needs no write barrier. `old` is
    /// `None` if the list is known to be young.
    #[inline(always)]
    pub fn can_append(self, item: Value, old: Option<&Heap>) -> bool {
        let minds = |heap: &Heap| item.is_object() && heap.may_mind(Written::new(self, item));
        self.len() < self.capacity() && !old.is_some_and(minds)
    }
}

impl Heap {
    #[inline(always)]
    pub fn note(&mut self, written: Written) {
        if written.is_of_object() && self.may_mind(written) {
            self.note_slowly(written);
        }
    }

    /// For a change to any number of a container's items, or to where they are.
    pub(super) fn note_change(&mut self, container: impl Into<Value> + Copy) {
        self.note(Written::new(container, container.into()));
    }

    /// The barrier's quick test: whether this store of an object may have to be remembered.
    #[inline(always)]
    pub fn may_mind(&self, written: Written) -> bool {
        self.is_stressed() || written.flags(true).is_settled()
    }

    #[cold]
    #[inline(never)]
    pub fn note_slowly(&mut self, written @ Written { container, value }: Written) {
        let flags = written.flags(!self.is_stressed());
        let len = container.as_list().map(List::len).or(container.as_map().map(Map::room));
        let is_long = len > Some(LONGEST_REVISITED) && value != container;
        match flags.is_settled() {
            true if is_long && self.remembered.len() < MOST_SINGLE_ITEMS => self.remember(value),
            true => {
                flags.remember();
                self.remember(container);
            }
            false => {}
        }
    }

    /// If the set has no room left, the next collection is put off and is a full one. It calls
    /// nothing, so that a generator's handlers can do it in place.
    #[inline(always)]
    pub(super) fn remember(&mut self, value: Value) {
        let len = self.remembered.len();
        if len < self.remembered.capacity() {
            // SAFETY: it is within the capacity.
            unsafe {
                self.remembered.as_mut_ptr().add(len).write(value);
                self.remembered.set_len(len + 1);
            }
        } else {
            self.collect_at = self.collect_fully_at;
        }
    }
}
