//! A list's `sort` method.

use std::cmp::Ordering;

use crate::diagnostic::code;
use crate::heap::{List, NoRoom, Text, Value};
use crate::vm::{Args, Outcome, Problem, Vm};

/// The most bytes that are left to the standard sort at once, since nothing can stop it.
const MOST_AT_ONCE: usize = 16 << 20;

pub(super) fn sort(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let list = args.this_list();
    if !args.is_given(0) {
        return sort_ascending(vm, list).map(|()| Value::NIL);
    }
    // The function sees the list as it was, and a copy keeps every item alive whatever it does.
    let before = args.function(vm, 0)?;
    let mut items = list.rearrange(|items| copy(items))?;
    let original = vm.heap.list_of(items.iter().copied())?;
    vm.roots.push(original.into());
    vm.spend(items.len())?;
    vm.calling(2, |caller| {
        merge_sort(&mut items, &mut Vec::new(), &mut |a, b| {
            goes_first(caller.call(before, &[a, b])?)
        })
    })?;
    if !list.iter().eq(original.iter()) {
        let problem = Problem::new(
            code::CHANGED_DURING_SORT,
            "The list was changed while it was being sorted.",
        );
        return Err(problem.here("its function changed it").into());
    }
    list.rearrange(|old| old.copy_from_slice(&items));
    Ok(Value::NIL)
}

/// Every number is true, so one that is meant as an order would sort wrongly and in silence.
#[inline]
fn goes_first(answer: Value) -> Outcome<bool> {
    if answer.as_number().is_none() {
        return Ok(answer.is_truthy());
    }
    let message = "The function of 'sort' must say whether 'a' goes first, but gave a number.";
    let problem = Problem::new(code::BAD_ARGUMENT, message).here("sorted here");
    Err(problem.with_help("return 'a < b', not 'a - b'").into())
}

fn sort_ascending(vm: &mut Vm, list: List) -> Outcome<()> {
    let Some(first) = list.get(0) else { return Ok(()) };
    let is_text = first.as_text().is_some();
    let fits =
        |item: &Value| if is_text { item.as_text().is_some() } else { item.as_number().is_some() };
    if let Some(odd) = list.iter().find(|item| !fits(item)) {
        let found = match odd == first {
            true => vm.describe(odd),
            false => format!("{} and {}", vm.describe(first), vm.describe(odd)),
        };
        let message = format!(
            "Without a function, 'sort' needs all numbers or all strings, but got {found}."
        );
        let problem = Problem::new(code::BAD_ARGUMENT, message).here("sorted here");
        return Err(problem
            .with_help("say what goes first: 'sort(fun (a, b) { return ...; })'")
            .into());
    }
    match is_text {
        true => sort_by(vm, list, |a, b| a.as_text().as_deref().cmp(&b.as_text().as_deref())),
        false => sort_by(vm, list, |a, b| nan_last(a.as_float(), b.as_float())),
    }
}

fn sort_by(vm: &mut Vm, list: List, order: impl Fn(&Value, &Value) -> Ordering) -> Outcome<()> {
    list.rearrange(|items| {
        if weight(items) <= MOST_AT_ONCE {
            return sort_in_pieces(vm, items, &order);
        }
        // A merge that a limit stops has some items twice and others not at all.
        let mut sorted = copy(items)?;
        sort_in_pieces(vm, &mut sorted, &order).map(|()| items.copy_from_slice(&sorted))
    })
}

fn sort_in_pieces(
    vm: &mut Vm,
    items: &mut [Value],
    order: &impl Fn(&Value, &Value) -> Ordering,
) -> Outcome<()> {
    let (bytes, middle) = (weight(items), items.len() / 2);
    if bytes <= MOST_AT_ONCE || middle == 0 {
        vm.spend(bytes * items.len().ilog2() as usize)?;
        items.sort_by(order);
        return Ok(());
    }
    sort_in_pieces(vm, &mut items[..middle], order)?;
    sort_in_pieces(vm, &mut items[middle..], order)?;
    merge(items, &mut Vec::new(), &mut |a, b| {
        vm.spend(weight(&[a, b])).map(|()| order(&a, &b).is_lt())
    })
}

/// The bytes that comparing each item once may go through.
fn weight(items: &[Value]) -> usize {
    items.iter().map(|item| item.as_text().map_or(0, Text::byte_len) + size_of::<Value>()).sum()
}

fn copy(items: &[Value]) -> Outcome<Vec<Value>> {
    let mut copied = Vec::new();
    copied.try_reserve_exact(items.len()).map_err(|_| NoRoom::System)?;
    copied.extend_from_slice(items);
    Ok(copied)
}

fn nan_last(a: f64, b: f64) -> Ordering {
    a.partial_cmp(&b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan()))
}

/// The standard sorts cannot stop at an error, and may panic if `before` contradicts itself.
fn merge_sort(
    items: &mut [Value],
    left: &mut Vec<Value>,
    before: &mut impl FnMut(Value, Value) -> Outcome<bool>,
) -> Outcome<()> {
    let middle = items.len() / 2;
    if middle == 0 {
        return Ok(());
    }
    merge_sort(&mut items[..middle], left, before)?;
    merge_sort(&mut items[middle..], left, before)?;
    merge(items, left, before)
}

/// Merges the sorted halves of `items`, with `left` as room.
#[inline]
fn merge(
    items: &mut [Value],
    left: &mut Vec<Value>,
    before: &mut impl FnMut(Value, Value) -> Outcome<bool>,
) -> Outcome<()> {
    let middle = items.len() / 2;
    left.clear();
    left.extend_from_slice(&items[..middle]);
    let (mut from_left, mut from_right) = (0, middle);
    while from_left < middle && from_right < items.len() {
        let (a, b) = (left[from_left], items[from_right]);
        let takes_right = before(b, a)?;
        items[from_left + from_right - middle] = if takes_right { b } else { a };
        from_right += usize::from(takes_right);
        from_left += usize::from(!takes_right);
    }
    items[from_left + from_right - middle..from_right].copy_from_slice(&left[from_left..]);
    Ok(())
}
