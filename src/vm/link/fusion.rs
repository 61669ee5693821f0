//! Superinstructions: one handler that does two instructions, with no dispatch between them.
//!
//! Only the first instruction's handler changes. The second stays whole behind it, for jumps to
//! land on and for the cases that its fast path leaves. So any two neighbours can be fused, and
//! fused anew when one of them is rewritten.

use std::any::TypeId;
use std::cell::Cell;

use crate::bytecode::Reg;
use crate::heap::Value;
use crate::vm::ops::arithmetic::*;
use crate::vm::ops::branch::*;
use crate::vm::ops::cache::*;
use crate::vm::ops::call::*;
use crate::vm::ops::dispatch::{Op, fused, handler};
use crate::vm::ops::index::*;
use crate::vm::ops::intrinsic::Push;
use crate::vm::ops::invoke::*;
use crate::vm::ops::iterate::*;
use crate::vm::ops::read::*;
use crate::vm::ops::source::*;
use crate::vm::ops::variable::*;
use crate::vm::ops::write::*;
use crate::vm::state::code::Handler;
use crate::vm::state::unit::Unit;

/// The part of an op that takes none in fusion. Any other's is its index in [`TABLE`].
const NO_PART: u8 = u8::MAX;

struct Row {
    alone: Handler,
    /// By the next instruction's part. Empty for an op that only ends a pair.
    before: &'static [Handler],
}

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

/// Makes a handler for each op of the first list, followed by each op of either.
macro_rules! fuse {
    ([$($first:ty,)*] [$($last:ty,)*]) => {
        #[cfg_attr(debug_assertions, expect(dead_code))]
        const fn row<A: Op>() -> Row {
            let before = const { &[$(fused::<A, $first> as Handler,)* $(fused::<A, $last>,)*] };
            Row { alone: handler::<A>, before }
        }

        // Debug builds do not fuse, so they need not wait for these to compile.
        #[cfg(debug_assertions)]
        static TABLE: &[Row] = &[];
        #[cfg(not(debug_assertions))]
        static TABLE: &[Row] = &[$(row::<$first>(),)* $(Row { alone: handler::<$last>, before: &[] },)*];

        /// For a constant `op`, the optimiser reduces this to a constant.
        #[inline]
        pub(in crate::vm) fn part_of(op: TypeId) -> u8 {
            let mut part = 0;
            $(if !TABLE.is_empty() && op == TypeId::of::<$first>() { return part; } part += 1;)*
            $(if !TABLE.is_empty() && op == TypeId::of::<$last>() { return part; } part += 1;)*
            debug_assert!(part < NO_PART);
            NO_PART
        }
    };
}

// The ops that run most often, by the counts of executed pairs in the benchmarks.
fuse! {
    [
        Move<Reg>,
        Move<Value>,
        Move<Captured>,
        GetGlobal,
        SetGlobal<Last>,
        GetField<This>,
        GetField<Reg>,
        Cached<Read<This>, AnyShape>,
        Cached<Read<Reg>, InMap>,
        SetField<This, Last>,
        SetField<Reg, Last>,
        Cached<Read<Reg>, ListLength>,
        Cached<Read<Reg>, TextLength>,
        GetIndex<Reg>,
        GetIndex<Last>,
        GetIndex<Whole>,
        GetCharacter<Reg>,
        SetIndex<Reg, Reg>,
        SetIndex<Reg, Last>,
        Calculate<Add, Reg, Reg>,
        Calculate<Add, Reg, Last>,
        Calculate<Add, Reg, Value>,
        Calculate<Add, Last, Reg>,
        Calculate<Add, Last, Value>,
        Calculate<Subtract, Reg, Reg>,
        Calculate<Subtract, Reg, Last>,
        Calculate<Subtract, Reg, Value>,
        Calculate<Multiply, Reg, Reg>,
        Calculate<Multiply, Reg, Last>,
        Calculate<Multiply, Last, Reg>,
        Calculate<Multiply, Last, Value>,
        RemainderBy<Last>,
    ]
    [
        Jump,
        JumpIf<false>,
        NextNumber,
        ForNext,
        Cached<Write<Reg, Last>, InMap>,
        Branch<Less, Reg, Last>,
        Branch<GreaterEqual, Reg, Last>,
        Branch<Equal, Last, Reg>,
        Branch<NotEqual, Last, Reg>,
        Branch<Same, Last, Value>,
        Branch<Less, Last, Reg>,
        Branch<Less, Last, Value>,
        Branch<LessEqual, Last, Reg>,
        Branch<LessEqual, Last, Value>,
        Branch<GreaterEqual, Last, Value>,
        Branch<NotSame, Last, Value>,
        Branch<LessEqual, Reg, Last>,
        Branch<Greater, Last, Value>,
        Branch<NotZero, Last, Value>,
        CallKnown<Global>,
        Call<Reg>,
        Invoke<Reg>,
        Cached<Invocation<Reg>, Push>,
        Return<Last>,
        Return<Reg>,
        Return<Value>,
    ]
}
