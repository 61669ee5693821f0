//! Rust's types to and from a script's.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use super::{Context, Error, Handle, Value};
use crate::diagnostic::code;
use crate::heap::{self, BigInt};
use crate::stdlib::bytes;
use crate::stdlib::number::from_integer;
use crate::vm::Vm;

/// The most containers inside one another that are converted to a Rust type.
pub(super) const DEEPEST: usize = 128;

/// A type that can be handed to a script.
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be handed to a script",
    note = "name your own type in `coho::host_type!` or `coho::host_enum!`, or wrap it in `coho::Serde`"
)]
pub trait IntoValue {
    /// Makes the script's value, in the context's engine.
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error>;
}

/// A type that can be taken from a script.
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be taken from a script",
    note = "for a copy of a host type, write `coho::host_type!(Name: Clone)`; for plain data, use `coho::Serde`"
)]
pub trait FromValue: Sized {
    #[doc(hidden)]
    const MAY_BE_LEFT_OUT: bool = false;

    /// Fails if the value is of another type, or does not fit.
    fn from_value(value: Value, context: &mut Context<'_>) -> Result<Self, Error>;
}

impl Context<'_> {
    #[doc(hidden)]
    pub fn mismatch<T>(&mut self, wanted: &str, value: &Value) -> Result<T, Error> {
        self.import(value).and_then(|got| Err(self.wrong_type(wanted, got)))
    }

    fn bigint(&self, value: &Value) -> Option<BigInt> {
        let Value::Object(handle) = value else { return None };
        self.unwrap(handle).ok()?.as_bigint()
    }

    #[cold]
    pub(super) fn wrong_type(&self, wanted: &str, got: heap::Value) -> Error {
        Error::coded(
            code::BAD_ARGUMENT,
            format!("Expected {wanted}, but got {}.", self.vm.describe(got)),
        )
    }

    /// A copy counts as work and as memory: a short list may hold one long string many times.
    fn count_copy(&mut self, bytes: usize) -> Result<(), Error> {
        self.vm.spend(bytes).map_err(|fault| self.error(fault))?;
        self.vm.heap.charge(bytes).map_err(|no| self.error(no))
    }

    /// `room` is what the copy takes, but for its text.
    fn copy(&mut self, item: heap::Value, room: usize) -> Result<Value, Error> {
        // However little room it takes, it takes time.
        self.attempt(Vm::step)?;
        self.count_copy(room + item.as_text().map_or(0, heap::Text::byte_len))
            .map(|()| self.export(item))
    }

    fn copy_of(&mut self, items: impl Iterator<Item = heap::Value>) -> Result<Vec<Value>, Error> {
        items.map(|item| self.copy(item, size_of::<Value>())).collect()
    }

    /// A host's recursive type would follow a container that holds itself for ever.
    fn inside<T>(
        &mut self,
        task: impl FnOnce(&mut Context) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.nesting == DEEPEST {
            let message = format!("The value holds itself, or is nested more than {DEEPEST} deep.");
            return Err(Error::coded(code::BAD_ARGUMENT, message));
        }
        task(&mut Context { vm: self.vm, engine: self.engine, nesting: self.nesting + 1 })
    }

    fn map_of<K: IntoValue, V: IntoValue>(
        &mut self,
        entries: impl IntoIterator<Item = (K, V)>,
    ) -> Result<Value, Error> {
        let map = self.vm.heap.map(0).map_err(|no| self.error(no))?;
        let pinned = self.export(map.into());
        for (key, value) in entries {
            let (key, value) = (key.into_value(self)?, value.into_value(self)?);
            let (key, value) = (self.import(&key)?, self.import(&value)?);
            self.vm.set_index(map.into(), key, value).map_err(|fault| self.error(fault))?;
        }
        Ok(pinned)
    }

    fn entries<K: FromValue, V: FromValue, M: FromIterator<(K, V)>>(
        &mut self,
        value: Value,
    ) -> Result<M, Error> {
        let Some(map) = self.import(&value)?.as_map() else {
            return self.mismatch("a map", &value);
        };
        let keys = self.copy_of(map.iter().map(|(key, _)| key))?;
        let values = self.copy_of(map.iter().map(|(_, value)| value))?;
        self.inside(|inner| {
            let entry =
                |(key, value)| Ok((K::from_value(key, inner)?, V::from_value(value, inner)?));
            keys.into_iter().zip(values).map(entry).collect()
        })
    }
}

macro_rules! plain {
    ($($type:ty: $variant:ident, $wanted:literal;)*) => {$(
        impl IntoValue for $type {
            #[inline]
            fn into_value(self, _: &mut Context<'_>) -> Result<Value, Error> {
                Ok(Value::$variant(self))
            }
        }

        impl FromValue for $type {
            #[inline]
            fn from_value(value: Value, context: &mut Context<'_>) -> Result<$type, Error> {
                match value {
                    Value::$variant(inner) => Ok(inner),
                    other => context.mismatch($wanted, &other),
                }
            }
        }
    )*};
}

plain! {
    bool: Bool, "a boolean";
    String: String, "a string";
    Handle: Object, "a function or another object";
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        /// A bigint, if a number would not print as its digits.
        impl IntoValue for $type {
            #[inline]
            fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
                let value = from_integer(context.vm, self as i128).map_err(|fault| context.error(fault))?;
                Ok(context.export(value))
            }
        }

        impl FromValue for $type {
            #[inline]
            fn from_value(value: Value, context: &mut Context<'_>) -> Result<$type, Error> {
                match value {
                    Value::Number(number)
                        if number.fract() == 0.0 && let Ok(integer) = (number as i128).try_into() =>
                    {
                        Ok(integer)
                    }
                    _ if let Some(integer) = context.bigint(&value).and_then(BigInt::as_wide) => Ok(integer),
                    _ => context.mismatch(concat!("a whole number that fits ", stringify!($type)), &value),
                }
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

impl IntoValue for f64 {
    #[inline]
    fn into_value(self, _: &mut Context<'_>) -> Result<Value, Error> {
        Ok(Value::Number(self))
    }
}

/// It takes a bigint too, if that is a number exactly.
impl FromValue for f64 {
    #[inline]
    fn from_value(value: Value, context: &mut Context<'_>) -> Result<f64, Error> {
        match value {
            Value::Number(number) => Ok(number),
            _ if let Some(number) = context.bigint(&value).and_then(BigInt::exact_number) => {
                Ok(number)
            }
            _ => context.mismatch("a number", &value),
        }
    }
}

impl IntoValue for f32 {
    #[inline]
    fn into_value(self, _: &mut Context<'_>) -> Result<Value, Error> {
        Ok(Value::Number(self.into()))
    }
}

impl FromValue for f32 {
    fn from_value(value: Value, context: &mut Context<'_>) -> Result<f32, Error> {
        f64::from_value(value, context).map(|number| number as f32)
    }
}

impl IntoValue for Value {
    #[inline]
    fn into_value(self, _: &mut Context<'_>) -> Result<Value, Error> {
        Ok(self)
    }
}

impl FromValue for Value {
    fn from_value(value: Value, _: &mut Context<'_>) -> Result<Value, Error> {
        Ok(value)
    }
}

impl IntoValue for &str {
    #[inline]
    fn into_value(self, _: &mut Context<'_>) -> Result<Value, Error> {
        Ok(Value::String(self.to_owned()))
    }
}

impl<T: IntoValue + Clone> IntoValue for &T {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        self.clone().into_value(context)
    }
}

/// `nil`.
impl IntoValue for () {
    #[inline]
    fn into_value(self, _: &mut Context<'_>) -> Result<Value, Error> {
        Ok(Value::Nil)
    }
}

/// Takes any value, and drops it.
impl FromValue for () {
    #[inline]
    fn from_value(_: Value, _: &mut Context<'_>) -> Result<(), Error> {
        Ok(())
    }
}

/// `None` is `nil`.
impl<T: IntoValue> IntoValue for Option<T> {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        self.map_or(Ok(Value::Nil), |inner| inner.into_value(context))
    }
}

impl<T: FromValue> FromValue for Option<T> {
    const MAY_BE_LEFT_OUT: bool = true;

    fn from_value(value: Value, context: &mut Context<'_>) -> Result<Option<T>, Error> {
        (value != Value::Nil).then(|| T::from_value(value, context)).transpose()
    }
}

/// From a host function, an `Err` is an error that the script can catch.
impl<T: IntoValue, E: Into<Error>> IntoValue for Result<T, E> {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        self.map_err(Into::into)?.into_value(context)
    }
}

/// A new list.
impl<T: IntoValue> IntoValue for Vec<T> {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        let list = context.vm.heap.list(self.len()).map_err(|no| context.error(no))?;
        let pinned = context.export(list.into());
        for item in self {
            let item = item.into_value(context)?;
            let item = context.import(&item)?;
            list.push(&mut context.vm.heap, item).map_err(|no| context.error(no))?;
        }
        Ok(pinned)
    }
}

impl<T: IntoValue, const N: usize> IntoValue for [T; N] {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        Vec::from(self).into_value(context)
    }
}

impl<T: IntoValue + Clone> IntoValue for &[T] {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        self.to_vec().into_value(context)
    }
}

/// A copy of the items of a list, a tuple or bytes.
impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: Value, context: &mut Context<'_>) -> Result<Vec<T>, Error> {
        // `value` keeps it alive.
        let whole = context.import(&value)?;
        let (list, bytes) = (whole.as_items(), whole.downcast::<bytes::Bytes>());
        let Some(length) = list.map(|it| it.len()).or(bytes.map(|it| it.read().len())) else {
            return context.mismatch("a list", &value);
        };
        let byte = |at| Some(usize::from(*bytes?.read().get(at)?).into());
        let items = (0..length).map_while(|at| list.map_or_else(|| byte(at), |list| list.get(at)));
        context.inside(|inner| {
            items.map(|item| T::from_value(inner.copy(item, size_of::<T>())?, inner)).collect()
        })
    }
}

/// A script's `Bytes`, which cross in one copy. A plain `Vec<u8>` goes in as a list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bytes(pub Vec<u8>);

impl IntoValue for Bytes {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        context.vm.heap.afford_text(self.0.capacity()).map_err(|no| context.error(no))?;
        context.attempt(|vm| bytes::new(vm, self.0)).map(|made| context.export(made))
    }
}

/// It takes a list of numbers too.
impl FromValue for Bytes {
    fn from_value(value: Value, context: &mut Context<'_>) -> Result<Bytes, Error> {
        let Some(bytes) = context.import(&value)?.downcast::<bytes::Bytes>() else {
            return Vec::from_value(value, context).map(Bytes);
        };
        context.count_copy(bytes.read().len()).map(|()| Bytes(bytes.read().clone()))
    }
}

macro_rules! tuples {
    ($($count:literal: $($name:ident $type:ident)*;)*) => {$(
        /// A new list.
        impl<$($type: IntoValue),*> IntoValue for ($($type,)*) {
            fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
                let ($($name,)*) = self;
                [$($name.into_value(context)?),*].into_value(context)
            }
        }

        /// A list or a tuple of just so many items.
        impl<$($type: FromValue),*> FromValue for ($($type,)*) {
            fn from_value(value: Value, context: &mut Context<'_>) -> Result<Self, Error> {
                let items = context.import(&value)?.as_items().filter(|items| items.len() == $count);
                let items = items.map(|items| context.copy_of(items.iter())).transpose()?;
                let Some(Ok([$($name),*])) = items.map(<[Value; $count]>::try_from) else {
                    return context.mismatch(concat!("a list of length ", $count), &value);
                };
                context.inside(|inner| Ok(($($type::from_value($name, inner)?,)*)))
            }
        }
    )*};
}

tuples! {
    1: a A;
    2: a A b B;
    3: a A b B c C;
    4: a A b B c C d D;
    5: a A b B c C d D e E;
    6: a A b B c C d D e E f F;
}

impl<K: IntoValue, V: IntoValue, S> IntoValue for HashMap<K, V, S> {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        context.map_of(self)
    }
}

impl<K: FromValue + Eq + Hash, V: FromValue, S: BuildHasher + Default> FromValue
    for HashMap<K, V, S>
{
    fn from_value(value: Value, context: &mut Context<'_>) -> Result<Self, Error> {
        context.entries(value)
    }
}

impl<K: IntoValue, V: IntoValue> IntoValue for BTreeMap<K, V> {
    fn into_value(self, context: &mut Context<'_>) -> Result<Value, Error> {
        context.map_of(self)
    }
}

impl<K: FromValue + Ord, V: FromValue> FromValue for BTreeMap<K, V> {
    fn from_value(value: Value, context: &mut Context<'_>) -> Result<Self, Error> {
        context.entries(value)
    }
}

impl Context<'_> {
    /// The result is good until the next collection.
    #[inline]
    pub(super) fn import(&mut self, value: &Value) -> Result<heap::Value, Error> {
        match value {
            Value::Nil => Ok(heap::Value::NIL),
            &Value::Bool(truth) => Ok(heap::Value::boolean(truth)),
            &Value::Number(number) => Ok(heap::Value::number(number)),
            Value::String(text) => {
                self.vm.heap.text(text).map(Into::into).map_err(|no| self.error(no))
            }
            Value::Object(handle) => self.unwrap(handle),
        }
    }

    #[inline]
    pub(super) fn unwrap(&self, handle: &Handle) -> Result<heap::Value, Error> {
        handle.value_in(self.engine).copied().ok_or_else(foreign)
    }
}

pub(super) fn foreign() -> Error {
    Error::coded(code::HOST, "This value belongs to another engine.".into())
}
