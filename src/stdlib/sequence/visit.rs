//! Going over the items of anything iterable.

use crate::heap::{List, Value};
use crate::vm::{Outcome, Vm};

/// A list that lasts until the native returns.
pub(in crate::stdlib) fn rooted_list(vm: &mut Vm) -> Outcome<List> {
    let list = vm.heap.list(0)?;
    vm.roots.push(list.into());
    Ok(list)
}

/// It may collect.
pub(in crate::stdlib) fn for_each(
    vm: &mut Vm,
    iterable: Value,
    mut visit: impl FnMut(&mut Vm, Value) -> Outcome<()>,
) -> Outcome<()> {
    let rooted = vm.roots.len();
    let mut items = vm.items(iterable)?;
    while let Some(item) = items.next(vm)? {
        visit(vm, item)?;
    }
    vm.roots.truncate(rooted);
    Ok(())
}

/// Adds all the items to a rooted list. It may collect.
pub(in crate::stdlib) fn extend(vm: &mut Vm, list: List, iterable: Value) -> Outcome<()> {
    match iterable.as_items() {
        Some(items) => vm.spend(items.len()).and_then(|()| Ok(list.extend(&mut vm.heap, items)?)),
        None => for_each(vm, iterable, |vm, item| Ok(list.push(&mut vm.heap, item)?)),
    }
}

/// A rooted copy of the items. It may collect.
pub(in crate::stdlib) fn to_list(vm: &mut Vm, iterable: Value) -> Outcome<List> {
    let list = rooted_list(vm)?;
    extend(vm, list, iterable).map(|()| list)
}
