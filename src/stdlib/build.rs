//! Results that several natives build in the same way.

use crate::heap::{Map, NoRoom, Value};
use crate::vm::{Outcome, Vm};

pub(super) fn list_of_texts(
    vm: &mut Vm,
    texts: impl IntoIterator<Item = impl AsRef<str>>,
) -> Outcome<Value> {
    let list = vm.heap.list(0)?;
    texts.into_iter().try_for_each(|text| {
        vm.spend(8)?;
        let text = vm.heap.text(text.as_ref())?;
        Outcome::Ok(list.push(&mut vm.heap, text.into())?)
    })?;
    Ok(list.into())
}

/// A map with these keys.
pub(super) fn record<const N: usize>(vm: &mut Vm, entries: [(&str, Value); N]) -> Outcome<Map> {
    let map = vm.heap.map(N)?;
    for (key, value) in entries {
        let key = vm.heap.text(key)?;
        map.insert(&mut vm.heap, key.into(), value)?;
    }
    Ok(map)
}

/// Gives each entry of a map a value, made of its position and its old value. Copying a map and
/// refilling it is faster than inserting the same keys again.
#[cfg(feature = "regex")]
#[inline]
pub(super) fn refill(
    vm: &mut Vm,
    map: Map,
    mut new: impl FnMut(&mut Vm, usize, Value) -> Outcome<Value>,
) -> Outcome<Value> {
    for (position, (key, old)) in map.iter().enumerate() {
        let value = new(vm, position, old)?;
        vm.heap.note(map.set_at(position, key, value).expect("no key has been removed"));
    }
    Ok(map.into())
}

pub(super) fn pair(vm: &mut Vm, first: Value, second: Value) -> Outcome<Value> {
    Ok(vm.heap.list_from(&[first, second])?.into())
}

/// Adds `text` that many times. Too many are refused before any is written.
pub(super) fn append_repeated(
    vm: &mut Vm,
    out: &mut String,
    text: &str,
    count: usize,
) -> Outcome<()> {
    let (start, bytes) = (out.len(), text.len().saturating_mul(count));
    if bytes == 0 {
        return Ok(());
    }
    vm.heap.afford_text(start.saturating_add(bytes))?;
    vm.spend(bytes)?;
    out.try_reserve(bytes).map_err(|_| NoRoom::System)?;
    out.push_str(text);
    while let written = out.len() - start
        && written < bytes
    {
        out.extend_from_within(start..start + written.min(bytes - written));
    }
    Ok(())
}
