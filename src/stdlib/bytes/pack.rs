//! Numbers to and from binary fields, in the formats of Python's `struct`.

use super::{append, new, this};
use crate::diagnostic::counted;
use crate::heap::Value;
use crate::stdlib::argument::{shortened, unusable};
use crate::stdlib::number::from_integer;
use crate::vm::{Args, Outcome, Vm};

struct Format {
    is_big_endian: bool,
    /// Each letter, and how many times it stands.
    fields: Vec<(char, usize)>,
}

fn size(letter: char) -> Option<usize> {
    match letter {
        'x' | 'b' | 'B' => Some(1),
        'h' | 'H' => Some(2),
        'i' | 'I' | 'f' => Some(4),
        'q' | 'Q' | 'd' => Some(8),
        _ => None,
    }
}

impl Format {
    fn of(vm: &mut Vm, args: &Args) -> Outcome<Format> {
        let text = args.scanned_text(vm, 0)?;
        let refuse = |cause: &str| {
            unusable(format!("The format '{}' is wrong: {cause}.", shortened(&text, 40)))
        };
        let mut rest = (text.strip_prefix(['<', '>']))
            .ok_or_else(|| refuse("start it with '<' for little-endian or '>' for big-endian"))?
            .trim();
        let mut fields = Vec::new();
        while !rest.is_empty() {
            let after = rest.trim_start_matches(|it: char| it.is_ascii_digit());
            let count = match &rest[..rest.len() - after.len()] {
                "" => 1,
                digits => {
                    digits.parse::<u32>().map_err(|_| refuse("a count is too large"))? as usize
                }
            };
            let letter = after.chars().next().filter(|&it| size(it).is_some()).ok_or_else(|| {
                refuse("a field is one of b B h H i I q Q f d x, after any count; for text, use 'slice' and 'decode'")
            })?;
            fields.push((letter, count));
            rest = after[1..].trim_start();
        }
        Ok(Format { is_big_endian: text.starts_with('>'), fields })
    }

    /// The letter and the size of each field.
    fn each(&self) -> impl Iterator<Item = (char, usize)> {
        let fields =
            self.fields.iter().flat_map(|&(letter, count)| std::iter::repeat_n(letter, count));
        fields.filter_map(|letter| Some((letter, size(letter)?)))
    }

    /// The sum of `weight` over the fields.
    fn total(&self, weight: impl Fn(char) -> usize) -> usize {
        self.fields.iter().fold(0, |sum, &(letter, count)| {
            count.saturating_mul(weight(letter)).saturating_add(sum)
        })
    }
}

pub(super) fn pack(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (format, values, mut bytes) = (Format::of(vm, args)?, args.all(vm), Vec::new());
    let (wanted, given) = (format.total(|letter| usize::from(letter != 'x')), values.len() - 1);
    if wanted != given {
        return Err(unusable(format!(
            "The format takes {}, but got {given}.",
            counted(wanted, "value")
        )));
    }
    let mut values = values.into_iter().enumerate().skip(1);
    for (letter, size) in format.each() {
        let bits = match (letter != 'x').then(|| values.next()).flatten() {
            Some((index, value)) => bits_of(letter, size, value)
                .map_err(|wanted| args.refuse_value(vm, index, value, &wanted))?,
            None => 0,
        };
        let field = &mut bits.to_le_bytes()[..size];
        if format.is_big_endian {
            field.reverse();
        }
        vm.step().and_then(|()| append(vm, &mut bytes, field))?;
    }
    new(vm, bytes)
}

/// The field's bits, or else what the value should have been.
fn bits_of(letter: char, size: usize, value: Value) -> Result<u64, String> {
    let number = value.as_nearest_number().ok_or("a number")?;
    match letter {
        'd' => return Ok(number.to_bits()),
        'f' if number.is_finite() && (number as f32).is_infinite() => {
            return Err("small enough for 'f'".into());
        }
        'f' => return Ok((number as f32).to_bits().into()),
        _ => {}
    }
    let count = 1_i128 << (8 * size);
    let least = if letter.is_ascii_lowercase() { -count / 2 } else { 0 };
    let integer = match value.as_bigint() {
        Some(bigint) => bigint.as_wide(),
        None => (number.fract() == 0.0).then_some(number as i128),
    };
    let fitting = integer.filter(|it| (least..least + count).contains(it)).map(|it| it as u64);
    fitting.ok_or_else(|| {
        format!("a whole number from {least} to {}, for '{letter}'", least + count - 1)
    })
}

pub(super) fn unpack(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (format, bytes) = (Format::of(vm, args)?, this(args));
    let (bytes, needed) = (bytes.read(), format.total(|letter| size(letter).unwrap_or(0)));
    let at = if args.is_given(1) { args.whole(vm, 1)? } else { 0 };
    let from =
        usize::try_from(if at < 0 { at.saturating_add(bytes.len() as i64) } else { at }).ok();
    let Some(mut rest) = from.and_then(|from| bytes.get(from..)?.get(..needed)) else {
        let (needed, length) = (counted(needed, "byte"), bytes.len());
        return Err(unusable(format!(
            "The format needs {needed} at offset {at}, but the length is {length}."
        )));
    };
    let list = vm.heap.list(0)?;
    for (letter, size) in format.each() {
        vm.step()?;
        let mut bits = [0; 8];
        bits[..size].copy_from_slice(rest.split_off(..size).unwrap_or_default());
        if format.is_big_endian {
            bits[..size].reverse();
        }
        let (bits, unused) = (u64::from_le_bytes(bits), 64 - 8 * size);
        let value = match letter {
            'x' => continue,
            'f' => Value::number(f32::from_bits(bits as u32).into()),
            'd' => Value::number(f64::from_bits(bits)),
            'a'..='z' => from_integer(vm, ((bits << unused) as i64 >> unused).into())?,
            _ => from_integer(vm, bits.into())?,
        };
        list.push(&mut vm.heap, value)?;
    }
    Ok(list.into())
}
