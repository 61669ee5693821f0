//! Superinstructions: one handler that does two instructions, with no dispatch between them.
//!
//! Only the first instruction's handler changes. The second stays whole behind it, for jumps to
//! land on and for the cases that its fast path leaves. So any two neighbours can be fused, and
//! fused anew when one of them is rewritten.

use std::any::TypeId;

use super::dispatch::{Handler, Op, fused, handler};
use super::globals::Slot;
use super::ops::arithmetic::*;
use super::ops::branch::*;
use super::ops::call::*;
use super::ops::field::*;
use super::ops::index::*;
use super::ops::invoke::*;
use super::ops::iterate::*;
use super::ops::source::*;
use super::ops::variable::*;
use crate::bytecode::Reg;
use crate::heap::Value;

/// Which op an instruction is, as far as fusion cares: an index into [`TABLE`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Part(u8);

struct Row {
    alone: Handler,
    /// By the next instruction's part. Empty for an op that only ends a pair.
    before: &'static [Handler],
}

impl Part {
    pub const NONE: Part = Part(u8::MAX);

    /// The handler for this op when `next` follows it, unless it takes no part in fusion.
    pub fn handler(self, next: Part) -> Option<Handler> {
        let row = TABLE.get(usize::from(self.0))?;
        Some(row.before.get(usize::from(next.0)).copied().unwrap_or(row.alone))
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

        impl Part {
            /// The optimiser reduces this to a constant.
            #[inline(always)]
            pub fn of<O: Op>() -> Part {
                let mut index = 0;
                for is_it in [$(is::<O, $first>(),)* $(is::<O, $last>(),)*] {
                    if is_it && !TABLE.is_empty() {
                        return Part(index);
                    }
                    index += 1;
                }
                Part::NONE
            }
        }
    };
}

#[inline(always)]
fn is<A: 'static, B: 'static>() -> bool {
    TypeId::of::<A>() == TypeId::of::<B>()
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
        GetAnyField<This>,
        SetField<This, Last>,
        SetField<Reg, Last>,
        GetIndex<Reg>,
        GetIndex<Last>,
        GetIndex<Whole>,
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
    ]
    [
        Jump,
        JumpIf<false>,
        NextNumber,
        Branch<Less, Last, Reg>,
        Branch<Less, Last, Value>,
        Branch<LessEqual, Last, Reg>,
        Branch<LessEqual, Last, Value>,
        Branch<GreaterEqual, Last, Value>,
        Branch<NotSame, Last, Value>,
        Call<Slot>,
        Call<Reg>,
        Invoke<Reg>,
        Push<Reg>,
        Return<Last>,
        Return<Reg>,
        Return<Value>,
    ]
}
