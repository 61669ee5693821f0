//! The part of the standard library that generated programs use.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::Evaluator;
use super::value::{Run, Stop, Value, error, shared};
use crate::tree::Token;

/// Each native's receiver (nil for a global function), name and number of arguments.
const NATIVES: &[(&str, &str, RangeInclusive<usize>)] = &[
    ("nil", "str", 1..=1),
    ("nil", "type", 1..=1),
    ("nil", "range", 1..=3),
    ("nil", "tuple", 0..=255),
    ("nil", "ord", 1..=1),
    ("module", "min", 1..=255),
    ("module", "max", 1..=255),
    ("module", "ceil", 1..=1),
    ("module", "abs", 1..=1),
    ("module", "floor", 1..=1),
    ("module", "sqrt", 1..=1),
    ("string", "slice", 1..=2),
    ("string", "isDigit", 0..=0),
    ("string", "isAlpha", 0..=0),
    ("string", "isSpace", 0..=0),
    ("string", "upper", 0..=0),
    ("string", "contains", 1..=1),
    ("string", "startsWith", 1..=1),
    ("string", "endsWith", 1..=1),
    ("string", "indexOf", 1..=1),
    ("list", "slice", 1..=2),
    ("tuple", "slice", 1..=2),
    ("list", "push", 1..=1),
    ("list", "pop", 0..=0),
    ("sequence", "map", 1..=1),
    ("sequence", "filter", 1..=1),
    ("sequence", "any", 1..=1),
    ("sequence", "all", 1..=1),
    ("sequence", "find", 1..=1),
    ("sequence", "count", 1..=1),
    ("sequence", "reduce", 1..=2),
    ("sequence", "sum", 0..=0),
    ("generator", "next", 0..=1),
    ("generator", "close", 0..=0),
    ("map", "has", 1..=1),
    ("map", "get", 1..=2),
    ("map", "remove", 1..=1),
    ("map", "values", 0..=0),
    ("map", "copy", 0..=0),
];

pub fn globals<'p>() -> impl Iterator<Item = (&'p str, Value<'p>)> {
    let function = |&(_, name, _): &(_, &'p str, _)| Some((name, member(&Value::Nil, name)?));
    NATIVES.iter().filter_map(function).chain([("math", Value::Math)])
}

fn arity(type_name: &str, name: &str) -> Option<&'static RangeInclusive<usize>> {
    let is_sequence = matches!(type_name, "list" | "tuple" | "range" | "generator");
    let suits = |receiver| receiver == type_name || (receiver == "sequence" && is_sequence);
    NATIVES.iter().find(|native| native.1 == name && suits(native.0)).map(|native| &native.2)
}

pub fn member<'p>(receiver: &Value<'p>, name: &'p str) -> Option<Value<'p>> {
    let length = match (receiver, name) {
        (Value::Text(text), "length") => text.chars().count(),
        (Value::List(items), "length") => items.borrow().len(),
        (Value::Tuple(items), "length") => items.len(),
        (Value::Map(entries), "length") => entries.borrow().len(),
        _ => {
            return arity(receiver.type_name(), name)
                .map(|_| Value::Native(Rc::new((name, receiver.clone()))));
        }
    };
    Some(Value::Number(length as f64))
}

impl<'p> Evaluator<'p> {
    pub(super) fn call_native(
        self: &Rc<Self>,
        receiver: &Value<'p>,
        name: &str,
        arguments: &[Value<'p>],
        at: &Token,
    ) -> Run<'p> {
        use Value::{Bool, Class, Closure, Generator, List, Map, Native, Nil, Number, Text};
        if !arity(receiver.type_name(), name).is_some_and(|arity| arity.contains(&arguments.len()))
        {
            return Err(error("E0305", at));
        }
        Ok(match (receiver, name, arguments) {
            (_, "str", [value]) => Value::text(&self.show(value)?)?,
            (_, "type", [value]) => Value::text(value.type_name())?,
            (_, "tuple", items) => tuple(items)?,
            (_, "ord", [Text(text)]) if let Ok(only) = text.parse::<char>() => {
                Number(u32::from(only).into())
            }
            (_, "range", &[Number(to)]) => range([0.0, to, 1.0])?,
            (_, "range", &[Number(from), Number(to)]) => range([from, to, 1.0])?,
            (_, "range", &[Number(from), Number(to), Number(step)]) if step != 0.0 => {
                range([from, to, step])?
            }
            (_, "abs", [Number(value)]) => Number(value.abs()),
            (_, "floor", [Number(value)]) => Number(value.floor()),
            (_, "sqrt", [Number(value)]) => Number(value.sqrt()),
            (_, "ceil", [Number(value)]) => Number(value.ceil()),
            (_, "min" | "max", _) => extreme(name, arguments).ok_or_else(|| error("E0311", at))?,
            (Text(text), "isDigit", []) => Bool(consists_of(text, |it| it.is_ascii_digit())),
            (Text(text), "isAlpha", []) => Bool(consists_of(text, char::is_alphabetic)),
            (Text(text), "isSpace", []) => Bool(consists_of(text, char::is_whitespace)),
            (Text(text), "upper", []) => Value::text(&text.to_uppercase())?,
            (Text(text), "contains", [Text(part)]) => Bool(text.contains(&**part)),
            (Text(text), "startsWith", [Text(part)]) => Bool(text.starts_with(&**part)),
            (Text(text), "endsWith", [Text(part)]) => Bool(text.ends_with(&**part)),
            (Text(text), "indexOf", [Text(part)]) => {
                Number(text.find(&**part).map_or(-1.0, |byte| text[..byte].chars().count() as f64))
            }
            (Text(text), "slice", [Number(from), Number(to)]) => {
                let characters: Vec<char> = text.chars().collect();
                Value::text(&String::from_iter(slice(&characters, *from, *to)))?
            }
            (List(items), "slice", [Number(from), Number(to)]) => {
                Value::list(slice(&items.borrow(), *from, *to).to_vec())
            }
            (Value::Tuple(items), "slice", [Number(from), Number(to)]) => {
                tuple(slice(items, *from, *to))?
            }
            (List(items), "push", [item]) => {
                items.borrow_mut().push(item.clone());
                Nil
            }
            (List(items), "pop", []) => items.borrow_mut().pop().ok_or(error("E0309", at))?,
            (_, "sum", []) => {
                let (mut items, mut total) = (self.items(receiver, false, at)?, 0.0);
                while let Some((_, item)) = self.next_item(&mut items)? {
                    let Number(item) = item else { return Err(error("E0311", at)) };
                    total += item;
                }
                Number(total)
            }
            (_, _, [function @ (Closure(_) | Class(_) | Native(_)), start @ ..])
                if arity("sequence", name).is_some() =>
            {
                self.call_back(receiver, name, function, start.first().cloned(), at)?
            }
            (Generator(generator), "close", []) => self.close(generator).and(Ok(Nil))?,
            (Generator(generator), "next", sent) => {
                self.resume(generator, Ok(sent.first().cloned().unwrap_or(Nil)))?.unwrap_or(Nil)
            }
            (Map(entries), "copy", []) => Map(shared(entries.borrow().clone())),
            (Map(entries), "values", []) => {
                Value::list(entries.borrow().iter().map(|(_, value)| value.clone()))
            }
            (Map(entries), _, [wanted, rest @ ..]) => {
                let mut entries = entries.borrow_mut();
                match (name, entries.iter().position(|(key, _)| key == wanted)) {
                    ("has", position) => Bool(position.is_some()),
                    ("get", Some(position)) => entries[position].1.clone(),
                    (_, Some(position)) => entries.remove(position).1,
                    (_, None) => rest.first().cloned().unwrap_or(Nil),
                }
            }
            _ => return Err(error("E0311", at)),
        })
    }

    /// Runs a method of sequences that calls `function` for each item. Only `reduce` has a `total`.
    fn call_back(
        self: &Rc<Self>,
        sequence: &Value<'p>,
        name: &str,
        function: &Value<'p>,
        mut total: Option<Value<'p>>,
        at: &Token,
    ) -> Run<'p> {
        // Whether a generator that is left early is closed is left open.
        if let Value::Generator(_) = sequence {
            return Err(Stop::GiveUp);
        }
        let (mut items, mut kept) = (self.items(sequence, false, at)?, Vec::new());
        while let Some((_, item)) = self.next_item(&mut items)? {
            if name == "reduce" && total.is_none() {
                total = Some(item);
                continue;
            }
            let result = self.call(function, total.iter().chain([&item]).cloned().collect(), at)?;
            match (name, result.is_truthy()) {
                ("map", _) => kept.push(result),
                ("reduce", _) => total = Some(result),
                ("filter" | "count", true) => kept.push(item),
                ("find", true) => return Ok(item),
                ("any", answer @ true) | ("all", answer @ false) => return Ok(Value::Bool(answer)),
                _ => {}
            }
        }
        Ok(match name {
            "reduce" => total.ok_or_else(|| error("E0311", at))?,
            "count" => Value::Number(kept.len() as f64),
            "find" => Value::Nil,
            "any" | "all" => Value::Bool(name == "all"),
            _ => Value::list(kept),
        })
    }
}

/// A tuple keeps `-0` as `0`. Whether two with a NaN in them are equal is left open.
fn tuple<'p>(items: &[Value<'p>]) -> Run<'p> {
    let plain = |item: &Value<'p>| match *item {
        Value::Number(value) if value.is_nan() => Err(Stop::GiveUp),
        Value::Number(value) => Ok(Value::Number(value + 0.0)),
        _ => Ok(item.clone()),
    };
    items.iter().map(plain).collect::<Run<_>>().map(Value::Tuple)
}

/// `math.min` or `math.max`, if all the arguments are numbers. For these, `-0` is less than `0`.
fn extreme<'p>(name: &str, arguments: &[Value<'p>]) -> Option<Value<'p>> {
    let number = |it: &Value| if let Value::Number(value) = *it { Some(value) } else { None };
    let mut numbers = arguments.iter().map(number).collect::<Option<Vec<_>>>()?;
    numbers.sort_by(f64::total_cmp);
    let best = if name == "min" { numbers.first() } else { numbers.last() };
    numbers.iter().find(|it| it.is_nan()).or(best).copied().map(Value::Number)
}

fn consists_of(text: &str, is_wanted: fn(char) -> bool) -> bool {
    !text.is_empty() && text.chars().all(is_wanted)
}

/// In quarters, stepping is exact, so it does not matter whether a range adds or multiplies.
fn range<'p>(bounds: [f64; 3]) -> Run<'p> {
    let is_exact = bounds.iter().all(|bound| (bound * 4.0).fract() == 0.0 && bound.abs() < 1e9);
    if is_exact { Ok(Value::Range(Rc::new(bounds))) } else { Err(Stop::GiveUp) }
}

fn slice<T>(items: &[T], from: f64, to: f64) -> &[T] {
    let length = items.len() as f64;
    let clamp = |index: f64| if index < 0.0 { index + length } else { index }.clamp(0.0, length);
    items.get(clamp(from) as usize..clamp(to) as usize).unwrap_or_default()
}
