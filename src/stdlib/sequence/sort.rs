//! Stable sorting that the limits can stop.

use std::cmp::Ordering;

use super::order::{is_before, nan_last};
use crate::bytecode::Hook;
use crate::diagnostic::code;
use crate::heap::{Kind, List, NoRoom, Text, Value};
use crate::vm::{Args, Outcome, Problem, Vm};

/// The most bytes that are left to the standard sort at once, since nothing can stop it.
const MOST_AT_ONCE: usize = 16 << 20;

/// An item, or a key and its item.
trait Entry: Copy {
    fn key(&self) -> Value;
}

impl Entry for Value {
    fn key(&self) -> Value {
        *self
    }
}

impl Entry for (Value, Value) {
    fn key(&self) -> Value {
        self.0
    }
}

/// A list's `sort` method.
pub(in crate::stdlib) fn sort(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let list = args.this_list();
    let before = args.is_given(0).then(|| args.function(vm, 0)).transpose()?;
    if before.is_none() {
        if list.rearrange(|items| sort_plain(vm, items))? {
            return Ok(Value::NIL);
        }
        check_kinds(vm, list)?;
    }
    // Lox code sees the list as it was, and a copy keeps every item alive whatever it does.
    let mut items = gather(list.len(), list.iter())?;
    let original = vm.heap.list_of(items.iter().copied())?;
    vm.roots.push(original.into());
    vm.spend(items.len())?;
    match before {
        None => sort_any(vm, &mut items)?,
        Some(before) => vm.calling(2, |caller| {
            merge_sort(&mut items, &mut Vec::new(), &mut |a, b| {
                goes_first(caller.call(before, &[a, b])?)
            })
        })?,
    }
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

/// Sorts a list that no script can reach by the keys in another, which may be the same.
pub(super) fn sort_by_keys(vm: &mut Vm, items: List, keys: List) -> Outcome<()> {
    if items == keys && items.rearrange(|items| sort_plain(vm, items))? {
        return Ok(());
    }
    let mut entries = gather(items.len(), keys.iter().zip(items.iter()))?;
    if !sort_plain(vm, &mut entries)? {
        sort_any(vm, &mut entries)?;
    }
    items
        .rearrange(|items| items.iter_mut().zip(entries).for_each(|(item, entry)| *item = entry.1));
    Ok(())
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

/// Of a list that is neither all numbers nor all strings.
fn check_kinds(vm: &Vm, list: List) -> Outcome<()> {
    let kind = |item: Value| match item.kind() {
        Kind::LongText => Kind::ShortText,
        Kind::BigInt => Kind::Number,
        kind => kind,
    };
    let Some(first) = list.get(0) else { return Ok(()) };
    let found = match list.iter().find(|&item| kind(item) != kind(first)) {
        Some(odd) => format!("{} and {}", vm.describe(first), vm.describe(odd)),
        None if kind(first) == Kind::Number => return Ok(()),
        None if first.as_items().is_some() || first.hook(Hook::Less).is_some() => return Ok(()),
        None if first.host_hook(Hook::Less).is_some() => return Ok(()),
        None => vm.describe(first),
    };
    let message = format!(
        "Without a function, 'sort' needs items of one kind that has an order, but got {found}."
    );
    let problem = Problem::new(code::BAD_ARGUMENT, message).here("sorted here");
    Err(problem.with_help("sort by a key, 'sorted(x => x.size)', or say what goes first, 'sort((a, b) => a.size < b.size)'").into())
}

fn sort_any<T: Entry>(vm: &mut Vm, entries: &mut [T]) -> Outcome<()> {
    merge_sort(entries, &mut Vec::new(), &mut |a, b| is_before(vm, a.key(), b.key()))
}

/// Sorts if the keys are all numbers or all strings, and says whether they are. It runs no Lox.
fn sort_plain<T: Entry>(vm: &mut Vm, entries: &mut [T]) -> Outcome<bool> {
    if entries.iter().all(|it| it.key().as_number().is_some()) {
        sort_by(vm, entries, |a, b| nan_last(a.key().as_float(), b.key().as_float()))?;
    } else if entries.iter().all(|it| it.key().as_text().is_some()) {
        let order = |(a, b): (Text, Text)| a.order(b);
        sort_by(vm, entries, |a, b| {
            a.key().as_text().zip(b.key().as_text()).map_or(Ordering::Equal, order)
        })?;
    } else {
        return Ok(false);
    }
    Ok(true)
}

fn sort_by<T: Entry>(
    vm: &mut Vm,
    items: &mut [T],
    order: impl Fn(&T, &T) -> Ordering,
) -> Outcome<()> {
    if weight(items) <= MOST_AT_ONCE {
        return sort_in_pieces(vm, items, &order);
    }
    // A merge that a limit stops has some items twice and others not at all.
    let mut sorted = gather(items.len(), items.iter().copied())?;
    sort_in_pieces(vm, &mut sorted, &order).map(|()| items.copy_from_slice(&sorted))
}

fn sort_in_pieces<T: Entry>(
    vm: &mut Vm,
    items: &mut [T],
    order: &impl Fn(&T, &T) -> Ordering,
) -> Outcome<()> {
    let (bytes, middle) = (weight(items), items.len() / 2);
    if bytes <= MOST_AT_ONCE || middle == 0 {
        vm.spend(bytes * items.len().max(1).ilog2() as usize)?;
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
fn weight(items: &[impl Entry]) -> usize {
    items
        .iter()
        .map(|item| item.key().as_text().map_or(0, Text::byte_len) + size_of::<Value>())
        .sum()
}

fn gather<T>(count: usize, items: impl Iterator<Item = T>) -> Outcome<Vec<T>> {
    let mut gathered = Vec::new();
    gathered.try_reserve_exact(count).map_err(|_| NoRoom::System)?;
    gathered.extend(items);
    Ok(gathered)
}

/// The standard sorts cannot stop at an error, and may panic if `before` contradicts itself.
fn merge_sort<T: Copy>(
    items: &mut [T],
    left: &mut Vec<T>,
    before: &mut impl FnMut(T, T) -> Outcome<bool>,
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
fn merge<T: Copy>(
    items: &mut [T],
    left: &mut Vec<T>,
    before: &mut impl FnMut(T, T) -> Outcome<bool>,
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
