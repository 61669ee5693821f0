//! The order that sorting, `min`, `max` and heaps go by.

use std::cmp::Ordering;

use crate::bytecode::Hook;
use crate::heap::{Kind, Value};
use crate::stdlib::argument::unusable;
use crate::vm::{Outcome, Vm};

const DEEPEST: usize = 200;

/// Whether `a` goes before `b`. It may collect.
#[inline]
pub(in crate::stdlib) fn is_before(vm: &mut Vm, a: Value, b: Value) -> Outcome<bool> {
    match a.as_float().partial_cmp(&b.as_float()) {
        Some(order) => Ok(order.is_lt()),
        None if has_own_order(a) => vm.less(a, b),
        None if let Some(order) = order_of_numbers(a, b) => vm.step().map(|()| order.is_lt()),
        None => order(vm, a, b, 0).map(Ordering::is_lt),
    }
}

/// Whether an operator method decides, or else says why it can't.
#[inline(always)]
fn has_own_order(value: Value) -> bool {
    value.is(Kind::Instance) || value.host_hook(Hook::Less).is_some()
}

/// The order of two short lists or tuples, if the first items that differ are numbers.
#[inline(always)]
fn order_of_numbers(a: Value, b: Value) -> Option<Ordering> {
    let (a, b) = (a.as_items().filter(|it| it.len() <= 8)?, b.as_items()?);
    match a.iter().zip(b.iter()).find(|(x, y)| x != y) {
        Some((x, y)) => x.as_float().partial_cmp(&y.as_float()).filter(|order| order.is_ne()),
        None => Some(a.len().cmp(&b.len())),
    }
}

pub(super) fn nan_last(a: f64, b: f64) -> Ordering {
    a.partial_cmp(&b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan()))
}

/// Lists and tuples go item by item, and items that are equal need have no order.
#[inline]
fn order(vm: &mut Vm, a: Value, b: Value, depth: usize) -> Outcome<Ordering> {
    if let Some((a, b)) = a.as_number().zip(b.as_number()) {
        Ok(nan_last(a, b))
    } else if let Some((a, b)) = a.as_text().zip(b.as_text()) {
        vm.spend(a.byte_len().min(b.byte_len())).map(|()| a.order(b))
    } else if let Some(order) = a.numeric_order(b) {
        vm.spend_on_key(a)
            .map(|()| order.unwrap_or_else(|| (a == Value::NAN).cmp(&(b == Value::NAN))))
    } else if depth > 0 && a == b {
        Ok(Ordering::Equal)
    } else {
        // An operator method may take them out of their lists.
        let rooted = vm.roots.len();
        vm.roots.extend([a, b]);
        let order = order_of_objects(vm, a, b, depth);
        vm.roots.truncate(rooted);
        order
    }
}

fn order_of_objects(vm: &mut Vm, a: Value, b: Value, depth: usize) -> Outcome<Ordering> {
    if has_own_order(a) {
        return Ok(match vm.less(a, b)? {
            true => Ordering::Less,
            false if vm.less(b, a)? => Ordering::Greater,
            false => Ordering::Equal,
        });
    }
    let Some((left, right)) = a.as_items().zip(b.as_items()) else {
        let (a, b) = (vm.describe(a), vm.describe(b));
        return Err(unusable(format!("Can't tell which goes first: {a} or {b}.")));
    };
    if depth == DEEPEST {
        return Err(unusable(format!(
            "Can't order values that are nested more than {DEEPEST} deep."
        )));
    }
    for (x, y) in left.iter().zip(right.iter()) {
        vm.step()?;
        match order(vm, x, y, depth + 1)? {
            Ordering::Equal => {}
            decided => return Ok(decided),
        }
    }
    Ok(left.len().cmp(&right.len()))
}
