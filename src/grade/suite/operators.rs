//! A test of every pair of operators, with operands that tell the two ways to group them apart.

use std::fmt::Write;

/// From the loosest to the tightest. All of them group to the left.
const LEVELS: [&[&str]; 6] =
    [&["or"], &["and"], &["==", "!="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "/"]];

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Number(f64),
    Bool(bool),
    Nil,
}

/// A value, or the message of a runtime error.
type Outcome = Result<Value, &'static str>;

/// The topic, as the suite's files would have it.
pub(super) fn topic() -> String {
    let operators =
        (0..).zip(LEVELS).flat_map(|(level, all)| all.iter().map(move |&it| (it, level)));
    let mut text = String::from("\n# Precedence\n");
    for (first, first_level) in [("-", UNARY), ("!", UNARY)].into_iter().chain(operators.clone()) {
        let is_unary = first_level == UNARY;
        let sections = if first_level < 2 { "9.3 23.2" } else { "6.1 17.6" };
        let sort = if is_unary { "unary " } else { "" };
        let _ = writeln!(text, "## expressions {sections} {sort}'{first}' before each operator");
        text +=
            "An operator has the wrong precedence, or groups to the right instead of the left.\n";
        for (second, second_level) in operators.clone() {
            let candidates = operands().map(|[a, b, c]| {
                let start =
                    if is_unary { first.to_owned() } else { format!("{} {first} ", shown(a)) };
                let apply_first =
                    |b| if is_unary { unary(first, b) } else { binary(Ok(a), first, b) };
                let to_left = binary(apply_first(Ok(b)), second, Ok(c));
                let to_right = apply_first(binary(Ok(b), second, Ok(c)));
                let right = if first_level >= second_level { to_left } else { to_right };
                let merit = (to_left != to_right, right.is_ok());
                (merit, format!("{start}{} {second} {}", shown(b), shown(c)), right)
            });
            let best = candidates.min_by_key(|(merit, ..)| std::cmp::Reverse(*merit));
            let _ = match best.expect("there are operands") {
                (_, code, Ok(value)) => writeln!(text, "{code} // expect: {}", shown(value)),
                (_, code, Err(error)) => writeln!(text, "{code} // expect runtime error: {error}"),
            };
        }
    }
    text
}

const UNARY: usize = LEVELS.len();

/// Numbers come first, since the first chapters have nothing else.
fn operands() -> impl Iterator<Item = [Value; 3]> {
    let choices =
        |number| [Value::Number(number), Value::Bool(true), Value::Bool(false), Value::Nil];
    (0..64).map(move |at| [choices(12.0)[at / 16], choices(4.0)[at / 4 % 4], choices(2.0)[at % 4]])
}

fn shown(value: Value) -> String {
    match value {
        Value::Number(number) => number.to_string(),
        Value::Bool(truth) => truth.to_string(),
        Value::Nil => "nil".to_owned(),
    }
}

fn is_truthy(value: Value) -> bool {
    !matches!(value, Value::Nil | Value::Bool(false))
}

fn unary(operator: &str, operand: Outcome) -> Outcome {
    match (operator, operand?) {
        ("!", value) => Ok(Value::Bool(!is_truthy(value))),
        (_, Value::Number(number)) => Ok(Value::Number(-number)),
        _ => Err("Operand must be a number."),
    }
}

fn binary(left: Outcome, operator: &str, right: Outcome) -> Outcome {
    use Value::{Bool, Number};
    if matches!(operator, "and" | "or") {
        return if is_truthy(left?) == (operator == "or") { left } else { right };
    }
    Ok(match (left?, operator, right?) {
        (a, "==", b) => Bool(a == b),
        (a, "!=", b) => Bool(a != b),
        (Number(a), "<", Number(b)) => Bool(a < b),
        (Number(a), "<=", Number(b)) => Bool(a <= b),
        (Number(a), ">", Number(b)) => Bool(a > b),
        (Number(a), ">=", Number(b)) => Bool(a >= b),
        (Number(a), "+", Number(b)) => Number(a + b),
        (Number(a), "-", Number(b)) => Number(a - b),
        (Number(a), "*", Number(b)) => Number(a * b),
        (Number(a), "/", Number(b)) => Number(a / b),
        (_, "+", _) => return Err("Operands must be two numbers or two strings."),
        _ => return Err("Operands must be numbers."),
    })
}
