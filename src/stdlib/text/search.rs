//! Finding one string in another.

use memchr::memmem;

use crate::heap::{Text, Value};
use crate::stdlib::argument::{brief_text, small_whole};
use crate::vm::{Args, Outcome, Vm};

/// The receiver, with the work of going through it counted.
pub(super) fn scanned(vm: &mut Vm, args: &Args) -> Outcome<Text> {
    vm.spend(args.this_text().byte_len()).map(|()| args.this_text())
}

fn characters(whole: Text, part: &str) -> usize {
    if whole.is_all_ascii() { part.len() } else { part.chars().count() }
}

/// Most parts are a few bytes, and differ in the first, so a call of `memcmp` would not pay.
#[inline(always)]
pub(super) fn has_at(text: &[u8], at: usize, part: &[u8]) -> bool {
    text.get(at..at + part.len()).is_some_and(|here| here.iter().zip(part).all(|(a, b)| a == b))
}

/// For a text so short that setting up a cleverer search would take longer.
#[inline(always)]
pub(super) fn find_briefly(text: &[u8], part: &[u8]) -> Option<usize> {
    let Some(&first) = part.first() else { return Some(0) };
    (0..text.len()).find(|&at| text[at] == first && has_at(text, at, part))
}

/// Of a short part, when it is near or the text soon ends.
#[inline(always)]
pub(super) fn quick_index_of(this: Value, arguments: &[Value]) -> Option<Value> {
    const REACH: usize = 48;
    let (part, from) = match *arguments {
        [part] => (part, 0),
        [part, from] => (part, small_whole(from)?),
        _ => return None,
    };
    let (text, part) = (this.as_text().filter(|text| text.is_all_ascii())?, brief_text(part)?);
    let rest = text.as_bytes().get(from..)?;
    match find_briefly(&rest[..rest.len().min(REACH)], part.as_bytes()) {
        Some(at) => Some((from + at).into()),
        None => (rest.len() <= REACH).then(|| Value::number(-1.0)),
    }
}

/// Only what it goes through is counted, so that a loop over all the places takes linear work.
pub(super) fn index_of(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, part) = (args.this_text(), args.scanned_text(vm, 0)?);
    let from = args.place(vm, 1, text.characters(), 0)?;
    if from > text.characters() {
        return Ok(Value::number(-1.0));
    }
    let rest = &text[vm.offset_of(text, from)?..];
    let found = memmem::find(rest.as_bytes(), part.as_bytes());
    vm.spend(found.unwrap_or(rest.len()))?;
    Ok(found.map_or(Value::number(-1.0), |at| (from + characters(text, &rest[..at])).into()))
}

pub(super) fn last_index_of(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, part) = (args.this_text(), args.scanned_text(vm, 0)?);
    let found = memmem::rfind(text.as_bytes(), part.as_bytes());
    vm.spend(text.byte_len() - found.unwrap_or(0))?;
    let index = |at| text.characters() - characters(text, &text[at..]);
    Ok(found.map_or(Value::number(-1.0), |at| index(at).into()))
}

pub(super) fn count(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, part) = (scanned(vm, args)?, args.scanned_text(vm, 0)?);
    Ok(Value::from(match part.as_bytes() {
        [] => text.characters() + 1,
        &[byte] => memchr::memchr_iter(byte, text.as_bytes()).count(),
        bytes => memmem::find_iter(text.as_bytes(), bytes).count(),
    }))
}

pub(super) fn replace(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (text, old, new) = (scanned(vm, args)?, args.scanned_text(vm, 0)?, args.text(vm, 1)?);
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
