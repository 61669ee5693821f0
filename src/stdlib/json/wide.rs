//! Integers of more than 64 bits, which serde_json would round. Each is disguised as a string of the
//! same length, so that the reader passes it through and the places of errors stay right.

use std::ops::Range;

use crate::vm::{Outcome, Vm};

/// Any integer with fewer digits fits in 64 bits.
const FEWEST_DIGITS: usize = 19;

pub(super) struct WideIntegers<'a> {
    original: &'a str,
    disguised: String,
    /// In order.
    places: Vec<Range<usize>>,
}

impl<'a> WideIntegers<'a> {
    pub fn of(vm: &Vm, original: &'a str) -> Outcome<WideIntegers<'a>> {
        let bytes = original.as_bytes();
        let places = if has_many_digits(bytes) { places(original) } else { Vec::new() };
        let mut disguised = String::new();
        if !places.is_empty() {
            vm.heap.afford(original.len())?;
            disguised.push_str(original);
        }
        for end in places.iter().flat_map(|place| [place.start, place.end - 1]) {
            disguised.replace_range(end..=end, "\"");
        }
        Ok(WideIntegers { original, disguised, places })
    }

    /// The text to read, if it has any.
    pub fn disguised(&self) -> Option<&str> {
        Some(&*self.disguised).filter(|_| !self.places.is_empty())
    }

    /// The integer that a string from that text stands for.
    #[inline]
    pub fn digits_behind(&self, string: &str) -> Option<&'a str> {
        let inside = string.as_ptr().addr().checked_sub(self.disguised()?.as_ptr().addr())?;
        let found = self.places.binary_search_by_key(&inside, |place| place.start + 1).ok()?;
        Some(&self.original[self.places[found].clone()])
    }
}

/// A quick test, which most texts fail. A long run of digits fills one of these pieces.
fn has_many_digits(text: &[u8]) -> bool {
    text.chunks_exact(FEWEST_DIGITS.div_ceil(2)).any(|piece| piece.iter().all(u8::is_ascii_digit))
}

fn places(text: &str) -> Vec<Range<usize>> {
    let (bytes, mut at, mut places) = (text.as_bytes(), 0, Vec::new());
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        if byte == b'"' {
            while let Some(skipped) =
                bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest))
            {
                at += skipped + 1;
                if bytes[at - 1] == b'"' {
                    break;
                }
                at += 1;
            }
        } else if byte == b'-' || byte.is_ascii_digit() {
            at += bytes[at..]
                .iter()
                .take_while(|it| it.is_ascii_digit() || b".eE+-".contains(it))
                .count();
            // As a key, the string would be valid where the number is not.
            if is_wide(&text[start..at]) && !text[at..].trim_start().starts_with(':') {
                places.push(start..at);
            }
        }
    }
    places
}

fn is_wide(number: &str) -> bool {
    let digits = number.strip_prefix('-').unwrap_or(number);
    digits.len() >= FEWEST_DIGITS
        && !digits.starts_with('0')
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && number.parse::<i64>().is_err()
        && number.parse::<u64>().is_err()
}
