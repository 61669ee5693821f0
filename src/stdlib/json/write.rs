//! Values to JSON.

use std::cell::RefCell;
use std::io;

use foldhash::HashSet;
use serde::ser::{self, Serialize, Serializer};
use serde_json::ser::PrettyFormatter;

use super::conversion::{Shared, convert, nested, step};
use crate::bytecode::whole;
use crate::heap::{Kind, Map, NoRoom, Value};
use crate::vm::{Outcome, Vm};

pub(super) const WIDEST_INDENT: usize = 16;

pub(crate) fn stringify(vm: &mut Vm, value: Value, indent: usize) -> Outcome<String> {
    let explain = |error: &_| format!("Can't write this as JSON: {error}.");
    convert(vm, explain, |shared| {
        let (mut out, open) = (Output { shared, bytes: Vec::new() }, &RefCell::default());
        let value = Writing { shared, open, value };
        match indent {
            0 => serde_json::to_writer(&mut out, &value)?,
            _ => {
                let format = PrettyFormatter::with_indent(&[b' '; WIDEST_INDENT][..indent]);
                value.serialize(&mut serde_json::Serializer::with_formatter(&mut out, format))?;
            }
        }
        Ok(String::from_utf8(out.bytes).expect("serde_json writes UTF-8"))
    })
}

/// A text that grows within the limits.
struct Output<'s, 'a> {
    shared: &'s Shared<'a>,
    bytes: Vec<u8>,
}

impl Output<'_, '_> {
    /// Grows by a bounded amount, so that the limits are looked at every so often.
    #[cold]
    fn grow(&mut self, more: usize) -> io::Result<()> {
        step(self.shared, io::Error::other, |vm| {
            vm.heap.afford_text(self.bytes.len() + more)?;
            let added = more.max(self.bytes.len().clamp(128, 4 << 20));
            self.bytes.try_reserve_exact(added).map_err(|_| NoRoom::System)?;
            vm.spend(added)
        })
    }
}

impl io::Write for Output<'_, '_> {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        self.write_all(more).map(|()| more.len())
    }

    #[inline]
    fn write_all(&mut self, more: &[u8]) -> io::Result<()> {
        if self.bytes.capacity() - self.bytes.len() < more.len() {
            self.grow(more.len())?;
        }
        self.bytes.extend_from_slice(more);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Writing<'s, 'a> {
    shared: &'s Shared<'a>,
    /// The containers that it is inside.
    open: &'s RefCell<HashSet<Value>>,
    value: Value,
}

/// JSON's keys are strings, so a number, a boolean or nil is written as its text.
struct Key<'s, 'a>(Writing<'s, 'a>, Map);

impl Writing<'_, '_> {
    fn refuse<E: ser::Error>(self, what: &str) -> E {
        E::custom(format_args!(
            "JSON has no {what} for {}",
            self.shared.borrow().vm.describe(self.value)
        ))
    }

    fn container<S: Serializer>(self, out: S) -> Result<S::Ok, S::Error> {
        let inner = |value| Writing { value, ..self };
        if let Some(list) = self.value.as_items() {
            out.collect_seq(
                (0..list.len()).map(|index| inner(list.get(index).unwrap_or(Value::NIL))),
            )
        } else if let Some(map) = self.value.as_map() {
            out.collect_map(map.iter().map(|(key, value)| (Key(inner(key), map), inner(value))))
        } else if let Some(object) = self.value.as_object() {
            let mut position = 0;
            out.collect_seq(std::iter::from_fn(|| object.item(&mut position)).map(inner))
        } else {
            let fields =
                self.value.as_instance().map(|instance| instance.fields()).unwrap_or_default();
            let name = |name| self.shared.borrow().vm.heap.name(name).to_owned();
            out.collect_map(fields.into_iter().map(|(field, value)| (name(field), inner(value))))
        }
    }
}

impl Serialize for Writing<'_, '_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let value = self.value;
        match value.kind() {
            Kind::Singleton => value.as_boolean().serialize(out),
            Kind::ShortText | Kind::LongText => value.as_text().as_deref().serialize(out),
            Kind::Number if value.as_float().is_finite() => match whole(value.as_float()) {
                Some(integer) => out.serialize_i64(integer),
                None => out.serialize_f64(value.as_float()),
            },
            #[cfg(feature = "bigint")]
            Kind::BigInt => {
                let mut digits = String::new();
                step(self.shared, ser::Error::custom, |vm| vm.write_value(&mut digits, value))?;
                serde_json::value::RawValue::from_string(digits)
                    .map_err(ser::Error::custom)?
                    .serialize(out)
            }
            Kind::Object
                if value.as_object().is_some_and(|it| it.object_type.brackets.is_none()) =>
            {
                Err(self.refuse("form"))
            }
            Kind::List | Kind::Tuple | Kind::Map | Kind::Instance | Kind::Object => {
                let depth = self.open.borrow().len();
                if !self.open.borrow_mut().insert(value) {
                    return Err(ser::Error::custom("it contains itself"));
                }
                let written = nested(depth, ser::Error::custom, || self.container(out));
                self.open.borrow_mut().remove(&value);
                written
            }
            _ => Err(self.refuse("form")),
        }
    }
}

impl Serialize for Key<'_, '_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let &Key(key, map) = self;
        match key.value.kind() {
            Kind::ShortText | Kind::LongText => key.serialize(out),
            Kind::Number | Kind::BigInt | Kind::Singleton => {
                let text = step(key.shared, ser::Error::custom, |vm| vm.text_of(key.value))?;
                if map.get(text.into()).is_some() {
                    let text = &*text;
                    return Err(ser::Error::custom(format_args!(
                        "the keys {text} and \"{text}\" would both be written \"{text}\""
                    )));
                }
                out.serialize_str(&text)
            }
            _ => Err(key.refuse("key")),
        }
    }
}
