//! Superinstructions: one handler that does two instructions, with no dispatch between them.
//!
//! Only the first instruction's handler changes. The second stays whole behind it, for jumps to
//! land on and for the cases that its fast path leaves. So any two neighbours can be fused, and
//! fused anew when one of them is rewritten.

use std::any::TypeId;
use std::cell::Cell;

use super::table::{NO_PART, TABLE, part_of};
use crate::vm::state::unit::Unit;

/// Gives an instruction the handler that suits it and the next one.
pub(in crate::vm) fn fuse(unit: &Unit, position: usize) {
    let part = |at: usize| usize::from(unit.parts.get(at).map_or(NO_PART, Cell::get));
    if let Some(row) = TABLE.get(part(position)) {
        let handler = row.before.get(part(position + 1)).copied().unwrap_or(row.alone);
        // SAFETY: the parts say which ops are there.
        unsafe { unit.instruction(position).set_handler(handler) };
    }
}

/// An instruction has become `op`, so the pairs that it is in have changed.
pub(in crate::vm) fn fuse_again(unit: &Unit, position: usize, op: TypeId) {
    if let Some(part) = unit.parts.get(position) {
        part.set(part_of(op));
        fuse(unit, position);
        fuse(unit, position.saturating_sub(1));
    }
}

/// Each fused handler's name, and whether it has run both its ops on this thread.
#[cfg(feature = "checked")]
pub fn fused_handlers() -> Vec<(String, bool)> {
    let pairs = TABLE
        .iter()
        .flat_map(|first| TABLE[..first.before.len()].iter().map(move |second| (first, second)));
    let has_entered = crate::vm::ops::coverage::has_entered;
    pairs.map(|(a, b)| (format!("{} then {}", a.name, b.name), has_entered((a.op, b.op)))).collect()
}
