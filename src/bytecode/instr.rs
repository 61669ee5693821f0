//! The instruction set. Each instruction is declared once: a sentence, the [role](super::role) of
//! each field, and its [`Nature`]. All that any other code knows of an instruction comes from that.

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
    ($(#[doc = $doc:literal] $(#[doc = $more:literal])* $name:ident { $($field:ident: $role:ident),* } is $nature:ident,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) enum Instr {
            $(#[doc = $doc] $(#[doc = $more])* $name { $($field: type_of::$role),* },)*
        }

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
    /// `dst = src`
    Move { dst: Out, src: Any } is Pure,

    /// Reads a global, which must be defined.
    GetGlobal { dst: Out, name: Named } is Quiet,
    /// Writes a global, which must be defined.
    SetGlobal { name: Named, src: Any } is Quiet,
    /// Writes a global, whether or not it is defined.
    DefineGlobal { name: Named, src: Any } is Quiet,
    /// Reads a value that was copied into the closure.
    GetCapture { dst: Out, capture: Captured } is Pure,
    /// Makes a cell: the home of a variable that is both captured and reassigned.
    NewCell { dst: Out, src: Any } is Pure,
    /// Reads the cell in a register.
    GetCell { dst: Out, cell: In } is Pure,
    /// Writes the cell in a register.
    SetCell { cell: In, src: Any } is Quiet,
    /// Reads a cell that the closure holds.
    GetCapturedCell { dst: Out, capture: Captured } is Pure,
    /// Writes a cell that the closure holds.
    SetCapturedCell { capture: Captured, src: Any } is Quiet,

    /// `dst = a op b`. `+` also joins two strings or two lists.
    Calculate { op: Operator, dst: Out, a: Any, b: Any } is Open,
    /// `dst = a op b`, as a boolean.
    Compare { op: Test, is_mirrored: Mirrored, dst: Out, a: In, b: Any } is Open,
    /// `dst = item in container`
    Contains { dst: Out, item: Any, container: In } is Open,
    /// `dst = src is class`
    Is { dst: Out, src: In, class: In } is Quiet,
    /// `dst = -src`
    Negate { dst: Out, src: In } is Open,
    /// `dst = !src`
    Not { dst: Out, src: In } is Pure,
    /// `dst = ~src`
    BitNot { dst: Out, src: In } is Quiet,

    /// Goes on at `to`.
    Jump { to: Target } is Final,
    /// Jumps if the truth of `src` is `when`.
    JumpIf { when: When, src: In, to: Target } is Quiet,
    /// Jumps if `a op b` is `when`.
    Branch { when: When, op: Test, is_mirrored: Mirrored, a: In, b: Any, to: Target } is Open,
    /// Jumps to the case whose constant `src` equals, if there is one.
    Switch { src: In, cases: Cases } is Quiet,
    /// Jumps if it is `when` that `src` is no argument that was left out, or part that was not found.
    JumpIfGiven { when: When, src: In, to: Target } is Quiet,
    /// For `?.[key]`: jumps if `object` is nil, or a map without that key.
    JumpIfNoKey { object: In, key: Any, to: Target } is Quiet,
    /// For `?.name`: jumps if `object` is nil, or a map that has no such key or member.
    JumpIfNoMember { object: In, name: Named, to: Target } is Quiet,

    /// Starts a loop over what its first register holds. A map's items are its keys.
    ForStart { state: NewLoop } is Open,
    /// Likewise, but a map's items are its values.
    ForStartPairs { state: NewLoop } is Open,
    /// If `callee` is the built-in `range`, starts a loop over what the call would give, and
    /// jumps. The loop's registers begin where the window does.
    ForRange { window: Bounds, callee: In, to: Target } is Quiet,
    /// Takes the next item and jumps, unless there is none.
    ForNext { state: Turn, to: Target } is Open,
    /// Gives the key or the index of the item that was just taken. It runs once in each turn.
    ForKey { dst: Out, state: State } is Quiet,
    /// Closes the generator, if that is what a loop is leaving early.
    ForClose { state: State } is Open,

    /// Takes a list or a tuple apart, or fails if it does not fit.
    Unpack { parts: Unpacked, src: In } is Quiet,
    /// Likewise, but jumps if it does not fit.
    TryUnpack { parts: Unpacked, src: In, to: Target } is Quiet,
    /// Jumps if `src` has neither keys nor fields.
    JumpUnlessRecord { src: In, to: Target } is Quiet,
    /// Reads a map's key or an instance's field, which must be there.
    GetPart { dst: Out, object: In, key: Any } is Open,
    /// Likewise, but leaves it to `JumpIfGiven` to see whether it was there.
    FindPart { dst: Out, object: In, key: Any } is Open,
    /// Fails, because `src` does not fit a pattern.
    Mismatch { src: In, wanted: Wanting } is Final,

    /// Calls the value in a register.
    Call { window: Frame, callee: In } is Open,
    /// Reads a global and calls it.
    CallGlobal { window: Frame, name: Named } is Open,
    /// `receiver.name(...)`, with no bound method in between.
    Invoke { window: Frame, receiver: In, name: Named } is Open,
    /// `super.name(...)`
    InvokeSuper { window: Frame, receiver: In, class: In, name: Named } is Open,
    /// Calls with the items of a list as the arguments. The window has none of its own.
    CallSpread { window: Frame, callee: In, list: In } is Open,
    /// Fails unless `src` can be called, as a declared operator's function must.
    CheckCallable { src: In } is Quiet,
    /// Leaves the function with a result.
    Return { src: Any } is Final,
    /// Unwinds to the nearest handler.
    Throw { src: In } is Final,
    /// Ends a `finally` block: if an error brought it about, that error goes on.
    Rethrow { src: In } is Quiet,

    /// Returns a new generator, which goes on from here with itself in `generator`.
    Generate { generator: NewGenerator } is Open,
    /// Gives `src` as an item, and pauses. The registers below `dst` are kept, and `dst` gets what
    /// is sent in.
    Yield { dst: Top, generator: In, src: Any } is Open,
    /// Pauses as `Yield` does while the generator in `src` gives its items, and `dst` gets its
    /// result. Jumps instead if `src` is no generator.
    YieldFrom { dst: Top, generator: In, src: In, to: Target } is Open,
    /// A generator's `Return`.
    Finish { generator: In, src: Any } is Final,

    /// `dst = object.name`
    GetField { dst: Out, object: In, name: Named } is Open,
    /// `dst = receiver.name`, to be called with a spread. It fails as `Invoke` would.
    GetMethod { dst: Out, receiver: In, name: Named } is Open,
    /// `object.name = src`
    SetField { object: In, name: Named, src: Any } is Open,
    /// `dst = super.name`
    GetSuper { dst: Out, receiver: In, class: In, name: Named } is Open,
    /// `dst = object[index]`
    GetIndex { dst: Out, object: In, index: Any } is Open,
    /// `object[index] = src`
    SetIndex { object: In, index: Any, src: Any } is Open,

    /// Makes a closure. It is in `dst` before its captures are copied, so it can capture itself.
    Closure { dst: Out, function: Code } is Pure,
    /// Makes a class whose methods assign that many fields of `this`.
    Class { dst: Out, name: Named, fields: Room } is Pure,
    /// Gives a new class its superclass.
    Inherit { class: In, superclass: In } is Quiet,
    /// Gives a new class a closure of `function`.
    Method { class: In, duty: Serving, function: Code } is Quiet,
    /// Gives a new class a static field.
    Static { class: In, name: Named, src: In } is Quiet,
    /// Makes a list.
    NewList { dst: Out, items: Items } is Pure,
    /// Adds more items to a new list.
    Extend { list: In, items: Items } is Quiet,
    /// If `src` is a list or a tuple, adds its items to a new list and jumps.
    Spread { list: In, src: In, to: Target } is Quiet,
    /// Makes an empty map.
    NewMap { dst: Out, entries: Room } is Pure,
    /// Makes a map whose keys are constants.
    NewRecord { dst: Out, keys: Keys, items: Items } is Pure,
    /// Adds another map's entries to a new one.
    Merge { map: In, src: In } is Quiet,
    /// Joins the texts of some values, whose registers it may overwrite.
    Join { dst: Top, items: Items } is Open,

    /// Writes a value and a newline.
    Print { src: In } is Open,
    /// Gives a module, and runs it first if it never has run.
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
