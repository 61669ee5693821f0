//! The part of the standard library that generated programs use.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::Evaluator;
use super::value::{Run, Stop, Value, error};
use crate::tree::Token;

/// Each native's receiver (nil for a global function), name and number of arguments.
const NATIVES: &[(&str, &str, RangeInclusive<usize>)] = &[
    ("nil", "str", 1..=1),
    ("nil", "type", 1..=1),
    ("nil", "range", 2..=3),
    ("module", "abs", 1..=1),
    ("module", "floor", 1..=1),
    ("module", "sqrt", 1..=1),
    ("string", "slice", 1..=2),
    ("list", "slice", 1..=2),
    ("list", "push", 1..=1),
    ("list", "pop", 0..=0),
    ("list", "map", 1..=1),
    ("list", "filter", 1..=1),
    ("list", "reduce", 2..=2),
    ("generator", "next", 0..=1),
    ("generator", "close", 0..=0),
    ("map", "has", 1..=1),
    ("map", "get", 1..=2),
    ("map", "remove", 1..=1),
    ("map", "values", 0..=0),
];

pub fn globals<'p>() -> impl Iterator<Item = (&'p str, Value<'p>)> {
    let function = |&(_, name, _): &(_, &'p str, _)| Some((name, member(&Value::Nil, name)?));
    NATIVES.iter().filter_map(function).chain([("math", Value::Math)])
}

fn arity(receiver: &Value, name: &str) -> Option<&'static RangeInclusive<usize>> {
    let native = NATIVES.iter().find(|native| (native.0, native.1) == (receiver.type_name(), name));
    native.map(|native| &native.2)
}

pub fn member<'p>(receiver: &Value<'p>, name: &'p str) -> Option<Value<'p>> {
    let length = match (receiver, name) {
        (Value::Text(text), "length") => text.chars().count(),
        (Value::List(items), "length") => items.borrow().len(),
        (Value::Map(entries), "length") => entries.borrow().len(),
        _ => {
            return arity(receiver, name).map(|_| Value::Native(Rc::new((name, receiver.clone()))));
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
        if !arity(receiver, name).is_some_and(|arity| arity.contains(&arguments.len())) {
            return Err(error("E0305", at));
        }
        Ok(match (receiver, name, arguments) {
            (_, "str", [value]) => Value::text(&self.show(value)?)?,
            (_, "type", [value]) => Value::text(value.type_name())?,
            (_, "range", &[Number(from), Number(to)]) => range([from, to, 1.0])?,
            (_, "range", &[Number(from), Number(to), Number(step)]) if step != 0.0 => {
                range([from, to, step])?
            }
            (_, "abs", [Number(value)]) => Number(value.abs()),
            (_, "floor", [Number(value)]) => Number(value.floor()),
            (_, "sqrt", [Number(value)]) => Number(value.sqrt()),
            (Text(text), "slice", [Number(from), Number(to)]) => {
                let characters: Vec<char> = text.chars().collect();
                Value::text(&String::from_iter(slice(&characters, *from, *to)))?
            }
            (List(items), "slice", [Number(from), Number(to)]) => {
                Value::list(slice(&items.borrow(), *from, *to).to_vec())
            }
            (List(items), "push", [item]) => {
                items.borrow_mut().push(item.clone());
                Nil
            }
            (List(items), "pop", []) => items.borrow_mut().pop().ok_or(error("E0309", at))?,
            (List(_), _, [function @ (Closure(_) | Class(_) | Native(_)), rest @ ..]) => {
                let (mut results, mut total) = (Vec::new(), rest.first().cloned());
                let mut items = self.items(receiver, false, at)?;
                while let Some((_, item)) = self.next_item(&mut items)? {
                    let arguments = total.iter().chain([&item]).cloned().collect();
                    let result = self.call(function, arguments, at)?;
                    match name {
                        "map" => results.push(result),
                        "filter" => results.extend(result.is_truthy().then_some(item)),
                        _ => total = Some(result),
                    }
                }
                total.unwrap_or(Value::list(results))
            }
            (Generator(generator), "close", []) => self.close(generator).and(Ok(Nil))?,
            (Generator(generator), _, sent) => {
                self.resume(generator, Ok(sent.first().cloned().unwrap_or(Nil)))?.unwrap_or(Nil)
            }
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
