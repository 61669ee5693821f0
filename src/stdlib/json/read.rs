//! JSON to values.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::conversion::{Shared, convert, nested, step};
use super::mistakes::explain;
use super::wide::WideIntegers;
use crate::heap::{NoRoom, Text, Value};
use crate::stdlib::number::{from_digits, from_integer};
use crate::vm::{Outcome, Vm};

/// Any crate in a build can turn on serde_json's `arbitrary_precision`. A number that is no 64-bit
/// integer then arrives as a map from this key to its digits.
const NUMBER_KEY: &str = "$serde_json::private::Number";

const KEYS_REMEMBERED: usize = 64;

pub(crate) fn parse(vm: &mut Vm, text: &str) -> Outcome<Value> {
    vm.spend(text.len())?;
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let (original, wide) = (text, WideIntegers::of(vm, text)?);
    let text = wide.disguised().unwrap_or(original);
    convert(
        vm,
        |error| explain(original, error),
        |shared| {
            let document =
                Document { shared, text, wide: &wide, keys: [const { Cell::new(None) }; _] };
            let mut reader = serde_json::Deserializer::from_str(text);
            reader.disable_recursion_limit();
            let value = Reading { document: &document, depth: 0 }.deserialize(&mut reader)?;
            reader.end().map(|()| value)
        },
    )
}

struct Document<'s, 'a> {
    shared: &'s Shared<'a>,
    text: &'s str,
    wide: &'s WideIntegers<'s>,
    /// Recent keys, so that objects of one form share their keys' strings and hashes.
    keys: [Cell<Option<Text>>; KEYS_REMEMBERED],
}

impl Document<'_, '_> {
    #[inline]
    fn integer<E: de::Error>(&self, integer: i128) -> Result<Value, E> {
        match i32::try_from(integer) {
            Ok(small) => Ok(Value::number(small.into())),
            Err(_) => step(self.shared, E::custom, |vm| from_integer(vm, integer)),
        }
    }

    #[inline]
    fn build<T, E: de::Error>(
        &self,
        work: impl FnOnce(&mut Vm) -> Result<T, NoRoom>,
    ) -> Result<T, E> {
        step(self.shared, E::custom, |vm| Ok(work(vm)?))
    }
}

#[derive(Clone, Copy)]
struct Reading<'d, 's, 'a> {
    document: &'d Document<'s, 'a>,
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Reading<'_, '_, '_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, reader: D) -> Result<Value, D::Error> {
        reader.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reading<'_, '_, '_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::NIL)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(Value::boolean(truth))
    }

    fn visit_i64<E: de::Error>(self, integer: i64) -> Result<Value, E> {
        self.document.integer(integer.into())
    }

    fn visit_u64<E: de::Error>(self, integer: u64) -> Result<Value, E> {
        self.document.integer(integer.into())
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::number(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        if let Some(digits) = self.document.wide.digits_behind(text) {
            return step(self.document.shared, E::custom, |vm| from_digits(vm, digits));
        }
        self.document.build(|vm| vm.heap.text(text)).map(Value::from)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let (document, inner) = (self.document, Reading { depth: self.depth + 1, ..self });
        nested(self.depth, de::Error::custom, || {
            let list = document.build(|vm| vm.heap.list(0))?;
            while let Some(item) = items.next_element_seed(inner)? {
                document.build(|vm| list.push(&mut vm.heap, item))?;
            }
            Ok(list.into())
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let (document, inner) = (self.document, Reading { depth: self.depth + 1, ..self });
        let mut next = entries.next_key_seed(document)?;
        if let Some(Key::OfNumber) = next {
            let number = entries.next_value::<String>()?.parse().ok();
            let number = number.filter(|number: &f64| number.is_finite());
            return number.map(Value::number).ok_or(de::Error::custom("number out of range"));
        }
        nested(self.depth, de::Error::custom, || {
            let map = document.build(|vm| vm.heap.map(0))?;
            while let Some(Key::Written(key)) = next {
                let value = entries.next_value_seed(inner)?;
                document.build(|vm| map.insert(&mut vm.heap, key.into(), value))?;
                next = entries.next_key_seed(document)?;
            }
            Ok(map.into())
        })
    }
}

enum Key {
    Written(Text),
    OfNumber,
}

impl<'de> DeserializeSeed<'de> for &Document<'_, '_> {
    type Value = Key;

    fn deserialize<D: de::Deserializer<'de>>(self, reader: D) -> Result<Key, D::Error> {
        reader.deserialize_str(self)
    }
}

impl<'de> Visitor<'de> for &Document<'_, '_> {
    type Value = Key;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_borrowed_str<E: de::Error>(self, key: &str) -> Result<Key, E> {
        // The text may have such a key of its own.
        if key == NUMBER_KEY && !self.text.as_bytes().as_ptr_range().contains(&key.as_ptr()) {
            return Ok(Key::OfNumber);
        }
        self.visit_str(key)
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<Key, E> {
        if let Some(short) = Text::inline(key) {
            return Ok(Key::Written(short));
        }
        let [first, last] = [0, key.len() - 1].map(|at| usize::from(key.as_bytes()[at]));
        let recent = &self.keys[(first + 5 * last + 11 * key.len()) % KEYS_REMEMBERED];
        let text = match recent.get() {
            Some(known) if *known == *key => known,
            _ => self.build(|vm| vm.heap.text(key))?,
        };
        recent.set(Some(text));
        Ok(Key::Written(text))
    }
}
