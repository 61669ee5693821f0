//! `Bytes`: whole numbers from 0 to 255, a byte each in memory.

mod coding;
mod pack;

use std::cell::{Ref, RefCell};

use memchr::memmem;

use super::argument::{only, small_whole, unusable};
use super::sequence::visit::for_each;
use crate::heap::{NoRoom, Value};
use crate::vm::{Args, Native, NativeObject, ObjectType, Outcome, Typed, Vm};
#[cfg(feature = "hash")]
pub(super) use coding::hex;

/// It is never borrowed while Lox code runs.
#[derive(Default)]
pub(crate) struct Bytes(RefCell<Vec<u8>>);

pub(super) static BYTES: ObjectType = ObjectType {
    methods: METHODS,
    is_sequence: true,
    is_indexed: true,
    brackets: Some(["Bytes([", "])"]),
    ..ObjectType::named("bytes")
};

pub(super) const NEW: Native = Native::new(
    "Bytes",
    &["items?"],
    "A sequence of whole numbers from 0 to 255, a byte each in memory. It has `[i]` and `+`.",
    |vm, args| {
        let bytes = if args.has(0) { from_argument(vm, args, 0)? } else { Vec::new() };
        new(vm, bytes)
    },
)
.with_types("iterable -> bytes")
.with_statics(STATICS)
.with_example("Bytes([1]) + Bytes([255]) // => Bytes([1, 255])");

static STATICS: &[Native] = &[
    Native::new("fromHex", &["text"], "The bytes that pairs of hexadecimal digits spell. White space may be between pairs.", coding::from_hex)
        .with_types("string -> bytes")
        .with_example(r#"Bytes.fromHex("01 ff") // => Bytes([1, 255])"#),
    Native::new("fromBase64", &["text"], "The bytes that a Base64 text spells. It may have line breaks, and lack its `=`.", coding::from_base64)
        .with_types("string -> bytes")
        .with_example(r#"Bytes.fromBase64("aGk=").decode() // => "hi""#),
    Native::new(
        "pack",
        &["format", "...values"],
        "The values as binary fields, as by Python's `struct.pack`: `<` or `>`, and then any of `b B h H i I q Q f d x` with counts.",
        pack::pack,
    )
    .with_types("string, number -> bytes")
    .with_example(r#"Bytes.pack(">Hb", 258, -1) // => Bytes([1, 2, 255])"#),
];

static METHODS: &[Native] = &[
    Native::new("push", &["byte", "...more"], "Adds each byte at the end.", |vm, args| {
        let bytes: Outcome<Vec<_>> = args.all(vm).into_iter().map(|it| byte(vm, it)).collect();
        this(args).append(vm, &bytes?)
    })
    .with_types("number, number -> nil")
    .with_shortcut(|_, this, arguments| {
        let (bytes, byte) = (this.downcast::<Bytes>()?, small_whole(only(arguments)?)?.try_into().ok()?);
        let bytes = &mut *bytes.0.borrow_mut();
        (bytes.len() < bytes.capacity()).then(|| bytes.push(byte)).map(|()| Value::NIL)
    })
    .with_example("var b = Bytes(); b.push(7); b // => Bytes([7])"),
    Native::new("extend", &["items"], "Adds other bytes, or any sequence of numbers, at the end.", |vm, args| {
        let more = from_argument(vm, args, 0)?;
        this(args).append(vm, &more)
    })
    .with_types("iterable -> nil")
    .with_example("var b = Bytes([7]); b.extend([8]); b // => Bytes([7, 8])"),
    Native::new(
        "slice",
        &["from", "to?"],
        "New bytes, from `from` up to but not including `to`. A negative index counts from the end.",
        |vm, args| {
            let bytes = this(args);
            let bounds = args.slice_bounds(vm, bytes.read().len())?;
            joined(vm, &[&bytes.read()[bounds]])
        },
    )
    .with_types("number, number -> bytes")
    .with_example("Bytes([7, 8, 9]).slice(1, -1) // => Bytes([8])"),
    Native::new("indexOf", &["part", "from?"], "Where a byte, or a run of bytes, first occurs at or after `from`, or -1.", |vm, args| {
        let bytes = this(args);
        let from = args.place(vm, 1, bytes.read().len(), 0)?;
        Ok(bytes.find(vm, args.get(0), from)?.map_or(Value::number(-1.0), Value::from))
    })
    .with_types("number|bytes, number -> number")
    .with_example("Bytes([7, 8, 9]).indexOf(Bytes([8, 9])) // => 1"),
    Native::new("equals", &["other"], "Whether `other` is bytes with the same contents, which `==` does not ask.", |vm, args| {
        let (own, other) = (this(args), args.get(0).downcast::<Bytes>());
        vm.spend(own.read().len())?;
        Ok(Value::boolean(other.is_some_and(|other| *own.read() == *other.read())))
    })
    .with_types("any -> boolean")
    .with_example(r#""hi".bytes().equals(Bytes([104, 105])) // => true"#),
    Native::new(
        "decode",
        &["encoding?"],
        "The text that the bytes spell, in UTF-8 unless told. It changes no line end, and a bad byte is an error.",
        coding::decode,
    )
    .with_types("string -> string")
    .with_example(r#"Bytes([195, 188]).decode() // => "ü""#),
    Native::new("hex", &[], "Two lower-case hexadecimal digits for each byte.", |vm, args| coding::hex(vm, &this(args).read()))
        .with_types("-> string")
        .with_example(r#"Bytes([1, 255]).hex() // => "01ff""#),
    Native::new("base64", &[], "The bytes in Base64.", coding::base64)
        .with_types("-> string")
        .with_example(r#""hi".bytes().base64() // => "aGk=""#),
    Native::new(
        "unpack",
        &["format", "at?"],
        "A list of the binary fields from the offset `at` on, in the format of `Bytes.pack`. A very wide integer is a bigint.",
        pack::unpack,
    )
    .with_types("string, number -> list<number|bigint>")
    .with_example(r#"Bytes([0, 1, 2]).unpack(">H", 1) // => [258]"#),
];

impl NativeObject for Bytes {
    fn object_type(&self) -> &'static ObjectType {
        &BYTES
    }

    fn extra_bytes(&self) -> usize {
        self.read().capacity()
    }

    fn length(&self) -> Option<usize> {
        Some(self.read().len())
    }

    fn item(&self, position: &mut usize) -> Option<Value> {
        let byte = self.read().get(*position).map(|&byte| usize::from(byte).into());
        byte.inspect(|_| *position += 1)
    }

    fn set_item(&self, vm: &Vm, index: usize, value: Value) -> Outcome<()> {
        byte(vm, value).map(|byte| self.0.borrow_mut()[index] = byte)
    }

    fn concatenate(&self, vm: &mut Vm, other: Value) -> Outcome<Option<Value>> {
        other
            .downcast::<Bytes>()
            .map(|other| joined(vm, &[&self.read(), &other.read()]))
            .transpose()
    }

    fn contains(&self, vm: &mut Vm, part: Value) -> Outcome<Option<bool>> {
        self.find(vm, part, 0).map(|found| Some(found.is_some()))
    }
}

impl Bytes {
    pub fn read(&self) -> Ref<'_, Vec<u8>> {
        self.0.borrow()
    }

    fn append(&self, vm: &mut Vm, more: &[u8]) -> Outcome<Value> {
        let bytes = &mut *self.0.borrow_mut();
        let before = bytes.capacity();
        append(vm, bytes, more)?;
        vm.heap.count(bytes.capacity() - before);
        Ok(Value::NIL)
    }

    fn find(&self, vm: &mut Vm, part: Value, from: usize) -> Outcome<Option<usize>> {
        let bytes = self.read();
        let Some(rest) = bytes.get(from..) else { return Ok(None) };
        let found = match part.downcast::<Bytes>() {
            Some(part) => vm.spend(part.read().len()).map(|()| memmem::find(rest, &part.read()))?,
            None => memchr::memchr(byte(vm, part)?, rest),
        };
        vm.spend(found.unwrap_or(rest.len()))?;
        Ok(found.map(|at| from + at))
    }
}

fn this(args: &Args) -> Typed<Bytes> {
    args.this_object()
}

fn byte(vm: &Vm, value: Value) -> Outcome<u8> {
    let number = value.as_exact_number().filter(|&number| f64::from(number as u8) == number);
    number.map(|number| number as u8).ok_or_else(|| {
        let cure = match value.as_text() {
            Some(_) => "for a string's bytes, call its 'bytes()'",
            None => "for the lowest byte of a whole number, write 'n & 255'",
        };
        unusable(format!(
            "A byte is a whole number from 0 to 255, but got {}; {cure}.",
            vm.describe(value)
        ))
    })
}

/// Adds to bytes that are being built, within the limits.
fn append(vm: &mut Vm, bytes: &mut Vec<u8>, more: &[u8]) -> Outcome<()> {
    vm.spend(more.len())?;
    if bytes.capacity() - bytes.len() < more.len() {
        vm.heap.afford_text(bytes.len() + more.len())?;
        bytes.try_reserve(more.len()).map_err(|_| NoRoom::System)?;
    }
    bytes.extend_from_slice(more);
    Ok(())
}

pub(crate) fn new(vm: &mut Vm, bytes: Vec<u8>) -> Outcome<Value> {
    vm.new_object(Bytes(bytes.into())).map(Value::from)
}

/// New bytes, of the parts one after another.
pub(super) fn joined(vm: &mut Vm, parts: &[&[u8]]) -> Outcome<Value> {
    let (mut bytes, length) = (Vec::new(), parts.iter().map(|part| part.len()).sum());
    vm.heap.afford_text(length)?;
    bytes.try_reserve_exact(length).map_err(|_| NoRoom::System)?;
    parts.iter().try_for_each(|part| append(vm, &mut bytes, part))?;
    new(vm, bytes)
}

/// A copy of an argument that is bytes, or any sequence of numbers. It may collect.
pub(super) fn from_argument(vm: &mut Vm, args: &Args, index: usize) -> Outcome<Vec<u8>> {
    let (given, mut bytes) = (args.get(index), Vec::new());
    match given.downcast::<Bytes>() {
        Some(other) => append(vm, &mut bytes, &other.read())?,
        None if given.as_text().is_some() => {
            return Err(args.refuse(
                vm,
                index,
                "bytes, as a string's 'bytes()' gives, or a list of numbers",
            ));
        }
        None if given.is_iterable() => for_each(vm, given, |vm, item| {
            let byte = byte(vm, item)?;
            append(vm, &mut bytes, &[byte])
        })?,
        None => {
            return Err(args.refuse(
                vm,
                index,
                "bytes, or a list of numbers such as '[0].repeat(n)'",
            ));
        }
    }
    Ok(bytes)
}
