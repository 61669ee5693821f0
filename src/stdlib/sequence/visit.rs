//! Going over the items of anything iterable.

use crate::heap::{List, Value};
use crate::vm::{Args, Outcome, Vm};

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

/// Gives `visit` each item of the receiver and what the first argument makes of it, or the item
/// again if there is no argument. It stops at the first item for which `visit` gives true.
#[inline]
pub(super) fn search(
    vm: &mut Vm,
    args: &Args,
    mut visit: impl FnMut(&mut Vm, Value, Value) -> Outcome<bool>,
) -> Outcome<Option<Value>> {
    let function = args.is_given(0).then(|| args.function(vm, 0)).transpose()?;
    let mut items = vm.items(args.this)?;
    // The function may take the item out of the list.
    let slot = vm.roots.len();
    vm.roots.push(Value::NIL);
    vm.calling(1, |caller| {
        while let Some(item) = items.next(caller.vm)? {
            caller.vm.roots[slot] = item;
            let result = function.map_or(Ok(item), |function| caller.call(function, &[item]))?;
            if visit(caller.vm, item, result)? {
                return Ok(Some(item));
            }
        }
        Ok(None)
    })
}

/// [`search`], to the end.
#[inline]
pub(super) fn apply(
    vm: &mut Vm,
    args: &Args,
    mut visit: impl FnMut(&mut Vm, Value, Value) -> Outcome<()>,
) -> Outcome<()> {
    search(vm, args, |vm, item, result| visit(vm, item, result).map(|()| false)).map(drop)
}
