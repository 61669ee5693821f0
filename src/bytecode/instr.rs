//! The instruction set. Each instruction is declared once: a sentence, the [role](super::role) of
//! each field, and its [`Nature`]. All that any other code knows of an instruction comes from that.
//!
//! The sentence is what a student reads, in the playground and in `docs/instructions.md`. A field's
//! name in backticks stands for that operand. A call's window also gives `result` and `arguments`,
//! and a loop gives `subject` and `item`.

use std::ops::Range;

use super::role::{Change, Field, FieldMut, type_of};
use super::{Label, Reg};

/// What an instruction may do beyond reading and writing its registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nature {
    /// Nothing. If its result is not needed, neither is it.
    Pure,
    /// It may store, jump or fail, but no Lox code runs meanwhile.
    Quiet,
    /// Any code may run meanwhile: a function, a getter, an operator method or a generator's caller.
    Open,
    /// The next instruction never follows it.
    Final,
}

macro_rules! instructions {
    ($($(#[doc = $doc:literal])+ $name:ident { $($field:ident: $role:ident),* } is $nature:ident,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) enum Instr {
            $($(#[doc = $doc])+ $name { $($field: type_of::$role),* },)*
        }

        /// A line for each instruction: `Name|field:Role field:Role | Its sentence.` One string takes
        /// far less room in the WebAssembly build than a table of them.
        pub(super) const DECLARATIONS: &str = concat!($(
            stringify!($name), "|", $(stringify!($field), ":", stringify!($role), " ",)* "|", $($doc,)+ "\n",
        )*);

        impl Instr {
            pub fn name(&self) -> &'static str {
                match self {
                    $(Instr::$name { .. } => stringify!($name),)*
                }
            }

            #[inline]
            pub fn nature(&self) -> Nature {
                match self {
                    $(Instr::$name { .. } => Nature::$nature,)*
                }
            }

            #[inline(always)]
            pub fn for_each_field(&self, mut visit: impl FnMut(Field)) {
                match *self {
                    $(Instr::$name { $($field),* } => { $(visit(Field::$role($field));)* })*
                }
            }

            #[inline(always)]
            pub fn for_each_field_mut<'a>(&'a mut self, mut visit: impl FnMut(FieldMut<'a>)) {
                match self {
                    $(Instr::$name { $($field),* } => { $(visit(FieldMut::$role($field));)* })*
                }
            }
        }
    };
}

instructions! {
    /// Copies `src` into `dst`.
    Move { dst: Out, src: Any } is Pure,

    /// Puts the global variable `name` in `dst`, or fails if it is not defined.
    GetGlobal { dst: Out, name: Named } is Quiet,
    /// Assigns `src` to the global variable `name`, or fails if it is not defined.
    SetGlobal { name: Named, src: Any } is Quiet,
    /// Defines the global variable `name`, with the value `src`.
    DefineGlobal { name: Named, src: Any } is Quiet,
    /// Puts `capture` in `dst`. The closure has its own copy, since that variable never changes.
    GetCapture { dst: Out, capture: Captured } is Pure,
    /// Puts a new cell that holds `src` in `dst`. A cell is the upvalue of a variable that is both
    /// captured and reassigned.
    NewCell { dst: Out, src: Any } is Pure,
    /// Puts the value of the cell `cell` in `dst`.
    GetCell { dst: Out, cell: In } is Pure,
    /// Stores `src` in the cell `cell`.
    SetCell { cell: In, src: Any } is Quiet,
    /// Puts the value of the captured cell `capture` in `dst`.
    GetCapturedCell { dst: Out, capture: Captured } is Pure,
    /// Stores `src` in the captured cell `capture`.
    SetCapturedCell { capture: Captured, src: Any } is Quiet,

    /// Puts `a op b` in `dst`.
    Calculate { op: Operator, dst: Out, a: Any, b: Any } is Open,
    /// Puts true in `dst` if `a op b`, and false if not.
    Compare { op: Test, is_mirrored: Mirrored, dst: Out, a: In, b: Any } is Open,
    /// Puts true in `dst` if `item` is in `container`, and false if not.
    Contains { dst: Out, item: Any, container: In } is Open,
    /// Puts true in `dst` if `src` is an instance of `class`, and false if not.
    Is { dst: Out, src: In, class: In } is Quiet,
    /// Puts the negative of `src` in `dst`.
    Negate { dst: Out, src: In } is Open,
    /// Puts true in `dst` if `src` is false or nil, and false if not.
    Not { dst: Out, src: In } is Pure,
    /// Flips each bit of `src`, and puts the result in `dst`.
    BitNot { dst: Out, src: In } is Quiet,

    /// Jumps to `to`.
    Jump { to: Target } is Final,
    /// Jumps to `to` if `src` counts as `when`.
    JumpIf { when: When, src: In, to: Target } is Quiet,
    /// Jumps to `to` if `a op b` is `when`.
    Branch { when: When, op: Test, is_mirrored: Mirrored, a: In, b: Any, to: Target } is Open,
    /// Looks `src` up in `cases`, and jumps to its case if it has one.
    Switch { src: In, cases: Cases } is Quiet,
    /// Jumps to `to` if it is `when` that `src` was given a value. An argument that was left out
    /// has none, nor has a part that was not found.
    JumpIfGiven { when: When, src: In, to: Target } is Quiet,
    /// Jumps to `to` if `object` is nil, or a map without the key `key`.
    JumpIfNoKey { object: In, key: Any, to: Target } is Quiet,
    /// Jumps to `to` if `object` is nil, or a map with no key or method called `name`.
    JumpIfNoMember { object: In, name: Named, to: Target } is Quiet,

    /// Starts the loop `state` over `subject`. A map's items are its keys.
    ForStart { state: NewLoop } is Open,
    /// Starts the loop `state` over `subject`. A map's items are its values.
    ForStartPairs { state: NewLoop } is Open,
    /// If `callee` is the built-in `range`, starts a loop in `result` that counts as a call with
    /// `arguments` would, and jumps to `to`.
    ForRange { window: Bounds, callee: In, to: Target } is Quiet,
    /// Puts the next item of the loop `state` in `item` and jumps to `to`, unless there are no
    /// more.
    ForNext { state: Turn, to: Target } is Open,
    /// Puts in `dst` the key or index of the item that the loop `state` has just taken.
    ForKey { dst: Out, state: State } is Quiet,
    /// Leaves the loop `state` early: if it goes over a generator, that is closed.
    ForClose { state: State } is Open,

    /// Takes the list or tuple `src` apart into `parts`, or fails if it does not fit.
    Unpack { parts: Unpacked, src: In } is Quiet,
    /// Takes the list or tuple `src` apart into `parts`, or jumps to `to` if it does not fit.
    TryUnpack { parts: Unpacked, src: In, to: Target } is Quiet,
    /// Jumps to `to` unless `src` has keys or fields, as a map or an instance does.
    JumpUnlessRecord { src: In, to: Target } is Quiet,
    /// Puts the key or field `key` of `object` in `dst`, or fails if it has none.
    GetPart { dst: Out, object: In, key: Any } is Open,
    /// Puts the key or field `key` of `object` in `dst`. If it has none, `JumpIfGiven` can tell.
    FindPart { dst: Out, object: In, key: Any } is Open,
    /// Fails, because `src` does not fit the pattern, which is of the kind `wanted`.
    Mismatch { src: In, wanted: Wanting } is Final,

    /// Calls `callee` with `arguments`, and puts what it returns in `result`.
    Call { window: Frame, callee: In } is Open,
    /// Calls the global `name` with `arguments`, and puts what it returns in `result`.
    CallGlobal { window: Frame, name: Named } is Open,
    /// Calls the method `name` of `receiver` with `arguments`, and puts what it returns in
    /// `result`. No bound method is made.
    Invoke { window: Frame, receiver: In, name: Named } is Open,
    /// Calls the method `name` of the superclass `class` on `receiver` with `arguments`, and puts
    /// what it returns in `result`.
    InvokeSuper { window: Frame, receiver: In, class: In, name: Named } is Open,
    /// Calls `callee` with the items of the list `list` as its arguments, and puts what it returns
    /// in `result`.
    CallSpread { window: Frame, callee: In, list: In } is Open,
    /// Fails unless `src` can be called, as a declared operator's function must be.
    CheckCallable { src: In } is Quiet,
    /// Returns `src` to the caller.
    Return { src: Any } is Final,
    /// Throws `src`: calls are unwound as far as the nearest `catch` or `finally`.
    Throw { src: In } is Final,
    /// Ends a `finally` block. If an error led there, `src` holds it, and it is thrown again.
    Rethrow { src: In } is Quiet,

    /// Returns a new generator to the caller. When resumed, it goes on from here with itself in
    /// `generator`.
    Generate { generator: NewGenerator } is Open,
    /// Gives `src` as the next item of `generator`, and pauses. What is sent in arrives in `dst`,
    /// and only the registers below that are kept.
    Yield { dst: Top, generator: In, src: Any } is Open,
    /// Pauses `generator` while the generator `src` gives all its items, and puts its result in
    /// `dst`. Jumps to `to` instead if that is no generator.
    YieldFrom { dst: Top, generator: In, src: In, to: Target } is Open,
    /// Ends `generator` with the result `src`, as `Return` ends a function.
    Finish { generator: In, src: Any } is Final,

    /// Puts the property `name` of `object` in `dst`.
    GetField { dst: Out, object: In, name: Named } is Open,
    /// Puts the method `name` of `receiver` in `dst`, for `CallSpread` to call.
    GetMethod { dst: Out, receiver: In, name: Named } is Open,
    /// Sets the property `name` of `object` to `src`.
    SetField { object: In, name: Named, src: Any } is Open,
    /// Binds the method `name` of the superclass `class` to `receiver`, and puts it in `dst`.
    GetSuper { dst: Out, receiver: In, class: In, name: Named } is Open,
    /// Puts the item of `object` at `index` in `dst`.
    GetIndex { dst: Out, object: In, index: Any } is Open,
    /// Sets the item of `object` at `index` to `src`.
    SetIndex { object: In, index: Any, src: Any } is Open,

    /// Puts a new closure of `function` in `dst`, and then copies in what it captures, which may be
    /// itself.
    Closure { dst: Out, function: Code } is Pure,
    /// Puts a new class called `name` in `dst`. Its instances have `fields` fields.
    Class { dst: Out, name: Named, fields: Room } is Pure,
    /// Makes `superclass` the superclass of the new class `class`.
    Inherit { class: In, superclass: In } is Quiet,
    /// Gives the new class `class` a closure of `function`, in the role `duty`.
    Method { class: In, duty: Serving, function: Code } is Quiet,
    /// Gives the new class `class` the static field `name`, with the value `src`.
    Static { class: In, name: Named, src: In } is Quiet,
    /// Puts a new list of `items` in `dst`.
    NewList { dst: Out, items: Items } is Pure,
    /// Adds `items` to the new list `list`.
    Extend { list: In, items: Items } is Quiet,
    /// If `src` is a list or a tuple, adds its items to the new list `list` and jumps to `to`.
    Spread { list: In, src: In, to: Target } is Quiet,
    /// Puts an empty map with `entries` entries in `dst`.
    NewMap { dst: Out, entries: Room } is Pure,
    /// Puts a new map in `dst`, with the constant `keys` and the values `items`.
    NewRecord { dst: Out, keys: Keys, items: Items } is Pure,
    /// Adds the entries of the map `src` to the new map `map`.
    Merge { map: In, src: In } is Quiet,
    /// Joins the texts of `items` into one string, and puts it in `dst`.
    Join { dst: Top, items: Items } is Open,

    /// Prints `src` and a newline.
    Print { src: In } is Open,
    /// Puts the module `module` in `dst`, and runs it first if it has never run.
    Import { dst: Out, module: Module } is Open,
}

/// An instruction's one field of some role.
macro_rules! find {
    ($instr:expr, $visit:ident, $role:path) => {{
        let mut found = None;
        $instr.$visit(
            #[inline(always)]
            |field| {
                if let $role(it) = field {
                    found = Some(it)
                }
            },
        );
        found
    }};
}

impl Instr {
    /// Whether the next instruction can run straight after this one.
    #[inline]
    pub fn falls_through(&self) -> bool {
        self.nature() != Nature::Final
    }

    #[inline(always)]
    pub fn target(&self) -> Option<Label> {
        find!(self, for_each_field, Field::Target)
    }

    pub fn target_mut(&mut self) -> Option<&mut Label> {
        find!(self, for_each_field_mut, FieldMut::Target)
    }

    /// The jump to `to` that is taken just when this one is not.
    pub fn inverted(mut self, to: Label) -> Option<Instr> {
        let when = find!(self, for_each_field_mut, FieldMut::When)?;
        *when = !*when;
        *self.target_mut()? = to;
        Some(self)
    }

    /// The register for its result, if any other would do as well.
    #[inline]
    pub fn result(&self) -> Option<Reg> {
        find!(self, for_each_field, Field::Out)
    }

    pub fn result_mut(&mut self) -> Option<&mut Reg> {
        find!(self, for_each_field_mut, FieldMut::Out)
    }

    /// The function that it makes a closure of.
    #[inline]
    pub fn function(&self) -> Option<usize> {
        find!(self, for_each_field, Field::Code).map(|index| index as usize)
    }

    /// The registers that its fields name for reading.
    #[inline(always)]
    pub fn for_each_read(&self, mut read: impl FnMut(Range<usize>)) {
        self.for_each_field(
            #[inline(always)]
            |field| Some(field.usage().reads).filter(|it| !it.is_empty()).map_or((), &mut read),
        );
    }

    /// What has changed when the next instruction starts.
    #[inline]
    pub fn on_next(&self) -> Change {
        let mut change = None;
        self.for_each_field(
            #[inline(always)]
            |field| change = change.take().or(field.usage().on_next),
        );
        change.unwrap_or_default()
    }

    /// What has changed when it has jumped.
    #[inline]
    pub fn on_jump(&self) -> Change {
        let mut change = None;
        self.for_each_field(
            #[inline(always)]
            |field| change = change.take().or(field.usage().on_jump),
        );
        change.unwrap_or_default()
    }
}
