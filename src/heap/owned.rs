//! Objects that are ordinary Rust values with destructors: classes, modules, linked code. They
//! are few, so each is a `Box`, and a collection drops the dead ones at once.

use std::cell::Cell;
use std::ops::Deref;
use std::ptr::NonNull;

use super::{Heap, Kind, NoRoom, Tracer, Value};

pub(crate) trait Object: 'static {
    /// Shows the tracer every value that it holds.
    fn trace(&self, tracer: &mut Tracer);

    /// The memory that it holds beyond its own size.
    fn extra_bytes(&self) -> usize {
        0
    }
}

/// An object that a value can point to.
///
/// # Safety
/// No other type uses the same kind.
pub(crate) unsafe trait Tagged: Object {
    const KIND: Kind;
}

#[repr(C)]
struct Boxed<T: ?Sized> {
    header: Header,
    object: T,
}

struct Header {
    is_marked: Cell<bool>,
    /// The box itself, with the vtable that a value has no room for.
    whole: Option<NonNull<Boxed<dyn Object>>>,
}

pub(crate) struct Owned<T>(NonNull<Boxed<T>>);

/// An [`Owned`] of any type.
#[derive(Clone, Copy)]
pub(crate) struct AnyOwned(NonNull<Header>);

impl Heap {
    pub fn own<T: Object>(&mut self, object: T) -> Result<Owned<T>, NoRoom> {
        self.charge(size_of::<Boxed<T>>() + object.extra_bytes())?;
        let header = Header { is_marked: Cell::new(false), whole: None };
        let boxed = NonNull::from(Box::leak(Box::new(Boxed { header, object })));
        // SAFETY: the box was just made, and nothing else refers to it.
        unsafe { (*boxed.as_ptr()).header.whole = Some(boxed) };
        self.owned.push(Owned(boxed).erase());
        Ok(Owned(boxed))
    }
}

impl<T> Owned<T> {
    pub fn erase(self) -> AnyOwned {
        AnyOwned(self.0.cast())
    }
}

impl AnyOwned {
    /// `value` must be of a [`Tagged`] kind.
    pub(super) fn of(value: Value) -> Option<AnyOwned> {
        value.as_pointer(value.kind()).map(AnyOwned)
    }

    /// # Safety
    /// It was erased from an `Owned<T>`.
    pub unsafe fn restore<T>(self) -> Owned<T> {
        Owned(self.0.cast())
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

impl<T> Clone for Owned<T> {
    fn clone(&self) -> Owned<T> {
        *self
    }
}

impl<T> Copy for Owned<T> {}

impl<T> Deref for Owned<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the object is alive, by the heap's one rule.
        unsafe { &self.0.as_ref().object }
    }
}

impl<T: Tagged> From<Owned<T>> for Value {
    #[inline(always)]
    fn from(owned: Owned<T>) -> Value {
        Value::from_pointer(T::KIND, owned.0)
    }
}

impl Value {
    #[inline(always)]
    pub fn as_owned<T: Tagged>(self) -> Option<Owned<T>> {
        self.as_pointer(T::KIND).map(Owned)
    }
}
