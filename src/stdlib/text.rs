//! The methods of strings. Their indexes count Unicode scalar values.

use super::slice_bounds;
use crate::heap::{NoRoom, Text, Value};
use crate::vm::{Args, Native, Outcome, Vm};

pub(super) static METHODS: [Native; 11] = [
    Native::new(
        "slice",
        &["from", "to?"],
        "The characters from `from` up to but not including `to`. A negative index counts from the end.",
        slice,
    ),
    Native::new("indexOf", &["part"], "Where `part` first occurs, or -1.", |vm, args| {
        let text = searched(vm, args)?;
        let index =
            |offset| if text.is_all_ascii() { offset } else { text[..offset].chars().count() };
        Ok(text
            .find(&*compared(vm, args)?)
            .map_or(Value::number(-1.0), |offset| index(offset).into()))
    }),
    Native::new("contains", &["part"], "Whether `part` occurs in the string.", |vm, args| {
        Ok(Value::boolean(searched(vm, args)?.contains(&*compared(vm, args)?)))
    }),
    Native::new("startsWith", &["part"], "Whether the string begins with `part`.", |vm, args| {
        Ok(Value::boolean(args.this_text().starts_with(&*compared(vm, args)?)))
    }),
    Native::new("endsWith", &["part"], "Whether the string ends with `part`.", |vm, args| {
        Ok(Value::boolean(args.this_text().ends_with(&*compared(vm, args)?)))
    }),
    Native::new(
        "split",
        &["separator"],
        "A list of the parts between the separators, or of the characters if `separator` is empty.",
        split,
    ),
    Native::new("replace", &["old", "new"], "The string with `new` for every `old`.", replace),
    Native::new("trim", &[], "The string without the white space at its ends.", |vm, args| {
        let text = searched(vm, args)?;
        Ok(vm.heap.text(text.trim())?.into())
    }),
    Native::new("upper", &[], "The string in upper case.", |vm, args| {
        recase(vm, args, str::make_ascii_uppercase, str::to_uppercase)
    }),
    Native::new("lower", &[], "The string in lower case.", |vm, args| {
        recase(vm, args, str::make_ascii_lowercase, str::to_lowercase)
    }),
    Native::new("repeat", &["count"], "The string `count` times over.", repeat),
];

/// The receiver, with the work of going through it counted.
fn searched(vm: &mut Vm, args: &Args) -> Outcome<Text> {
    vm.spend(args.this_text().byte_len()).map(|()| args.this_text())
}

/// The argument, likewise.
fn compared(vm: &mut Vm, args: &Args) -> Outcome<Text> {
    let part = args.text(vm, 0)?;
    vm.spend(part.byte_len()).map(|()| part)
}

fn slice(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let text = args.this_text();
    let bounds = slice_bounds(vm, args, text.characters())?;
    let (from, to) = (vm.offset_of(text, bounds.start)?, vm.offset_of(text, bounds.end)?);
    vm.spend(to - from)?;
    Ok(vm.heap.text(&text[from..to])?.into())
}

fn split(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, separator) = (searched(vm, args)?, compared(vm, args)?);
    let parts = vm.heap.list(0)?;
    let add = |part: &str| {
        vm.spend(8)?;
        let part = vm.heap.text(part)?;
        Outcome::Ok(parts.push(&mut vm.heap, part.into())?)
    };
    match separator.as_bytes() {
        [] => text.split_inclusive(|_| true).try_for_each(add)?,
        // Parts are mostly short, and a plain loop finds their ends soonest.
        &[byte] => text.split(|character| character == char::from(byte)).try_for_each(add)?,
        _ => text.split(&*separator).try_for_each(add)?,
    }
    Ok(parts.into())
}

fn replace(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, old, new) = (searched(vm, args)?, compared(vm, args)?, args.text(vm, 1)?);
    vm.build_text(|vm, out| {
        let mut copied = 0;
        for (at, found) in text.match_indices(&*old) {
            vm.step()?;
            vm.append(out, &text[copied..at])?;
            vm.append(out, &new)?;
            copied = at + found.len();
        }
        vm.append(out, &text[copied..])
    })
}

fn recase(
    vm: &mut Vm,
    args: &Args,
    ascii: fn(&mut str),
    any: fn(&str) -> String,
) -> Outcome<Value> {
    let text = args.this_text();
    vm.build_text(|vm, out| {
        if text.is_all_ascii() {
            vm.append(out, &text)?;
            ascii(out);
            return Ok(());
        }
        vm.heap.afford_text(text.byte_len())?;
        vm.append(out, &any(&text))
    })
}

fn repeat(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, count) = (args.this_text(), args.whole(vm, 0)?);
    let count = usize::try_from(count).map_err(|_| args.refuse(vm, 0, "0 or more"))?;
    let bytes = text.byte_len().saturating_mul(count);
    vm.heap.afford_text(bytes)?;
    vm.spend(bytes)?;
    vm.build_text(|_, out| {
        out.try_reserve_exact(bytes).map_err(|_| NoRoom::System)?;
        out.push_str(if bytes > 0 { &text } else { "" });
        while out.len() < bytes {
            out.extend_from_within(..out.len().min(bytes - out.len()));
        }
        Ok(())
    })
}
