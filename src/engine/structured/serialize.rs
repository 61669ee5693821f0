//! A serde type to a value. No Lox code runs meanwhile, so nothing needs a root.

use serde::ser::{self, Error, Serialize, Serializer};

use super::SERDE_JSON_PRIVATE;
use super::failure::{Converted, Failure};
use crate::heap::{List, Map, Text, Value};
use crate::stdlib::json;
use crate::stdlib::number::from_digits;
use crate::vm::Vm;

/// A hint of a length may be wrong.
const MOST_RESERVED: usize = 4096;

pub(super) struct Builder<'a> {
    pub vm: &'a mut Vm,
    /// Whether to refuse an integer that no number holds, rather than make it a bigint.
    pub is_exact: bool,
}

/// A list or a map that is being filled.
pub(super) struct Open<'b, 'a, T> {
    builder: &'b mut Builder<'a>,
    container: T,
    /// The enum's variant that it is the contents of.
    variant: Option<&'static str>,
    /// The key whose value comes next.
    key: Option<Text>,
    /// Whether its one field is a JSON text, which it stands for.
    is_raw: bool,
}

impl<'a> Builder<'a> {
    fn integer(&mut self, magnitude: u128, is_negative: bool) -> Converted<Value> {
        let digits =
            u128::BITS.saturating_sub(magnitude.leading_zeros() + magnitude.trailing_zeros());
        let sign = if is_negative { "-" } else { "" };
        if !self.is_exact && magnitude > 1 << 53 {
            Ok(from_digits(self.vm, &[sign, itoa::Buffer::new().format(magnitude)].concat())?)
        } else if digits <= f64::MANTISSA_DIGITS {
            let number = u32::try_from(magnitude).map_or_else(|_| magnitude as f64, f64::from);
            Ok(Value::number(if is_negative { -number } else { number }))
        } else {
            Err(Failure::custom(format_args!("a number can't hold {sign}{magnitude} exactly")))
        }
    }

    #[inline]
    fn text(&mut self, text: &str) -> Converted<Text> {
        self.vm.spend(text.len())?;
        Ok(self.vm.heap.text(text)?)
    }

    /// The contents of a variant are the value of a map's only key.
    #[inline]
    fn tagged(&mut self, variant: Option<&str>, contents: Value) -> Converted<Value> {
        let Some(variant) = variant else { return Ok(contents) };
        let (key, map) = (self.text(variant)?, self.vm.heap.map(1)?);
        map.insert(&mut self.vm.heap, key.into(), contents)?;
        Ok(map.into())
    }

    fn open<T>(&mut self, container: T, variant: Option<&'static str>) -> Open<'_, 'a, T> {
        Open { builder: self, container, variant, key: None, is_raw: false }
    }

    fn list(
        &mut self,
        length: usize,
        variant: Option<&'static str>,
    ) -> Converted<Open<'_, 'a, List>> {
        let list = self.vm.heap.list(length.min(MOST_RESERVED))?;
        Ok(self.open(list, variant))
    }

    fn map(
        &mut self,
        length: usize,
        variant: Option<&'static str>,
    ) -> Converted<Open<'_, 'a, Map>> {
        let map = self.vm.heap.map(length.min(MOST_RESERVED))?;
        Ok(self.open(map, variant))
    }
}

macro_rules! small_integers {
    ($($method:ident $type:ty)*) => {$(
        #[inline]
        fn $method(self, integer: $type) -> Converted<Value> {
            Ok(Value::number(integer.into()))
        }
    )*};
}

impl<'b, 'a> Serializer for &'b mut Builder<'a> {
    type Ok = Value;
    type Error = Failure;
    type SerializeSeq = Open<'b, 'a, List>;
    type SerializeTuple = Open<'b, 'a, List>;
    type SerializeTupleStruct = Open<'b, 'a, List>;
    type SerializeTupleVariant = Open<'b, 'a, List>;
    type SerializeMap = Open<'b, 'a, Map>;
    type SerializeStruct = Open<'b, 'a, Map>;
    type SerializeStructVariant = Open<'b, 'a, Map>;

    small_integers!(serialize_i8 i8 serialize_i16 i16 serialize_i32 i32);
    small_integers!(serialize_u8 u8 serialize_u16 u16 serialize_u32 u32);

    fn serialize_i64(self, integer: i64) -> Converted<Value> {
        self.serialize_i128(integer.into())
    }

    fn serialize_u64(self, integer: u64) -> Converted<Value> {
        self.integer(integer.into(), false)
    }

    fn serialize_i128(self, integer: i128) -> Converted<Value> {
        self.integer(integer.unsigned_abs(), integer < 0)
    }

    fn serialize_u128(self, integer: u128) -> Converted<Value> {
        self.integer(integer, false)
    }

    /// By its shortest digits, so that 0.1 stays 0.1.
    fn serialize_f32(self, number: f32) -> Converted<Value> {
        self.serialize_f64(
            ryu_js::Buffer::new()
                .format(number)
                .parse()
                .unwrap_or(f64::NAN)
                .copysign(number.into()),
        )
    }

    #[inline]
    fn serialize_f64(self, number: f64) -> Converted<Value> {
        Ok(if number.is_finite() { Value::number(number) } else { Value::NIL })
    }

    #[inline]
    fn serialize_bool(self, truth: bool) -> Converted<Value> {
        Ok(Value::boolean(truth))
    }

    fn serialize_char(self, character: char) -> Converted<Value> {
        Ok(Text::of_char(character).into())
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Converted<Value> {
        self.text(text).map(Value::from)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Converted<Value> {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Converted<Value> {
        Ok(Value::NIL)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Converted<Value> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Converted<Value> {
        Ok(Value::NIL)
    }

    fn serialize_unit_struct(self, _: &str) -> Converted<Value> {
        Ok(Value::NIL)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Converted<Value> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &str,
        value: &T,
    ) -> Converted<Value> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Converted<Value> {
        let contents = value.serialize(&mut *self).map_err(|it| it.at_key(variant))?;
        self.tagged(Some(variant), contents)
    }

    fn serialize_seq(self, length: Option<usize>) -> Converted<Self::SerializeSeq> {
        self.list(length.unwrap_or(0), None)
    }

    fn serialize_tuple(self, length: usize) -> Converted<Self::SerializeSeq> {
        self.list(length, None)
    }

    fn serialize_tuple_struct(self, _: &str, length: usize) -> Converted<Self::SerializeSeq> {
        self.list(length, None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        length: usize,
    ) -> Converted<Self::SerializeSeq> {
        self.list(length, Some(variant))
    }

    fn serialize_map(self, length: Option<usize>) -> Converted<Self::SerializeMap> {
        self.map(length.unwrap_or(0), None)
    }

    #[inline]
    fn serialize_struct(self, name: &str, length: usize) -> Converted<Self::SerializeMap> {
        let fields = self.map(length, None)?;
        fields.container.make_row();
        Ok(Open { is_raw: name.starts_with(SERDE_JSON_PRIVATE), ..fields })
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        length: usize,
    ) -> Converted<Self::SerializeMap> {
        self.map(length, Some(variant)).inspect(|fields| fields.container.make_row())
    }
}

impl<T> Open<'_, '_, T> {
    /// `locate` says where in the container the value is.
    #[inline]
    fn part(
        &mut self,
        value: &(impl Serialize + ?Sized),
        locate: impl FnOnce(Failure) -> Failure,
    ) -> Converted<Value> {
        self.builder.vm.spend(8)?;
        let located = value.serialize(&mut *self.builder).map_err(locate);
        located.map_err(|failure| self.variant.into_iter().fold(failure, Failure::at_key))
    }
}

impl Open<'_, '_, Map> {
    #[inline]
    fn insert(&mut self, key: Text, value: &(impl Serialize + ?Sized)) -> Converted<()> {
        let value = self.part(value, |it| it.at_key(&key))?;
        Ok(self.container.insert(&mut self.builder.vm.heap, key.into(), value)?)
    }

    #[inline]
    fn finish(self) -> Converted<Value> {
        if self.is_raw
            && let Some(text) = self.container.iter().find_map(|(_, it)| it.as_text())
        {
            return match text.parse() {
                Ok(integer) => self.builder.serialize_i128(integer),
                Err(_) => Ok(json::parse(self.builder.vm, &text)?),
            };
        }
        self.builder.tagged(self.variant, self.container.into())
    }
}

macro_rules! lists {
    ($($trait:ident $method:ident)*) => {$(
        impl ser::$trait for Open<'_, '_, List> {
            type Ok = Value;
            type Error = Failure;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Converted<()> {
                let list = self.container;
                let item = self.part(item, |it| it.at_index(list.len()))?;
                Ok(list.push(&mut self.builder.vm.heap, item)?)
            }

            fn end(self) -> Converted<Value> {
                self.builder.tagged(self.variant, self.container.into())
            }
        }
    )*};
}

lists!(SerializeSeq serialize_element SerializeTuple serialize_element);
lists!(SerializeTupleStruct serialize_field SerializeTupleVariant serialize_field);

macro_rules! structs {
    ($($trait:ident)*) => {$(
        impl ser::$trait for Open<'_, '_, Map> {
            type Ok = Value;
            type Error = Failure;

            #[inline]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Converted<()> {
                let key = self.builder.text(name)?;
                self.insert(key, value)
            }

            fn end(self) -> Converted<Value> {
                self.finish()
            }
        }
    )*};
}

structs!(SerializeStruct SerializeStructVariant);

impl ser::SerializeMap for Open<'_, '_, Map> {
    type Ok = Value;
    type Error = Failure;

    /// A number or a boolean becomes its text, as in JSON.
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Converted<()> {
        let value = key.serialize(&mut Builder { vm: self.builder.vm, is_exact: false })?;
        self.key = value.as_text();
        if value.as_nearest_number().is_some() || value.as_boolean().is_some() {
            self.key =
                Some(self.builder.text(&serde_json::to_string(key).map_err(Failure::custom)?)?);
        }
        self.key.map(drop).ok_or_else(|| Failure::custom("key must be a string"))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Converted<()> {
        let key = self.key.take().ok_or_else(|| Failure::custom("a value has no key"))?;
        self.insert(key, value)
    }

    fn end(self) -> Converted<Value> {
        self.finish()
    }
}
