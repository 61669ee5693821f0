//! Cutting a string into a list.

use super::search::scanned;
use crate::heap::{Text, Value};
use crate::stdlib::build::list_of_texts;
use crate::vm::{Args, Outcome, Vm};

pub(super) fn split(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let text = scanned(vm, args)?;
    if !args.is_given(0) {
        // The two differ only on a vertical tab.
        return match text.is_all_ascii() && memchr::memchr(0x0B, text.as_bytes()).is_none() {
            true => list_of_texts(vm, text.split_ascii_whitespace()),
            false => list_of_texts(vm, text.split_whitespace()),
        };
    }
    let separator = args.scanned_text(vm, 0)?;
    match separator.as_bytes() {
        [] => list_of_texts(vm, text.split_inclusive(|_| true)),
        &[byte] => split_at_byte(vm, text, byte),
        _ => list_of_texts(vm, text.split(&*separator)),
    }
}

fn split_at_byte(vm: &mut Vm, text: Text, separator: u8) -> Outcome<Value> {
    let whole = &*text;
    let count = whole.bytes().filter(|&byte| byte == separator).count() + 1;
    vm.spend(8 * count)?;
    let (list, mut start) = (vm.heap.list(count)?, 0);
    // Parts are mostly short, and a plain loop finds their ends soonest.
    for part in whole.as_bytes().split(|&byte| byte == separator) {
        let made = vm.heap.part_of(text, &whole[start..start + part.len()])?;
        list.push(&mut vm.heap, made.into())?;
        start += part.len() + 1;
    }
    Ok(list.into())
}

pub(super) fn lines(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let text = scanned(vm, args)?;
    let mut rest = &*text;
    let next_line = || {
        let end = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        let (line, after) = Some(rest.split_at(end)).filter(|_| !rest.is_empty())?;
        rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or("");
        Some(line)
    };
    list_of_texts(vm, std::iter::from_fn(next_line))
}
