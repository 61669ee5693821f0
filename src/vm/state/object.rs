//! Objects that are written in Rust: modules, the host's functions, and the library's own types.

use std::any::{Any, TypeId};
use std::marker::PhantomData;
use std::ops::Deref;

use super::fault::Outcome;
use super::native::Native;
use crate::heap::{Kind, Map, Object, Owned, Tagged, Tracer, Value};
use crate::vm::Vm;

/// What all objects of one type have in common.
pub(crate) struct ObjectType {
    /// What `type` gives.
    pub name: &'static str,
    pub methods: &'static [Native],
    /// Whether `for` goes over it, and it has the methods of every sequence.
    pub is_sequence: bool,
    /// Whether `[i]` reads and writes its items.
    pub is_indexed: bool,
    /// What its items are printed between, if they are printed.
    pub brackets: Option<[&'static str; 2]>,
}

impl ObjectType {
    /// One that a program can only hold and pass on.
    pub const fn named(name: &'static str) -> ObjectType {
        ObjectType { name, methods: &[], is_sequence: false, is_indexed: false, brackets: None }
    }
}

/// It is dropped when it is collected, and must not use any value then.
pub(crate) trait NativeObject: Any {
    fn object_type(&self) -> &'static ObjectType;

    /// Shows the tracer every value that it holds.
    fn trace(&self, _tracer: &mut Tracer) {}

    /// The memory that it holds beyond its own size. Each collection asks again.
    fn extra_bytes(&self) -> usize {
        0
    }

    /// What `print` shows, unless its type has brackets.
    fn label(&self) -> String {
        format!("<{}>", self.object_type().name)
    }

    /// The class of a host's object.
    fn class(&self) -> Value {
        Value::NIL
    }

    /// How much [`NativeObject::extra_bytes`] has grown since anyone last asked.
    fn growth(&self) -> usize {
        0
    }

    fn is_callable(&self) -> bool {
        false
    }

    fn length(&self) -> Option<usize> {
        None
    }

    /// The item at `position`, which starts at 0 and is moved past it. If the type is indexed, a
    /// position is an index.
    fn item(&self, _position: &mut usize) -> Option<Value> {
        None
    }

    /// Only with an index below the length.
    fn set_item(&self, _vm: &Vm, _index: usize, _value: Value) -> Outcome<()> {
        Ok(())
    }

    /// A map whose keys are its items. A loop goes over those that it had at the start and has still.
    fn members(&self) -> Option<Map> {
        None
    }

    /// `self + other`, if that has a meaning.
    fn concatenate(&self, _vm: &mut Vm, _other: Value) -> Outcome<Option<Value>> {
        Ok(None)
    }

    /// A loop's next item.
    fn next(&self, _vm: &mut Vm, position: &mut usize) -> Outcome<Option<Value>> {
        Ok(self.item(position))
    }

    /// A `for` loop has left it early.
    fn close(&self) {}

    /// The answer to `in`, if it has one.
    fn contains(&self, _vm: &mut Vm, _item: Value) -> Outcome<Option<bool>> {
        Ok(None)
    }
}

/// A native object of any type.
pub(crate) struct AnyObject {
    pub object_type: &'static ObjectType,
    pub class: Value,
    type_id: TypeId,
    object: Box<dyn NativeObject>,
}

impl Object for AnyObject {
    fn trace(&self, tracer: &mut Tracer) {
        self.object.trace(tracer);
    }

    fn extra_bytes(&self) -> usize {
        size_of_val(&*self.object) + self.object.extra_bytes()
    }
}

// SAFETY: nothing else has this kind.
unsafe impl Tagged for AnyObject {
    const KIND: Kind = Kind::Object;
}

impl Deref for AnyObject {
    type Target = dyn NativeObject;

    fn deref(&self) -> &dyn NativeObject {
        &*self.object
    }
}

/// A handle to a native object whose type is known.
pub(crate) struct Typed<T>(Owned<AnyObject>, PhantomData<T>);

impl<T> Clone for Typed<T> {
    fn clone(&self) -> Typed<T> {
        *self
    }
}

impl<T> Copy for Typed<T> {}

impl<T> Deref for Typed<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: a `Typed<T>` is only made of an object that is a `T`.
        unsafe { &*std::ptr::from_ref(&*self.0.object).cast() }
    }
}

impl<T> From<Typed<T>> for Value {
    fn from(typed: Typed<T>) -> Value {
        typed.0.into()
    }
}

impl Value {
    #[inline(always)]
    pub(crate) fn as_object(self) -> Option<Owned<AnyObject>> {
        self.as_owned()
    }

    #[inline(always)]
    pub(crate) fn downcast<T: NativeObject>(self) -> Option<Typed<T>> {
        let object = self.as_object().filter(|object| object.type_id == TypeId::of::<T>())?;
        Some(Typed(object, PhantomData))
    }
}

impl Vm {
    pub fn new_object<T: NativeObject>(&mut self, object: T) -> Outcome<Typed<T>> {
        let (object_type, type_id) = (object.object_type(), TypeId::of::<T>());
        let any =
            AnyObject { object_type, class: object.class(), type_id, object: Box::new(object) };
        Ok(Typed(self.heap.own(any)?, PhantomData))
    }
}
