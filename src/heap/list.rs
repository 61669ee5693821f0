//! Lists.
//!
//! A long list drops its first item by moving `items` on, so that it serves as a queue. The word
//! before `items` then counts the slots that it has left behind. In a large allocation that word is
//! 0 at first.

use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;

use super::value::handle;
use super::{Heap, Kind, NoRoom, SizeClass, Tracer, Value, Written, copy_few};

const MOST_ITEMS: usize = 1 << 30;
const SMALLEST_CAPACITY: usize = 4;
/// A list with room for more than this has a large allocation.
const MOST_IN_PAGE: usize = SizeClass::LARGEST / size_of::<Value>();

handle!(List(ListData), as_list);

/// The first `len` of `capacity` items are initialised. With no capacity, `items` dangles.
struct ListData {
    items: Cell<NonNull<Value>>,
    len: Cell<u32>,
    capacity: Cell<u32>,
}

impl Value {
    /// The items of a list or a tuple. A tuple's must not be changed, or handed to a program.
    #[inline(always)]
    pub fn as_items(self) -> Option<List> {
        // SAFETY: both kinds point to a list's data.
        (self.is(Kind::List) || self.is(Kind::Tuple))
            .then(|| List(unsafe { self.pointer_unchecked() }))
    }
}

impl List {
    pub(super) fn as_tuple(self) -> Value {
        Value::from_pointer(Kind::Tuple, self.0)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.data().len.get() as usize
    }

    #[inline(always)]
    pub(super) fn capacity(self) -> usize {
        self.data().capacity.get() as usize
    }

    #[inline(always)]
    fn cells(&self) -> &[Cell<Value>] {
        // SAFETY: that many are initialised. No user of this keeps it while the list grows.
        unsafe { std::slice::from_raw_parts(self.data().items.get().cast().as_ptr(), self.len()) }
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Option<Value> {
        self.cells().get(index).map(Cell::get)
    }

    #[inline(always)]
    pub fn set(self, index: usize, value: Value) -> Option<Written> {
        self.cells().get(index)?.set(value);
        Some(Written::new(self, value))
    }

    /// # Safety
    /// It has `count` items, and there is room for them.
    #[inline(always)]
    pub unsafe fn copy_to(self, to: *mut Value, count: usize) {
        // SAFETY: the caller's promise.
        unsafe { copy_few(self.data().items.get().as_ptr(), to, count) };
    }

    /// Sees the changes that are made while it goes.
    pub fn iter(self) -> impl Iterator<Item = Value> + Clone {
        (0..).map_while(move |index| self.get(index))
    }

    /// Adds an item if there is room for it.
    #[inline(always)]
    pub fn quick_push(self, value: Value) -> Option<Written> {
        let len = Some(self.len()).filter(|&len| len < self.capacity())?;
        // SAFETY: it is within the capacity.
        unsafe { self.data().items.get().add(len).write(value) };
        self.data().len.set(len as u32 + 1);
        Some(Written::new(self, value))
    }

    #[inline]
    pub fn push(self, heap: &mut Heap, value: Value) -> Result<(), NoRoom> {
        if self.len() == self.capacity() {
            self.grow(
                heap,
                (self.len() * 2).clamp(SMALLEST_CAPACITY, MOST_ITEMS).max(self.len() + 1),
            )?;
        }
        self.quick_push(value).into_iter().for_each(|written| heap.note(written));
        Ok(())
    }

    #[inline(always)]
    pub fn pop(self) -> Option<Value> {
        let last = self.get(self.len().wrapping_sub(1))?;
        self.data().len.update(|len| len - 1);
        Some(last)
    }

    /// Removes the item at `index`, which it has, and gives it. A long list moves the fewer others.
    pub fn remove(self, index: usize) -> Value {
        let (item, after) = (self.cells()[index].get(), self.len() - index - 1);
        if after <= index || self.capacity() <= MOST_IN_PAGE + 1 {
            self.rearrange(|items| items.copy_within(index + 1.., index));
            self.pop();
            return item;
        }
        self.rearrange(|items| items.copy_within(..index, 1));
        let (data, skipped) = (self.data(), self.skipped() + 1);
        // SAFETY: the first slot is free now, and more follow it.
        unsafe {
            data.items.get().write(Value::word(skipped));
            data.items.update(|items| items.add(1));
        }
        data.len.update(|len| len - 1);
        data.capacity.update(|capacity| capacity - 1);
        item
    }

    /// How many slots of its allocation come before its first item.
    #[inline(always)]
    fn skipped(self) -> usize {
        match self.capacity() > MOST_IN_PAGE {
            // SAFETY: the word is the end of a large object's header, or else `remove` wrote it.
            true => unsafe { self.data().items.get().sub(1).read() }.as_word(),
            false => 0,
        }
    }

    /// Where its allocation starts.
    #[inline(always)]
    fn base(self) -> NonNull<Value> {
        // SAFETY: the allocation has that many slots before the items.
        unsafe { self.data().items.get().sub(self.skipped()) }
    }

    /// What [`Heap::fixed_list`] has put after the items. Only for a list that it made.
    #[inline(always)]
    pub(super) fn spare(self) -> Option<Value> {
        // SAFETY: if it has room for one more, that slot was written.
        (self.len() < self.capacity())
            .then(|| unsafe { self.data().items.get().add(self.len()).read() })
    }

    pub fn clear(self) {
        self.data().len.set(0);
    }

    /// Lets `change` move the items about. It must add none, nor use the list in any other way.
    pub fn rearrange<T>(self, change: impl FnOnce(&mut [Value]) -> T) -> T {
        // SAFETY: that many are initialised, and no other reference to them outlives its call.
        change(unsafe {
            std::slice::from_raw_parts_mut(self.data().items.get().as_ptr(), self.len())
        })
    }

    /// Adds all of `other`, which may be this very list.
    pub fn extend(self, heap: &mut Heap, other: List) -> Result<(), NoRoom> {
        self.extend_with(heap, other, 0..other.len())
    }

    /// Likewise, some of it.
    pub fn extend_with(
        self,
        heap: &mut Heap,
        other: List,
        range: Range<usize>,
    ) -> Result<(), NoRoom> {
        let (len, added) = (self.len(), other.cells()[range.clone()].len());
        if len + added > self.capacity() {
            self.grow(heap, (len + added).max((len * 2).min(MOST_ITEMS)))?;
        }
        // SAFETY: there is room for them after the items that are in use.
        unsafe {
            other
                .data()
                .items
                .get()
                .add(range.start)
                .copy_to_nonoverlapping(self.data().items.get().add(len), added)
        };
        self.data().len.set((len + added) as u32);
        heap.note_change(self);
        Ok(())
    }

    /// A new list of the items in `range`, which is within this one.
    pub fn part(self, heap: &mut Heap, range: Range<usize>) -> Result<List, NoRoom> {
        let part = heap.list(range.len())?;
        part.extend_with(heap, self, range).map(|()| part)
    }

    /// Only between marking and sweeping.
    pub(super) fn is_marked(self, tracer: &Tracer) -> bool {
        tracer.flags(self.0, size_of::<ListData>()).is_marked()
    }

    fn grow(self, heap: &mut Heap, wanted: usize) -> Result<(), NoRoom> {
        if let skipped @ 1.. = self.skipped() {
            let base = self.base();
            // SAFETY: the items move down within their allocation.
            unsafe { self.data().items.replace(base).copy_to(base, self.len()) };
            self.data().capacity.update(|capacity| capacity + skipped as u32);
            if wanted <= self.capacity() {
                return Ok(());
            }
        }
        let bytes = wanted.saturating_mul(size_of::<Value>());
        let old_bytes = self.capacity() * size_of::<Value>();
        heap.afford(bytes - old_bytes)?;
        if wanted > MOST_ITEMS {
            return Err(NoRoom::TooLong);
        }
        let bytes = SizeClass::of(bytes).map_or(bytes, SizeClass::bytes);
        let old = self.data().items.get();
        // SAFETY: only this list points to its items, and the new room is the larger.
        let items = unsafe {
            if old_bytes > heap.largest_in_page {
                heap.in_use += bytes - old_bytes;
                heap.large.resize(old.cast(), bytes)?.cast()
            } else {
                let items = heap.allocate(bytes)?;
                old.copy_to_nonoverlapping(items, self.len());
                heap.note_change(self);
                items
            }
        };
        self.data().items.set(items);
        self.data().capacity.set((bytes / size_of::<Value>()) as u32);
        Ok(())
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        if tracer.mark(self.0, size_of::<ListData>()) && self.capacity() > 0 {
            tracer.mark(self.base(), self.capacity() * size_of::<Value>());
            // SAFETY: that many items are initialised, and nothing moves in a collection.
            unsafe {
                tracer.run(NonNull::slice_from_raw_parts(self.data().items.get(), self.len()))
            };
        }
    }
}

impl Heap {
    /// An empty list.
    #[inline]
    pub fn list(&mut self, capacity: usize) -> Result<List, NoRoom> {
        self.quick_empty_list(capacity).map_or_else(|| self.list_slowly(capacity), Ok)
    }

    /// Likewise, if the room for it is at hand. One for no items is likely to get some all the same.
    #[inline(always)]
    pub fn quick_empty_list(&mut self, capacity: usize) -> Option<List> {
        let capacity = if capacity == 0 { SMALLEST_CAPACITY } else { capacity };
        let items = self.bump(capacity.checked_mul(size_of::<Value>())?)?.into();
        self.quick_place(ListData { items, len: 0.into(), capacity: Cell::new(capacity as u32) })
            .map(List)
    }

    #[inline(never)]
    fn list_slowly(&mut self, capacity: usize) -> Result<List, NoRoom> {
        let items = NonNull::dangling().into();
        let list = List(self.place(ListData { items, len: 0.into(), capacity: 0.into() })?);
        if capacity > 0 {
            list.grow(self, capacity)?;
        }
        Ok(list)
    }

    pub fn list_of(&mut self, items: impl ExactSizeIterator<Item = Value>) -> Result<List, NoRoom> {
        let list = self.list(items.len())?;
        items.into_iter().try_for_each(|item| list.push(self, item))?;
        Ok(list)
    }

    /// A list of the items, if the room for it is at hand.
    #[inline(always)]
    pub fn quick_list(&mut self, items: &[Value]) -> Option<List> {
        let list = self.quick_empty_list(items.len())?;
        // SAFETY: there is room for that many.
        unsafe { copy_few(items.as_ptr(), list.data().items.get().as_ptr(), items.len()) };
        list.data().len.set(items.len() as u32);
        Some(list)
    }

    /// A list that will never change, with room for just the items and the spare value.
    #[inline]
    pub(super) fn fixed_list(
        &mut self,
        items: &[Value],
        spare: Option<Value>,
    ) -> Result<List, NoRoom> {
        let list = match spare {
            Some(spare) => self.list_from(&[items, &[spare]].concat())?,
            None => self.list_from(items)?,
        };
        list.data().capacity.set(list.data().len.replace(items.len() as u32));
        Ok(list)
    }

    #[inline]
    pub fn list_from(&mut self, items: &[Value]) -> Result<List, NoRoom> {
        self.quick_list(items).map_or_else(|| self.list_of(items.iter().copied()), Ok)
    }
}
