//! A value to a serde type. No Lox code runs meanwhile, so nothing changes or needs a root.

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::SERDE_JSON_PRIVATE;
use super::failure::{Converted, Failure};
use crate::bytecode::whole;
use crate::engine::convert::DEEPEST;
use crate::heap::{Map, Text, Value};
use crate::stdlib::json;
use crate::vm::Vm;

pub(super) struct Reader<'a> {
    vm: &'a mut Vm,
    depth: usize,
    /// The bytes handed over so far. A short list may hold one long string many times.
    copied: usize,
}

impl<'a> Reader<'a> {
    pub fn new(vm: &'a mut Vm) -> Reader<'a> {
        Reader { vm, depth: 0, copied: 0 }
    }

    #[inline]
    pub fn of(&mut self, value: Value) -> Converted<Reading<'_, 'a>> {
        self.count(value).map(|()| Reading { reader: self, value })
    }

    #[inline]
    fn count(&mut self, value: Value) -> Converted<()> {
        let bytes = 2 * size_of::<Value>() + value.as_text().map_or(0, Text::byte_len);
        self.copied += bytes;
        self.vm.heap.afford(self.copied)?;
        Ok(self.vm.spend(bytes)?)
    }

    #[inline]
    fn inside<T>(&mut self, task: impl FnOnce(&mut Self) -> Converted<T>) -> Converted<T> {
        if self.depth == DEEPEST {
            let cause = format!("it contains itself, or passes the recursion limit of {DEEPEST}");
            return Err(Failure::formless(cause));
        }
        self.depth += 1;
        let result = task(self);
        self.depth -= 1;
        result
    }

    fn formless(&self, value: Value, what: &str) -> Failure {
        Failure::formless(format!("{} can't be {what}", self.vm.describe(value)))
    }

    /// The entries of a map, or the fields of an instance.
    #[inline]
    fn entries(&mut self, value: Value) -> Converted<Option<Map>> {
        let Some(instance) = value.as_instance() else { return Ok(value.as_map()) };
        let fields = instance.fields();
        let map = self.vm.heap.map(fields.len())?;
        for (name, value) in fields {
            let name = self.vm.heap.name(name).to_owned();
            let key = self.vm.heap.text(&name)?;
            map.insert(&mut self.vm.heap, key.into(), value)?;
        }
        Ok(Some(map))
    }

    /// A number, a boolean or nil counts as its text, as in JSON.
    #[cold]
    fn text_of_key(&mut self, map: Map, key: Value) -> Converted<Text> {
        if key.as_nearest_number().is_none() && key.as_boolean().is_none() && key != Value::NIL {
            return Err(self.formless(key, "a key"));
        }
        let text = self.vm.text_of(key)?;
        match map.get(text.into()) {
            Some(_) => Err(Failure::formless(format!("two keys would both be {:?}", &*text))),
            None => Ok(text),
        }
    }
}

pub(super) struct Reading<'r, 'a> {
    reader: &'r mut Reader<'a>,
    value: Value,
}

impl<'de> Deserializer<'de> for Reading<'_, '_> {
    type Error = Failure;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Converted<V::Value> {
        let Reading { reader, value } = self;
        if let Some(number) = value.as_number().filter(|number| number.is_finite()) {
            match whole(number) {
                Some(natural @ 0..) => visitor.visit_u64(natural as u64),
                Some(negative) => visitor.visit_i64(negative),
                None => visitor.visit_f64(number),
            }
        } else if let Some(bigint) = value.as_bigint() {
            match () {
                () if let Some(natural) = bigint.as_wide() => visitor.visit_u64(natural),
                () if let Some(negative) = bigint.as_wide() => visitor.visit_i64(negative),
                () if let Some(natural) = bigint.as_wide() => visitor.visit_u128(natural),
                () if let Some(negative) = bigint.as_wide() => visitor.visit_i128(negative),
                () => Err(reader.formless(value, "held in 128 bits")),
            }
        } else if let Some(text) = value.as_text() {
            visitor.visit_str(&text)
        } else if let Some(truth) = value.as_boolean() {
            visitor.visit_bool(truth)
        } else if value == Value::NIL {
            visitor.visit_unit()
        } else if let Some(map) = reader.entries(value)? {
            reader.inside(|reader| {
                visitor.visit_map(Entries { reader, map, position: 0, waiting: None })
            })
        } else if value.as_items().is_some()
            || value.as_object().is_some_and(|it| it.object_type.brackets.is_some())
        {
            reader.inside(|reader| {
                let mut items = Items { reader, container: value, position: 0, taken: 0 };
                let result = visitor.visit_seq(&mut items)?;
                let too_many =
                    || Failure::custom(format_args!("it has more than {} items", items.taken));
                if items.next().is_some() { Err(too_many()) } else { Ok(result) }
            })
        } else {
            Err(reader.formless(value, "converted"))
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Converted<V::Value> {
        if self.value == Value::NIL { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Converted<V::Value> {
        if !name.starts_with(SERDE_JSON_PRIVATE) {
            return visitor.visit_newtype_struct(self);
        }
        let text = json::stringify(self.reader.vm, self.value, 0)?;
        let mut reader = serde_json::Deserializer::from_reader(text.as_bytes());
        reader.deserialize_newtype_struct(name, visitor).map_err(Failure::custom)
    }

    /// A variant is its name, or a map from its name to its contents.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Converted<V::Value> {
        if let Some(name) = self.value.as_text() {
            return visitor.visit_enum(StrDeserializer::new(&name));
        }
        let Some(map) = self.reader.entries(self.value)?.filter(|map| map.len() == 1) else {
            let got = self.reader.vm.describe(self.value);
            return Err(Failure::custom(format_args!(
                "expected a variant's name or a map of one key, but got {got}"
            )));
        };
        self.reader.inside(|reader| {
            visitor.visit_enum(MapAccessDeserializer::new(Entries {
                reader,
                map,
                position: 0,
                waiting: None,
            }))
        })
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Converted<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct identifier
    }
}

/// Of a list, a tuple, a set or a deque.
struct Items<'r, 'a> {
    reader: &'r mut Reader<'a>,
    container: Value,
    position: usize,
    taken: usize,
}

impl Items<'_, '_> {
    fn next(&self) -> Option<(Value, usize)> {
        let mut position = self.position;
        match self.container.as_items() {
            Some(items) => Some((items.get(position)?, position + 1)),
            None => Some((self.container.as_object()?.item(&mut position)?, position)),
        }
    }
}

impl<'de> SeqAccess<'de> for Items<'_, '_> {
    type Error = Failure;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Converted<Option<S::Value>> {
        let Some((item, position)) = self.next() else { return Ok(None) };
        (self.position, self.taken) = (position, self.taken + 1);
        seed.deserialize(self.reader.of(item)?).map(Some).map_err(|it| it.at_index(self.taken - 1))
    }
}

struct Entries<'r, 'a> {
    reader: &'r mut Reader<'a>,
    map: Map,
    position: usize,
    /// The entry whose key has been read.
    waiting: Option<(Text, Value)>,
}

impl<'de> MapAccess<'de> for Entries<'_, '_> {
    type Error = Failure;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Converted<Option<S::Value>> {
        let Some((key, value, position)) = self.map.entry_from(self.position) else {
            return Ok(None);
        };
        self.reader.count(key)?;
        let key = key.as_text().map_or_else(|| self.reader.text_of_key(self.map, key), Ok)?;
        (self.position, self.waiting) = (position, Some((key, value)));
        seed.deserialize(Key(&key)).map(Some)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Converted<S::Value> {
        let (key, value) =
            self.waiting.take().ok_or_else(|| Failure::custom("a value has no key"))?;
        seed.deserialize(self.reader.of(value)?).map_err(|it| it.at_key(&key))
    }
}

/// A key is text, which may spell the number or the boolean that is asked for.
struct Key<'k>(&'k str);

macro_rules! spelled {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Converted<V::Value> {
            match self.0.parse() {
                Ok(parsed) => visitor.$visit(parsed),
                Err(_) => visitor.visit_str(self.0),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Key<'_> {
    type Error = Failure;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Converted<V::Value> {
        visitor.visit_str(self.0)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Converted<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Converted<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Converted<V::Value> {
        visitor.visit_enum(StrDeserializer::new(self.0))
    }

    spelled! {
        deserialize_bool visit_bool deserialize_f32 visit_f32 deserialize_f64 visit_f64
        deserialize_i8 visit_i64 deserialize_i16 visit_i64 deserialize_i32 visit_i64
        deserialize_u8 visit_u64 deserialize_u16 visit_u64 deserialize_u32 visit_u64
        deserialize_i64 visit_i64 deserialize_i128 visit_i128
        deserialize_u64 visit_u64 deserialize_u128 visit_u128
    }

    forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier
        ignored_any
    }
}
