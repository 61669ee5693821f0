//! The table of ops. A row says which op an instruction becomes, which of its operands that op is
//! specialised for, and which of its forms and variants take part in [fusion](super::fusion).
//!
//! The choice of ops and the table of fused handlers are both made from these rows. What the
//! instruction reads, writes and leaves in the last-result register is in its own declaration, and
//! the checked build holds the op to that.
//!
//! The fused ops are those that save the most dispatches in the benchmarks for the handlers that
//! they add. Each needs a statement in `tests/differential/fusion.rs`.

use std::any::TypeId;

use super::Linker;
use super::import::Import;
use super::select::{Answer, most_saved, with_sources};
use crate::bytecode::{Function, Instr, Operand, Reg};
use crate::heap::{NamedSlot, Value};
use crate::vm::ops::dispatch::{Op, fused, handler};
use crate::vm::ops::{
    arithmetic::*, branch::*, build::*, cache::*, call::*, class::*, generator::*, index::*,
    invoke::*, iterate::*, pattern::*, read::*, source::*, variable::*, write::*,
};
use crate::vm::state::code::{Handler, Ip};
use crate::vm::state::fault::Outcome;

/// Marks an op that is never fused. Every other op's *part* is its index in [`TABLE`].
pub(super) const NO_PART: u8 = u8::MAX;

/// A host's debug build does not fuse, so that it need not wait for those handlers to compile.
const FUSES: bool = cfg!(any(feature = "checked", not(debug_assertions)));

pub(super) struct Part {
    pub alone: Handler,
    /// The superinstructions that start with this op, indexed by the next op's part. Empty for an
    /// op that only ends a pair.
    pub before: &'static [Handler],
    #[cfg(feature = "checked")]
    pub name: &'static str,
    #[cfg(feature = "checked")]
    pub op: TypeId,
}

/// A row is `Instruction { fields } => emit [operands] op`, or any other code after `=> run`. The ops
/// that it `fuses` are each given a handler with each op that any row `fuses` or `ends` a pair with.
macro_rules! table {
    (|$linker:ident, $within:ident, $to:ident, $misses:ident| $(
        $instr:ident $fields:tt => $(run $code:block)? $(emit $sources:tt $op:expr)?
        $(, fuses [$($first:ty),*])? $(, ends [$($last:ty),*])?;
    )*) => {
        impl Linker<'_> {
            pub(super) fn instruction(&mut self, instr: Instr, $within: &Function) -> Outcome<()> {
                // Jumps get their targets once the code has its address.
                let ($linker, $to, $misses) = (self, Ip::halt(), Misses::default());
                match instr {$(
                    Instr::$instr $fields => $(with_sources!($linker, $sources, $linker.emit($op)))? $($code)?,
                )*}
                Ok(())
            }
        }

        table!(@fusion [$($($($first,)*)?)*] [$($($($last,)*)?)*]);
    };
    (@fusion [$($first:ty,)*] [$($last:ty,)*]) => {
        const fn before<A: Op>() -> &'static [Handler] {
            const { &[$(fused::<A, $first> as Handler,)* $(fused::<A, $last>,)*] }
        }

        pub(super) static TABLE: &[Part] = match FUSES {
            true => &[$(table!(@part $first, before::<$first>()),)* $(table!(@part $last, &[]),)*],
            false => &[],
        };

        /// For a constant `op`, the optimiser reduces this to a constant.
        #[inline]
        pub(super) fn part_of(op: TypeId) -> u8 {
            let mut part = 0;
            $(if FUSES && op == TypeId::of::<$first>() { return part; } part += 1;)*
            $(if FUSES && op == TypeId::of::<$last>() { return part; } part += 1;)*
            debug_assert!(part < NO_PART);
            NO_PART
        }
    };
    (@part $op:ty, $before:expr) => {
        Part {
            alone: handler::<$op>,
            before: $before,
            #[cfg(feature = "checked")]
            name: stringify!($op),
            #[cfg(feature = "checked")]
            op: TypeId::of::<$op>(),
        }
    };
}

table! { |linker, within, to, misses|
    Move { dst, src } => emit [src] Move { dst, src }, fuses [Move<Reg>, Move<Value>];
    GetGlobal { dst, name } => emit [global name] GetGlobal { dst, slot: name }, fuses [GetGlobal];
    SetGlobal { name, src } => emit [global name, src] SetGlobal { slot: name, src }, ends [SetGlobal<Last>];
    DefineGlobal { name, src } => emit [global name, src] DefineGlobal { slot: name, src };
    GetCapture { dst, capture } => emit [] Move { dst, src: Captured(capture) }, fuses [Move<Captured>];
    NewCell { dst, src } => emit [src] NewCell { dst, src };
    GetCell { dst, cell } => emit [] GetCell { dst, cell };
    SetCell { cell, src } => emit [src] SetCell { cell, src };
    GetCapturedCell { dst, capture } => emit [] GetCell { dst, cell: Captured(capture) };
    SetCapturedCell { capture, src } => emit [src] SetCell { cell: Captured(capture), src };

    Calculate { op, dst, a, b } => run { linker.calculate(op, dst, a, b) }, fuses [
        Calculate<Add, Reg, Reg>, Calculate<Add, Reg, Last>, Calculate<Add, Reg, Value>, Calculate<Add, Last, Value>,
        Calculate<Subtract, Reg, Last>, Calculate<Subtract, Reg, Value>,
        Calculate<Multiply, Reg, Reg>, Calculate<Multiply, Reg, Last>
    ], ends [
        Calculate<Add, Last, Reg>, Calculate<Multiply, Last, Reg>, Calculate<Multiply, Last, Value>, RemainderBy<Last>
    ];
    Compare { op, is_mirrored, dst, a, b } => run { linker.comparison(Question { op, is_mirrored }, a, b, Answer::Store(dst)) };
    Contains { dst, item, container } => emit [item] Contains { dst, item, container };
    Is { dst, src, class } => emit [] Is { dst, src, class };
    Negate { dst, src } => emit [register src] Negate { dst, src };
    Not { dst, src } => emit [] Not { dst, src };
    BitNot { dst, src } => emit [] BitNot { dst, src };

    Jump { .. } => emit [] Jump(to);
    JumpIf { when: true, src, .. } => emit [] JumpIfTruthy { to, src };
    JumpIf { when: false, src, .. } => emit [] JumpIfFalsy { to, src }, ends [JumpIfFalsy];
    Branch { when, op, is_mirrored, a, b, .. } => run { linker.comparison(Question { op, is_mirrored }, a, b, Answer::JumpWhen(when)) }, ends [
        Branch<Same, Last, Value>, Branch<NotSame, Last, Value>, Branch<Less, Last, Reg>, Branch<Less, Last, Value>,
        Branch<LessEqual, Last, Value>, Branch<GreaterEqual, Last, Value>, Branch<GreaterEqual, Reg, Last>
    ];
    Switch { src, cases } => emit [] Switch { table: None, cases, src };
    JumpIfGiven { when: true, src, .. } => emit [] JumpIfGiven { to, src };
    JumpIfGiven { when: false, src, .. } => emit [] JumpIfMissing { to, src };
    JumpIfNoKey { object, key, .. } => emit [key] JumpIfNoKey { to, object, key };
    JumpIfNoMember { object, name, .. } => run { linker.jump_if_no_member(object, name)? };

    ForStart { state } => emit [] ForStart { state, wants_pairs: false };
    ForStartPairs { state } => emit [] ForStart { state, wants_pairs: true };
    ForRange { window, callee, .. } => run {
        let range = linker.vm.builtin("range")?.unwrap_or(Value::ABSENT);
        linker.emit(ForRange { to, range, window, callee })
    };
    ForNext { state, .. } => emit [] ForNext { to, state }, ends [ForNext, NextNumber];
    ForKey { dst, state } => emit [] ForKey { dst, state };
    ForClose { state } => emit [] ForClose(state);

    Unpack { parts, src } => run { linker.emit_sized(Unpack::<true> { to, parts, src }, parts.exact_count()) };
    TryUnpack { parts, src, .. } => run { linker.emit_sized(Unpack::<false> { to, parts, src }, parts.exact_count()) };
    JumpUnlessRecord { src, .. } => emit [] JumpUnlessRecord { to, src };
    GetPart { dst, object, key } => run { linker.part(Purpose::Part, dst, object, key) };
    FindPart { dst, object, key } => run { linker.part(Purpose::OptionalPart, dst, object, key) };
    Mismatch { src, wanted } => emit [] Mismatch { src, wanted };

    Call { window, callee } => emit [] Call { window, callee }, ends [Call<Reg>];
    CallGlobal { window, name } => emit [global name] CallKnown(Call { window, callee: Global::new(name) }), ends [CallKnown<Global>];
    Invoke { window, receiver, name } => emit [symbol name, receiver receiver]
        Cached(Invocation { name, misses, window, receiver }, Direct::empty()), ends [Invoke<Reg>, Cached<Invocation<Reg>, AnyShape>];
    InvokeSuper { window, receiver, class, name } => emit [symbol name, receiver receiver]
        InvokeSuper { site: Invocation { name, misses, window, receiver }, cache: Direct::empty(), class };
    CallSpread { window, callee, list } => emit [] CallSpread { start: window.start, callee, list };
    CheckCallable { src } => emit [] CheckCallable(src);
    Return { src } => emit [src] Return(src), ends [Return<Last>];
    Throw { src } => emit [] Throw(src);
    Rethrow { src } => emit [] Rethrow(src);

    Generate { generator } => run {
        linker.emit_sized(Generate { generator, capacity: most_saved(within, generator) }, Some(generator.0 + 1))
    };
    Yield { dst, generator, src } => run {
        with_sources!(linker, [src], linker.emit_sized(Yield { dst, generator, src }, Some(dst.0)))
    };
    YieldFrom { dst, generator, src, .. } => run { linker.emit_sized(YieldFrom { to, dst, generator, src }, Some(dst.0)) };
    Finish { generator, src } => emit [src] Finish { generator, src };

    GetField { dst, object, name } => run { linker.read(Purpose::Property, dst, object, name) }, fuses [
        GetField<This>, GetField<Reg>, Cached<Read<Reg>, InMap>, Cached<Read<Reg>, ListLength>
    ], ends [Cached<Read<Reg>, TextLength>];
    GetMethod { dst, receiver, name } => run { linker.read(Purpose::Callee, dst, receiver, name) };
    SetField { object, name, src } => emit [symbol name, receiver object, src]
        Cached(Write { name, misses, object, src }, NamedSlot::NOWHERE),
        ends [SetField<This, Last>, SetField<Reg, Last>, Cached<Write<Reg, Last>, InMap>];
    GetSuper { dst, receiver, class, name } => emit [symbol name] GetSuper { name, dst, receiver, class };
    GetIndex { dst, object, index } => emit [index index] GetIndex { dst, object, index },
        fuses [GetIndex<Reg>, GetIndex<Last>, GetIndex<Whole>], ends [GetEntry<Reg>];
    SetIndex { object, index, src } => emit [index index, src] SetIndex { object, index, src },
        ends [SetIndex<Reg, Last>];

    Closure { dst, function } => emit [] NewClosure { ready: None, function, dst };
    Class { dst, name, fields } => emit [symbol name] NewClass { name, fields, dst };
    Inherit { class, superclass } => emit [] Inherit { class, superclass };
    Method { class, duty, function } => run {
        let name = linker.program.functions[function as usize].name;
        let name = linker.symbol(name.expect("every method has a name"));
        linker.emit(Method { name, function, class, duty })
    };
    Static { class, name, src } => emit [symbol name] Static { name, class, src };
    NewList { dst, items } => run { linker.emit_sized(NewList { dst, items }, Some(items.count)) };
    Extend { list, items } => emit [] Extend { list, items };
    Spread { list, src, .. } => emit [] Spread { to, list, src };
    NewMap { dst, entries } => emit [] NewMap { entries, dst };
    NewRecord { dst, keys, items } => emit [] NewRecord { pattern: None, keys, dst, items };
    Merge { map, src } => emit [] Merge { map, src };
    Join { dst, items } => emit [] Join { dst, items };
    Print { src } => emit [] Print(src);
    Import { dst, module } => emit [] Import { module, dst };
}
