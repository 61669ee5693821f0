//! Objects that are ordinary Rust values with destructors: classes, modules, linked code. They
//! are few, so each is a `Box`, and a collection drops the dead ones at once.

use std::any::Any;
use std::cell::Cell;
use std::ops::Deref;
use std::ptr::NonNull;

use super::tracer::{AnyOwned, Boxed, Header, Object};
use super::{Heap, Kind, NoRoom, Value};

/// An object that a value can point to.
///
/// # Safety
/// No other type uses the same kind.
pub(crate) unsafe trait Tagged: Object {
    const KIND: Kind;
}

pub(crate) struct Owned<T>(NonNull<Boxed<T>>);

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

    /// Every object of that type that has not been collected.
    pub fn all_owned<T: Object>(&self) -> impl Iterator<Item = Owned<T>> {
        let is_one = |owned: &&AnyOwned| (owned.object() as &dyn Any).is::<T>();
        self.owned.iter().filter(is_one).map(|owned| Owned(owned.0.cast()))
    }
}

impl<T> Owned<T> {
    pub fn erase(self) -> AnyOwned {
        AnyOwned(self.0.cast())
    }
}

impl AnyOwned {
    /// # Safety
    /// It was erased from an `Owned<T>`.
    pub unsafe fn restore<T>(self) -> Owned<T> {
        Owned(self.0.cast())
    }
}

impl<T> Clone for Owned<T> {
    fn clone(&self) -> Owned<T> {
        *self
    }
}

impl<T> Copy for Owned<T> {}

impl<T> PartialEq for Owned<T> {
    fn eq(&self, other: &Owned<T>) -> bool {
        self.0 == other.0
    }
}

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
