//! What each operator does to operands that are already evaluated.

use super::library::member;
use super::value::{Run, Stop, Value, book_error, error};
use crate::tree::Token;

pub fn unary<'p>(operator: &Token, operand: Value<'p>) -> Run<'p> {
    match (operator.text.as_str(), &operand) {
        ("!", _) => Ok(Value::Bool(!operand.is_truthy())),
        ("-", Value::Number(value)) => Ok(Value::Number(-value)),
        ("-", _) => Err(book_error("E0301", operator, "Operand must be a number.")),
        _ => exactly(!bits(&operand, operator)?, operator),
    }
}

/// `at` is the operator as it is written, which may be `+=` for a `symbol` of `+`.
pub fn binary<'p>(left: Value<'p>, symbol: &str, right: Value<'p>, at: &Token) -> Run<'p> {
    use Value::{Bool, Number, Text};
    Ok(match (&left, symbol, &right) {
        (_, "==", _) => Bool(left == right),
        (_, "!=", _) => Bool(left != right),
        (Number(a), "+", Number(b)) => Number(a + b),
        (Number(a), "-", Number(b)) => Number(a - b),
        (Number(a), "*", Number(b)) => Number(a * b),
        (Number(a), "/", Number(b)) => Number(a / b),
        (Number(a), "%", Number(b)) => Number(a % b),
        // A square is correctly rounded, which the system's `pow` does not promise.
        (Number(a), "**", Number(2.0)) => Number(a * a),
        (Number(a), "**", Number(b)) => Number(a.powf(*b)),
        (Number(a), "<" | "<=" | ">" | ">=", Number(b)) => Bool(compare(a, symbol, b)),
        (Text(a), "<" | "<=" | ">" | ">=", Text(b)) => Bool(compare(a, symbol, b)),
        (Text(a), "+", Text(b)) => Value::text(&format!("{a}{b}"))?,
        (_, "&" | "|" | "^" | "<<" | ">>", _) => {
            let (a, b) = (bits(&left, at)?, bits(&right, at)?);
            let result = match symbol {
                "&" => a & b,
                "|" => a | b,
                "^" => a ^ b,
                _ if !(0..64).contains(&b) => return Err(error("E0301", at)),
                "<<" => a << b,
                _ => a >> b,
            };
            exactly(result, at)?
        }
        (_, "+", _) => {
            return Err(book_error("E0301", at, "Operands must be two numbers or two strings."));
        }
        _ => return Err(book_error("E0301", at, "Operands must be numbers.")),
    })
}

fn compare<T: PartialOrd>(a: T, symbol: &str, b: T) -> bool {
    match symbol {
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        _ => a >= b,
    }
}

fn bits<'p>(operand: &Value<'p>, at: &Token) -> Run<'p, i64> {
    match *operand {
        Value::Number(value) if value.fract() == 0.0 => i64::try_from(value as i128).ok(),
        _ => None,
    }
    .ok_or_else(|| error("E0301", at))
}

fn exactly<'p>(result: i64, at: &Token) -> Run<'p> {
    let is_exact = result as f64 as i128 == i128::from(result);
    if is_exact { Ok(Value::Number(result as f64)) } else { Err(error("E0301", at)) }
}

/// `is_call` only picks the message.
pub fn property<'p>(object: &Value<'p>, name: &'p Token, is_call: bool) -> Run<'p> {
    match (object, name.text.as_str()) {
        (Value::Instance(instance), text) => {
            let field = instance.fields.borrow().get(text).cloned();
            field.or_else(|| instance.class.bind(text, object.clone())).ok_or_else(|| no_such(name))
        }
        (Value::Error(failure), "message") => Value::text(&failure.message),
        (Value::Error(failure), "line") => Ok(Value::Number(failure.place.line as f64)),
        (Value::Error(_) | Value::Range(_), _) => Err(Stop::GiveUp),
        (Value::Text(_) | Value::List(_) | Value::Map(_) | Value::Math, text) => {
            member(object, text).ok_or_else(|| error("E0303", name))
        }
        _ if is_call => Err(book_error("E0306", name, "Only instances have methods.")),
        _ => Err(book_error("E0306", name, "Only instances have properties.")),
    }
}

pub fn no_such<'p>(property: &Token) -> Stop<'p> {
    book_error("E0303", property, &format!("Undefined property '{}'.", property.text))
}

pub fn set_property<'p>(object: &Value<'p>, name: &'p Token, value: Value<'p>) -> Run<'p, ()> {
    let Value::Instance(instance) = object else {
        return Err(book_error("E0306", name, "Only instances have fields."));
    };
    instance.fields.borrow_mut().insert(&name.text, value);
    Ok(())
}

pub fn item<'p>(object: &Value<'p>, index: &Value<'p>, at: &Token) -> Run<'p> {
    match object {
        Value::List(items) => {
            let items = items.borrow();
            Ok(items[position(index, items.len(), at)?].clone())
        }
        Value::Text(text) => {
            let characters: Vec<char> = text.chars().collect();
            Value::text(&characters[position(index, characters.len(), at)?].to_string())
        }
        Value::Map(entries) => {
            let entries = entries.borrow();
            let entry = entries.iter().find(|(key, _)| key == index);
            entry.map(|(_, value)| value.clone()).ok_or_else(|| error("E0310", at))
        }
        _ => Err(error("E0309", at)),
    }
}

pub fn set_item<'p>(
    object: &Value<'p>,
    index: Value<'p>,
    value: Value<'p>,
    at: &Token,
) -> Run<'p, ()> {
    match (object, &index) {
        (Value::List(items), _) => {
            let position = position(&index, items.borrow().len(), at)?;
            items.borrow_mut()[position] = value;
        }
        (Value::Map(_), Value::Number(key)) if key.is_nan() => return Err(error("E0309", at)),
        (Value::Map(entries), _) => {
            let mut entries = entries.borrow_mut();
            match entries.iter_mut().find(|(key, _)| *key == index) {
                Some(entry) => entry.1 = value,
                None if index == Value::Number(-0.0) => entries.push((Value::Number(0.0), value)),
                None => entries.push((index, value)),
            }
        }
        _ => return Err(error("E0309", at)),
    }
    Ok(())
}

fn position<'p>(index: &Value<'p>, length: usize, at: &Token) -> Run<'p, usize> {
    let length = length as f64;
    match *index {
        Value::Number(index) if index.fract() == 0.0 && (-length..length).contains(&index) => {
            Ok(index.rem_euclid(length) as usize)
        }
        _ => Err(error("E0309", at)),
    }
}
