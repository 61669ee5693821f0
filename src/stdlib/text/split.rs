//! Cutting a string into a list.

use super::search::scanned;
use crate::heap::{Text, Value};
use crate::stdlib::build::list_of_texts;
use crate::stdlib::regex;
use crate::vm::{Args, Outcome, Vm};

pub(super) fn split(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let text = scanned(vm, args)?;
    let most = args.has(1).then(|| args.count(vm, 1)).transpose()?;
    if let Some(parts) = regex::split(vm, args.get(0), text, most.unwrap_or(usize::MAX))? {
        return Ok(parts);
    } else if let Some(most) = most {
        return split_at_most(vm, args, text, most);
    } else if !args.has(0) {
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

fn split_at_most(vm: &mut Vm, args: &Args, text: Text, mut left: usize) -> Outcome<Value> {
    let (separator, mut rest) = (args.optional_text(vm, 0)?, &*text);
    if let Some(separator) = separator.filter(|it| !it.is_empty()) {
        return list_of_texts(vm, text.splitn(left.saturating_add(1), &*separator));
    }
    let next_part = || {
        let end = match separator {
            Some(_) => rest.chars().next().map(char::len_utf8),
            None => {
                rest = rest.trim_start();
                rest.find(char::is_whitespace)
            }
        };
        let part;
        (part, rest) = rest.split_at(end.filter(|_| left > 0).unwrap_or(rest.len()));
        left = left.saturating_sub(1);
        Some(part).filter(|part| !part.is_empty())
    };
    list_of_texts(vm, std::iter::from_fn(next_part))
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
