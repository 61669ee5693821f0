//! The number or the bigint that a text spells, and the value of an integer from outside.

use crate::bytecode::write_number;
use crate::heap::Value;
use crate::vm::{Args, Outcome, Vm};

/// A number, if that is the integer exactly and prints as its digits. Otherwise, a bigint.
#[inline]
pub(crate) fn from_integer(vm: &mut Vm, integer: i128) -> Outcome<Value> {
    match integer.unsigned_abs() <= 1 << 53 {
        true => Ok(Value::number(integer as i64 as f64)),
        false => from_digits(vm, itoa::Buffer::new().format(integer)),
    }
}

/// [`from_integer`], for decimal digits that may have a minus sign.
pub(crate) fn from_digits(vm: &mut Vm, digits: &str) -> Outcome<Value> {
    let (nearest, mut printed) = (digits.parse().unwrap_or(f64::NAN), String::new());
    write_number(&mut printed, nearest);
    if printed == digits && (nearest as i128).to_string() == digits {
        return Ok(Value::number(nearest));
    }
    Ok(vm.parse_bigint(digits, 10)?.expect("the caller has checked the digits"))
}

/// The global `bigint`.
pub(super) fn bigint(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let Some(text) = args.get(0).as_text() else {
        let made = vm.widen(args.get(0))?;
        return made.ok_or_else(|| args.refuse(vm, 0, "a whole number, or a string of its digits"));
    };
    vm.spend(text.len())?;
    let made = match integer_literal(text.trim()) {
        Some((sign, digits, radix)) => vm.parse_bigint(&[sign, digits].concat(), radix)?,
        None => None,
    };
    made.ok_or_else(|| {
        args.refuse(vm, 0, "the digits of a whole number, such as \"-12\" or \"0xff\"")
    })
}

/// The sign, the digits and the radix, if the text is a whole number.
fn integer_literal(text: &str) -> Option<(&str, &str, u32)> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (digits, radix) = digits_and_radix(unsigned)?;
    let sign = &text[..text.len() - unsigned.len()];
    digits.chars().all(|c| c.is_digit(radix) || c == '_').then_some((sign, digits, radix))
}

/// What follows any `0x`, if it has underscores only between digits.
fn digits_and_radix(unsigned: &str) -> Option<(&str, u32)> {
    let hex = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X"));
    let (digits, radix) = hex.map_or((unsigned, 10), |digits| (digits, 16));
    let is_digit = |c: char| c.is_digit(radix);
    let is_between_digits =
        |(at, _)| digits[..at].ends_with(is_digit) && digits[at + 1..].starts_with(is_digit);
    (!digits.is_empty() && digits.match_indices('_').all(is_between_digits))
        .then_some((digits, radix))
}

/// A literal with an optional sign, or a decimal as other programs write them: `.5`, `5.`.
pub(super) fn parse_number(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    // The standard parser also takes `inf` and `nan`.
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    if let Ok(decimal) = text.parse() {
        return Some(decimal);
    }
    let magnitude = match integer_literal(text) {
        Some((_, digits, 16)) => hexadecimal(digits),
        _ => digits_and_radix(unsigned).filter(|it| it.1 == 10)?.0.replace('_', "").parse().ok()?,
    };
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

/// The number nearest to hexadecimal digits, however many they are. It skips underscores.
fn hexadecimal(digits: &str) -> f64 {
    let (mut leading, mut scale) = (0_u64, 1.0);
    for digit in digits.chars().filter_map(|digit| digit.to_digit(16)) {
        if leading >> 60 == 0 {
            leading = leading << 4 | u64::from(digit);
        } else {
            // The last bit is below those that a number keeps, so it serves to break a tie.
            leading |= u64::from(digit != 0);
            scale *= 16.0;
        }
    }
    leading as f64 * scale
}
