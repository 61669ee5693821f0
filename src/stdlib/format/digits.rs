//! A number's digits, as a spec asks for them.

use std::fmt::Write;

use super::spec::{Align, Spec};
use crate::bytecode::write_number;

/// No number has a digit other than zero past this place.
const LAST_PLACE: usize = 1100;

/// Writes a number without its padding. Gives the length of its sign and prefix. For a bigint, the
/// number is the nearest, and `exact` has its digits in [`Spec::radix_of_integer`].
pub(super) fn write(
    out: &mut String,
    number: f64,
    exact: Option<&str>,
    spec: &Spec,
) -> Result<usize, &'static str> {
    let (radix, prefix) = spec.radix_and_prefix();
    let is_decimal = prefix.is_empty();
    match spec.kind {
        Some('s') => return Err("'s' needs a string"),
        _ if radix.is_some() && number.fract() != 0.0 && exact.is_none() => {
            return Err("its type needs a whole number, as 'math.round' gives");
        }
        _ if radix.is_some() && spec.precision.is_some() => {
            return Err("its type has no precision");
        }
        _ if is_decimal && spec.has_prefix && radix.is_none() => {
            return Err("'#' goes with x, o or b");
        }
        _ if !is_decimal && spec.grouping == Some(',') => {
            return Err("',' groups decimals; use '_'");
        }
        _ => {}
    }
    let field = out.len();
    let is_negative = number < 0.0 || number.is_sign_negative() && radix.is_none();
    out.push_str(if is_negative { "-" } else { spec.plus.unwrap_or("") });
    out.push_str(if spec.has_prefix { prefix } else { "" });
    let start = out.len();
    let magnitude = number.abs() * if spec.kind == Some('%') { 100.0 } else { 1.0 };
    let precision = spec.precision.unwrap_or(6);
    match (radix, spec.kind) {
        _ if let Some(digits) = exact => {
            out.push_str(digits.trim_start_matches('-'));
            if matches!(spec.kind, Some('f' | 'F')) && precision > 0 {
                out.extend(std::iter::once('.').chain(std::iter::repeat_n('0', precision)));
            }
        }
        _ if !magnitude.is_finite() => write_number(out, magnitude),
        (Some(radix), _) => integer(out, magnitude, radix),
        (_, Some('f' | 'F' | '%')) => fixed(out, magnitude, precision),
        (_, Some('e' | 'E')) => scientific(out, magnitude, precision),
        (_, None) if spec.precision.is_none() => write_number(out, magnitude),
        _ => significant(out, magnitude, precision.clamp(1, LAST_PLACE), spec.kind.is_none()),
    }
    if spec.kind == Some('%') {
        out.push('%');
    }
    if let Some(separator) = spec.grouping.filter(|_| magnitude.is_finite() || exact.is_some()) {
        let is_zero_padded = spec.fill() == '0' && spec.number_align() == Align::AfterSign;
        let width = if is_zero_padded { spec.width.saturating_sub(start - field) } else { 0 };
        let digits = out.split_off(start);
        group(out, &digits, separator, radix.unwrap_or(10), width);
    }
    if spec.kind.is_some_and(|kind| kind.is_ascii_uppercase()) {
        out[start..].make_ascii_uppercase();
    }
    Ok(start - field)
}

impl Spec {
    fn radix_and_prefix(&self) -> (Option<u32>, &'static str) {
        match self.kind {
            Some('d') => (Some(10), ""),
            Some('x') => (Some(16), "0x"),
            Some('X') => (Some(16), "0X"),
            Some('o') => (Some(8), "0o"),
            Some('b') => (Some(2), "0b"),
            _ => (None, ""),
        }
    }

    /// In what radix it shows every digit of an integer, unless it rounds.
    pub(super) fn radix_of_integer(&self) -> Option<u8> {
        let is_plain = matches!((self.kind, self.precision), (None, None) | (Some('f' | 'F'), _));
        self.radix_and_prefix().0.map(|radix| radix as u8).or(is_plain.then_some(10))
    }

    pub(super) fn number_align(&self) -> Align {
        self.align.unwrap_or(if self.pads_with_zeros { Align::AfterSign } else { Align::Right })
    }
}

fn integer(out: &mut String, mut magnitude: f64, radix: u32) {
    if radix == 10 {
        return fixed(out, magnitude, 0);
    }
    // Dividing by a power of two is exact.
    let mut zeros = 0;
    while magnitude >= 2f64.powi(63) {
        (magnitude, zeros) = (magnitude / f64::from(radix), zeros + 1);
    }
    let leading = magnitude as u64;
    _ = match radix {
        16 => write!(out, "{leading:x}"),
        8 => write!(out, "{leading:o}"),
        _ => write!(out, "{leading:b}"),
    };
    out.extend(std::iter::repeat_n('0', zeros));
}

fn fixed(out: &mut String, magnitude: f64, places: usize) {
    let Some(scaled) = scaled_exactly(magnitude, places) else {
        _ = write!(out, "{magnitude:.*}", places.min(LAST_PLACE));
        return out.extend(std::iter::repeat_n('0', places.saturating_sub(LAST_PLACE)));
    };
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(scaled);
    out.extend(std::iter::repeat_n('0', (places + 1).saturating_sub(digits.len())));
    out.push_str(digits);
    if places > 0 {
        out.insert(out.len() - places, '.');
    }
}

/// `magnitude * 10 ** places`, with a half rounded to even, where integers can work that out.
/// They are several times faster than the standard library.
fn scaled_exactly(magnitude: f64, places: usize) -> Option<u64> {
    let bits = magnitude.to_bits();
    let shift = 1075_u64.checked_sub(bits >> 52).filter(|shift| (1..128).contains(shift))?;
    let mantissa = bits & ((1 << 52) - 1) | 1 << 52;
    let product = u128::from(mantissa) * u128::from(10_u64.checked_pow(places as u32)?);
    let is_odd = (product >> shift) & 1;
    u64::try_from((product + (1 << (shift - 1)) - 1 + is_odd) >> shift).ok()
}

/// The digits, with one before the point, and the power of ten.
fn mantissa_and_exponent(magnitude: f64, places: usize) -> (String, i32) {
    let text = format!("{magnitude:.*e}", places.min(LAST_PLACE));
    let (mantissa, exponent) = text.split_once('e').expect("the format has an exponent");
    let zeros = "0".repeat(places.saturating_sub(LAST_PLACE));
    (mantissa.to_owned() + &zeros, exponent.parse().expect("an exponent is an integer"))
}

fn scientific(out: &mut String, magnitude: f64, places: usize) {
    let (mantissa, exponent) = mantissa_and_exponent(magnitude, places);
    _ = write!(out, "{mantissa}e{exponent:+03}");
}

/// That many significant digits, in the shorter notation, without zeros at the end.
fn significant(out: &mut String, magnitude: f64, digits: usize, keeps_point: bool) {
    fn trimmed(text: &str) -> &str {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
    }
    let (mantissa, exponent) = mantissa_and_exponent(magnitude, digits - 1);
    if !(-4..digits as i32 - i32::from(keeps_point)).contains(&exponent) {
        _ = write!(out, "{}e{exponent:+03}", trimmed(&mantissa));
        return;
    }
    let text = format!("{magnitude:.*}", (digits as i32 - 1 - exponent) as usize);
    out.push_str(trimmed(&text));
    if keeps_point && !trimmed(&text).contains('.') {
        out.push_str(".0");
    }
}

/// Writes `text` with its whole part in groups, after enough zeros, also in groups, to fill `width`.
fn group(out: &mut String, text: &str, separator: char, radix: u32, width: usize) {
    let size = if radix == 10 { 3 } else { 4 };
    let (whole, rest) =
        text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()));
    let room = width.saturating_sub(rest.len());
    let count = whole.len().max(room - room.saturating_sub(1) / (size + 1));
    let digits = std::iter::repeat_n('0', count - whole.len()).chain(whole.chars());
    for (index, digit) in digits.enumerate() {
        if index > 0 && (count - index) % size == 0 {
            out.push(separator);
        }
        out.push(digit);
    }
    out.push_str(rest);
}
