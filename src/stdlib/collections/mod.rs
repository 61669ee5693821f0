//! Sets, deques and heaps, and equality that looks inside every collection.

pub(super) mod deque;
pub(super) mod equals;
pub(super) mod heap;
pub(super) mod set;

use crate::diagnostic::code;
use crate::vm::{Fault, Outcome, Problem, Vm};

fn is_empty(action: &str, kind: &str) -> Fault {
    Problem::new(code::BAD_INDEX, format!("Can't {action} an empty {kind}."))
        .here("no item to give")
        .into()
}

/// How many places to add to a full collection, with their memory counted.
fn growth<T>(vm: &mut Vm, length: usize) -> Outcome<usize> {
    let added = length.max(4);
    vm.heap.charge(added * size_of::<T>())?;
    Ok(added)
}
