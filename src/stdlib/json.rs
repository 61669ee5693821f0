//! The `json` module. serde_json reads and writes the text, straight into and out of the heap.

use std::cell::RefCell;
use std::{fmt, io};

use foldhash::HashSet;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::ser::{self, Serialize, Serializer};
use serde_json::ser::PrettyFormatter;

use crate::bytecode::whole;
use crate::diagnostic::code;
use crate::heap::{Kind, NoRoom, Value};
use crate::vm::{Args, Fault, Native, Outcome, Problem, Vm};

const DEEPEST: usize = 10_000;
const WIDEST_INDENT: usize = 16;

pub(super) static JSON: [Native; 2] = [
    Native::new(
        "parse",
        &["text"],
        "The value of a JSON text. Objects become maps.",
        |vm, args| {
            let text = args.text(vm, 0)?;
            parse(vm, &text)
        },
    ),
    Native::new(
        "stringify",
        &["value", "indent?"],
        "A value as JSON: on one line, or with `indent` spaces for each level. An instance is an object of its fields, and a key is written as text.",
        |vm, args| {
            let text = stringify(vm, args.get(0), indent(vm, args)?)?;
            Ok(vm.heap.text(&text)?.into())
        },
    ),
];

fn indent(vm: &Vm, args: &Args) -> Outcome<usize> {
    let spaces =
        |n: Value| usize::try_from(whole(n.as_number()?)?).ok().filter(|&n| n <= WIDEST_INDENT);
    if args.is_given(1) { args.expect(vm, 1, "a whole number from 0 to 16", spaces) } else { Ok(0) }
}

/// What the parts of a conversion share. serde's errors cannot carry a fault, so it waits here.
struct Conversion<'a> {
    vm: &'a mut Vm,
    fault: Option<Fault>,
    /// The containers being written.
    open: HashSet<Value>,
}

type Shared<'a> = RefCell<Conversion<'a>>;

fn convert<T>(
    vm: &mut Vm,
    failed_to: &str,
    task: impl FnOnce(&Shared) -> serde_json::Result<T>,
) -> Outcome<T> {
    let shared = RefCell::new(Conversion { vm, fault: None, open: HashSet::default() });
    task(&shared).map_err(|error| {
        let problem =
            || Problem::new(code::JSON, format!("{failed_to}: {error}.")).here("in this call");
        shared.into_inner().fault.unwrap_or_else(|| problem().into())
    })
}

/// Does one step's work on the VM. On a fault, `stop` makes the error that ends the conversion.
fn step<T, E>(
    shared: &Shared,
    stop: fn(&'static str) -> E,
    work: impl FnOnce(&mut Vm) -> Outcome<T>,
) -> Result<T, E> {
    let conversion = &mut *shared.borrow_mut();
    conversion.vm.step().and_then(|()| work(conversion.vm)).map_err(|fault| {
        conversion.fault = Some(fault);
        stop("stopped")
    })
}

fn deeper<T>(task: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 1 << 20, task)
}

pub(crate) fn parse(vm: &mut Vm, text: &str) -> Outcome<Value> {
    vm.spend(text.len())?;
    convert(vm, "Invalid JSON", |shared| {
        let mut reader = serde_json::Deserializer::from_str(text);
        reader.disable_recursion_limit();
        let value = Reading { shared, depth: 0 }.deserialize(&mut reader)?;
        reader.end().map(|()| value)
    })
}

#[derive(Clone, Copy)]
struct Reading<'s, 'a> {
    shared: &'s Shared<'a>,
    depth: usize,
}

impl Reading<'_, '_> {
    fn build<T, E: de::Error>(
        self,
        work: impl FnOnce(&mut Vm) -> Result<T, NoRoom>,
    ) -> Result<T, E> {
        step(self.shared, E::custom, |vm| Ok(work(vm)?))
    }
}

impl<'de> DeserializeSeed<'de> for Reading<'_, '_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, reader: D) -> Result<Value, D::Error> {
        if self.depth > DEEPEST {
            return Err(de::Error::custom(format_args!("it is nested more than {DEEPEST} deep")));
        }
        deeper(|| reader.deserialize_any(Reading { depth: self.depth + 1, ..self }))
    }
}

impl<'de> Visitor<'de> for Reading<'_, '_> {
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

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(Value::number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::number(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.build(|vm| vm.heap.text(text)).map(Value::from)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let list = self.build(|vm| vm.heap.list(0))?;
        while let Some(item) = items.next_element_seed(self)? {
            self.build(|vm| list.push(&mut vm.heap, item))?;
        }
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let map = self.build(|vm| vm.heap.map(0))?;
        while let Some((key, value)) = entries.next_entry_seed(self, self)? {
            self.build(|vm| map.insert(&mut vm.heap, key, value))?;
        }
        Ok(map.into())
    }
}

pub(crate) fn stringify(vm: &mut Vm, value: Value, indent: usize) -> Outcome<String> {
    convert(vm, "Can't write this as JSON", |shared| {
        let (mut out, value) = (Output { shared, bytes: Vec::new() }, Writing { shared, value });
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

impl io::Write for Output<'_, '_> {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        step(self.shared, io::Error::other, |vm| {
            vm.heap.afford_text(self.bytes.len() + more.len())?;
            self.bytes.try_reserve(more.len()).map_err(|_| NoRoom::System)?;
            vm.spend(more.len())
        })?;
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Writing<'s, 'a> {
    shared: &'s Shared<'a>,
    value: Value,
}

/// JSON's keys are strings, so a number, a boolean or nil is written as its text.
struct Key<'s, 'a>(Writing<'s, 'a>);

impl Writing<'_, '_> {
    fn refuse<E: ser::Error>(self, what: &str) -> E {
        E::custom(format_args!(
            "JSON has no {what} for {}",
            self.shared.borrow().vm.describe(self.value)
        ))
    }

    fn container<S: Serializer>(self, out: S) -> Result<S::Ok, S::Error> {
        let inner = |value| Writing { value, ..self };
        if let Some(list) = self.value.as_list() {
            out.collect_seq(
                (0..list.len()).map(|index| inner(list.get(index).unwrap_or(Value::NIL))),
            )
        } else if let Some(map) = self.value.as_map() {
            out.collect_map(map.iter().map(|(key, value)| (Key(inner(key)), inner(value))))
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
            Kind::List | Kind::Map | Kind::Instance => {
                if !self.shared.borrow_mut().open.insert(value) {
                    return Err(ser::Error::custom("it contains itself"));
                }
                if self.shared.borrow().open.len() > DEEPEST {
                    return Err(ser::Error::custom(format_args!(
                        "it is nested more than {DEEPEST} deep"
                    )));
                }
                let written = deeper(|| self.container(out));
                self.shared.borrow_mut().open.remove(&value);
                written
            }
            _ => Err(self.refuse("form")),
        }
    }
}

impl Serialize for Key<'_, '_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0.value.kind() {
            Kind::ShortText | Kind::LongText => self.0.serialize(out),
            Kind::Number | Kind::Singleton => {
                let text = self.0.shared.borrow().vm.preview(self.0.value, 100);
                out.serialize_str(&text)
            }
            _ => Err(self.0.refuse("key")),
        }
    }
}
