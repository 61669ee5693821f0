//! What each operator does to operands that are already evaluated.

use std::rc::Rc;

use super::Evaluator;
use super::value::{Run, Stop, Value, book_error, entry, error};
use crate::tree::Token;

impl<'p> Evaluator<'p> {
    pub(super) fn unary(self: &Rc<Self>, operator: &Token, operand: Value<'p>) -> Run<'p> {
        let Value::Instance(_) = operand else { return unary(operator, operand) };
        let name = format!("operator {}", operator.text);
        self.hook(&operand, &name, [])?.map_or_else(|| unary(operator, operand), Ok)
    }

    /// `at` is the operator as it is written, which may be `+=` for a `symbol` of `+`.
    pub(super) fn binary(
        self: &Rc<Self>,
        left: Value<'p>,
        symbol: &str,
        right: Value<'p>,
        at: &Token,
    ) -> Run<'p> {
        let Value::Instance(_) = left else { return binary(left, symbol, right, at) };
        let ask = |a: &Value<'p>, name, b: &Value<'p>, wanted: bool| {
            let answer = self.hook(a, name, [b.clone()])?;
            Ok(answer.map(|answer| Value::Bool(answer.is_truthy() == wanted)))
        };
        let hooked = match symbol {
            "==" | "!=" => ask(&left, "operator ==", &right, symbol == "==")?,
            "<" | ">=" => ask(&left, "operator <", &right, symbol == "<")?,
            ">" | "<=" => ask(&right, "operator <", &left, symbol == ">")?,
            // Generated classes have only the `-` with no parameter.
            "-" => None,
            _ => self.hook(&left, &format!("operator {symbol}"), [right.clone()])?,
        };
        hooked.map_or_else(|| binary(left, symbol, right, at), Ok)
    }
}

fn unary<'p>(operator: &Token, operand: Value<'p>) -> Run<'p> {
    match (operator.text.as_str(), &operand) {
        ("!", _) => Ok(Value::Bool(!operand.is_truthy())),
        ("-", Value::Number(value)) => Ok(Value::Number(-value)),
        ("-", _) => Err(book_error("E0301", operator, "Operand must be a number.")),
        _ => exactly(!bits(&operand, operator)?, operator),
    }
}

fn binary<'p>(left: Value<'p>, symbol: &str, right: Value<'p>, at: &Token) -> Run<'p> {
    use Value::{Bool, Instance, List, Map, Number, Range, Text, Tuple};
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
        (List(a), "+", List(b)) => Value::list([&a.borrow()[..], &b.borrow()[..]].concat()),
        (_, "is", _) => Bool(left.is_instance_of(&right)?),
        (_, "in", Map(map)) => Bool(entry(map, &left).is_some()),
        (Text(part), "in", Text(text)) => Bool(text.contains(&**part)),
        (Number(_) | Text(_) | Tuple(_), "in", _)
            if let Some(items) = right.to_items()
                && !items.iter().any(|it| matches!(it, Instance(_))) =>
        {
            Bool(items.contains(&left))
        }
        (_, "in", Text(_) | Number(_) | Bool(_) | Value::Nil) => return Err(error("E0301", at)),
        (Tuple(_), "<" | "<=" | ">" | ">=", Tuple(_)) => return Err(Stop::GiveUp),
        (Number(n), "in", Range(range)) if n.fract() == 0.0 => {
            let [from, to, step] = **range;
            Bool((n - from) * step >= 0.0 && (to - n) * step > 0.0 && (n - from) % step == 0.0)
        }
        // Which operand's `<` is asked, if they are not alike, is left open.
        (_, "in", _) | (Instance(_), ">" | "<=", _) | (_, ">" | "<=", Instance(_)) => {
            return Err(Stop::GiveUp);
        }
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

pub fn item<'p>(object: &Value<'p>, index: &Value<'p>, at: &Token) -> Run<'p> {
    match object {
        Value::List(items) => {
            let items = items.borrow();
            Ok(items[position(index, items.len(), at)?].clone())
        }
        Value::Tuple(items) => Ok(items[position(index, items.len(), at)?].clone()),
        Value::Text(text) => {
            let characters: Vec<char> = text.chars().collect();
            Value::text(&characters[position(index, characters.len(), at)?].to_string())
        }
        Value::Map(map) => entry(map, index).ok_or_else(|| error("E0310", at)),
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
