//! The mark stacks, and what the collector needs of an object that it knows nothing about.

use std::any::Any;
use std::cell::Cell;
use std::ptr::NonNull;

use super::flags::Flags;
use super::{Value, large, pages};

pub(crate) struct Tracer {
    /// The gray objects: they are marked, but what they refer to may not be yet.
    pub(super) gray: Vec<Value>,
    pub(super) gray_owned: Vec<AnyOwned>,
    /// The rest of each long list or map, which would take as much room again on `gray`.
    pub(super) gray_runs: Vec<NonNull<[Value]>>,
    pub(super) largest_in_page: usize,
    /// How many values it has taken off `gray`.
    pub(super) visits: usize,
    /// Given a generator before its saved registers are looked into, to clear those that are dead.
    pub tidy: fn(Value),
}

/// The flags of a live object. Its size decided where it came from.
#[inline(always)]
pub(super) fn flags_of<'a, T>(object: NonNull<T>, is_in_page: bool) -> Flags<'a> {
    // SAFETY: the object is alive, by the heap's one rule, and no caller keeps the result.
    unsafe { if is_in_page { pages::flags(object.cast()) } else { large::flags(object.cast()) } }
}

impl Tracer {
    #[inline(always)]
    pub fn value(&mut self, value: Value) {
        if value.is_object() {
            self.gray.push(value);
        }
    }

    #[inline(always)]
    pub fn values(&mut self, values: &[Value]) {
        values.iter().for_each(|&value| self.value(value));
    }

    #[inline(always)]
    pub fn owned(&mut self, object: AnyOwned) {
        if !object.replace_mark(true) {
            self.gray_owned.push(object);
        }
    }

    /// The contents of a heap object, of which there may be very many.
    ///
    /// # Safety
    /// They are initialised, and stay in place until the collection ends.
    #[inline(always)]
    pub(super) unsafe fn run(&mut self, values: NonNull<[Value]>) {
        // SAFETY: the caller's promise.
        let (now, later) = unsafe { values.as_ref() }.split_at(values.len().min(256));
        self.values(now);
        if !later.is_empty() {
            self.gray_runs.push(later.into());
        }
    }

    /// Marks what was allocated with that size, and tells whether it was unmarked.
    #[inline(always)]
    pub(super) fn mark<T>(&mut self, memory: NonNull<T>, bytes: usize) -> bool {
        self.flags(memory, bytes).mark()
    }

    #[inline(always)]
    pub(super) fn flags<T>(&self, memory: NonNull<T>, bytes: usize) -> Flags<'_> {
        flags_of(memory, bytes <= self.largest_in_page)
    }
}

pub(crate) trait Object: Any {
    /// Shows the tracer every value that it holds.
    fn trace(&self, tracer: &mut Tracer);

    /// The memory that it holds beyond its own size.
    fn extra_bytes(&self) -> usize {
        0
    }
}

#[repr(C)]
pub(super) struct Boxed<T: ?Sized> {
    pub header: Header,
    pub object: T,
}

pub(super) struct Header {
    pub is_marked: Cell<bool>,
    /// The box itself, with the vtable that a value has no room for.
    pub whole: Option<NonNull<Boxed<dyn Object>>>,
}

/// An [`Owned`](super::Owned) of any type.
#[derive(Clone, Copy)]
pub(crate) struct AnyOwned(pub(super) NonNull<Header>);

impl AnyOwned {
    /// `value` must be of a [`Tagged`] kind.
    pub(super) fn of(value: Value) -> Option<AnyOwned> {
        value.as_pointer(value.kind()).map(AnyOwned)
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: the object is alive, by the heap's one rule.
        unsafe { self.0.as_ref() }
    }

    fn whole(self) -> NonNull<Boxed<dyn Object>> {
        self.header().whole.expect("`own` sets it")
    }

    pub(super) fn object(&self) -> &dyn Object {
        // SAFETY: as for the header.
        unsafe { &self.whole().as_ref().object }
    }

    pub(super) fn bytes(self) -> usize {
        size_of::<Header>() + size_of_val(self.object()) + self.object().extra_bytes()
    }

    pub(super) fn is_marked(self) -> bool {
        self.header().is_marked.get()
    }

    /// Gives the old mark.
    #[inline(always)]
    pub(super) fn replace_mark(self, is_marked: bool) -> bool {
        self.header().is_marked.replace(is_marked)
    }

    /// # Safety
    /// Nothing uses the object again.
    pub(super) unsafe fn free(self) {
        // SAFETY: `own` leaked this very box.
        drop(unsafe { Box::from_raw(self.whole().as_ptr()) });
    }
}
