//! The instruction set. The verifier and the disassembler are derived from the list below.

use super::{Arithmetic, Hook, Relation};

/// A register of the running function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reg(pub u16);

/// A register, or an index into the program's constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Reg(Reg),
    Constant(u32),
}

/// An index into the program's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name(pub u32);

/// An index into the function's code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label(pub u32);

/// Some registers in a row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub first: Reg,
    pub count: u16,
}

/// The registers that a list is taken apart into.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parts {
    pub first: Reg,
    pub count: u16,
    /// Which of them gets a list of the items that the others leave.
    pub rest: Option<u16>,
}

/// What a function in a class's body is to the class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Duty {
    Method,
    Getter,
    Setter,
    Static,
    Hook(Hook),
}

/// The functions of `math` that have an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Math {
    Abs,
    Floor,
    Sqrt,
    Min,
    Max,
}

impl Math {
    pub const ALL: [Math; 5] = [Math::Abs, Math::Floor, Math::Sqrt, Math::Min, Math::Max];

    /// Its name in the module, and how many arguments the instruction gives it.
    pub fn signature(self) -> (&'static str, u16) {
        [("abs", 1), ("floor", 1), ("sqrt", 1), ("min", 2), ("max", 2)][self as usize]
    }
}

/// What a pattern wanted of a value that did not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Literal,
    Instance,
    Record,
    /// To fit some arm of a `match`.
    Arm,
}

/// The registers of a call: the callee's frame header, its `this`, and the arguments. The result
/// arrives in `start`, and every register above that is lost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub start: Reg,
    pub arguments: u16,
}

/// The registers of a `for`-`in` loop: what it goes over, how far it is, two more whose use depends
/// on what that is, and the item of this turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Loop(pub Reg);

impl Reg {
    pub const THIS: Reg = Reg(0);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Window {
    /// The return address, the caller's base and the closure.
    pub const HEADER: usize = 3;
    /// How far above `start` the first argument is.
    pub const ARGUMENTS: usize = Window::HEADER + 1;

    #[inline(always)]
    pub fn argument(self, index: usize) -> Reg {
        Reg((self.start.index() + Window::ARGUMENTS + index) as u16)
    }
}

impl Loop {
    /// How far above the first register the item is.
    pub const ITEM: usize = 4;

    #[inline(always)]
    pub fn item(self) -> Reg {
        Reg(self.0.0 + Loop::ITEM as u16)
    }
}

macro_rules! roles {
    ($($(#[$doc:meta])* $role:ident($type:ty),)*) => {
        /// One field of an instruction, by the part that it plays.
        #[derive(Clone, Copy, Debug)]
        #[expect(dead_code, reason = "no visitor needs the operators, which are in the mnemonics")]
        pub(crate) enum Field {
            $($(#[$doc])* $role($type),)*
        }

        pub(crate) mod role {
            use super::*;
            $(pub(crate) type $role = $type;)*
        }
    };
}

roles! {
    /// A register that is written.
    Out(Reg),
    /// A register that is read.
    In(Reg),
    /// A register or a constant that is read.
    Any(Operand),
    /// Registers that are read.
    Items(Run),
    /// Registers that are written.
    Unpacked(Parts),
    Frame(Window),
    State(Loop),
    Target(Label),
    /// An index into the function's switches.
    Cases(u32),
    /// An index into the function's records.
    Keys(u32),
    Named(Name),
    /// A window whose arguments are not in it yet.
    Unfilled(Window),
    Formula(Math),
    /// An index into the running closure's captures.
    Captured(u16),
    /// An index into the program's functions.
    Code(u32),
    /// An index into the program's imports.
    Module(u32),
    /// How much room to make. Any number is safe.
    Room(u32),
    Operator(Arithmetic),
    Test(Relation),
    /// The outcome on which a jump is taken.
    When(bool),
    /// Whether a comparison must call no operator method: the source has a literal on its left.
    Plain(bool),
    Serving(Duty),
    Wanting(Wanted),
}

macro_rules! instructions {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $role:ident),* },)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) enum Instr {
            $($(#[$doc])* $name { $($field: role::$role),* },)*
        }

        impl Instr {
            pub fn name(&self) -> &'static str {
                match self {
                    $(Instr::$name { .. } => stringify!($name),)*
                }
            }

            #[inline(always)]
            pub fn for_each_field(&self, mut visit: impl FnMut(Field)) {
                match *self {
                    $(Instr::$name { $($field),* } => { $(visit(Field::$role($field));)* })*
                }
            }
        }
    };
}

instructions! {
    /// `dst = src`
    Move { dst: Out, src: Any },

    /// Reads a global, which must be defined.
    GetGlobal { dst: Out, name: Named },
    /// Writes a global, which must be defined.
    SetGlobal { name: Named, src: Any },
    /// Writes a global, whether or not it is defined.
    DefineGlobal { name: Named, src: Any },
    /// Reads a value that was copied into the closure.
    GetCapture { dst: Out, capture: Captured },
    /// Makes a cell: the home of a variable that is both captured and reassigned.
    NewCell { dst: Out, src: Any },
    /// Reads the cell in a register.
    GetCell { dst: Out, cell: In },
    /// Writes the cell in a register.
    SetCell { cell: In, src: Any },
    /// Reads a cell that the closure holds.
    GetCapturedCell { dst: Out, capture: Captured },
    /// Writes a cell that the closure holds.
    SetCapturedCell { capture: Captured, src: Any },

    /// `dst = a op b`. `+` also joins two strings or two lists.
    Calculate { op: Operator, dst: Out, a: Any, b: Any },
    /// `dst = a op b`, as a boolean.
    Compare { op: Test, is_plain: Plain, dst: Out, a: In, b: Any },
    /// `dst = item in container`
    Contains { dst: Out, item: Any, container: In },
    /// `dst = src is class`
    Is { dst: Out, src: In, class: In },
    /// `dst = -src`
    Negate { dst: Out, src: In },
    /// `dst = !src`
    Not { dst: Out, src: In },
    /// `dst = ~src`
    BitNot { dst: Out, src: In },

    /// Goes on at `to`.
    Jump { to: Target },
    /// Jumps if the truth of `src` is `when`.
    JumpIf { when: When, src: In, to: Target },
    /// Jumps if `a op b` is `when`.
    Branch { when: When, op: Test, is_plain: Plain, a: In, b: Any, to: Target },
    /// Jumps to the case whose constant `src` equals, if there is one.
    Switch { src: In, cases: Cases },
    /// Jumps if it is `when` that `src` is no argument that was left out, or part that was not found.
    JumpIfGiven { when: When, src: In, to: Target },
    /// For `?.[key]`: jumps if `object` is nil, or a map without that key.
    JumpIfNoKey { object: In, key: Any, to: Target },
    /// For `?.name`: jumps if `object` is nil, or a map that has no such key or member.
    JumpIfNoMember { object: In, name: Named, to: Target },

    /// Starts a loop over what its first register holds. A map's items are its keys.
    ForStart { state: State },
    /// Likewise, but a map's items are its values.
    ForStartPairs { state: State },
    /// If `callee` is the built-in `range`, starts a loop over what the call would give, and
    /// jumps. The loop's registers begin where the window does.
    ForRange { window: Frame, callee: In, to: Target },
    /// Takes the next item and jumps, unless there is none.
    ForNext { state: State, to: Target },
    /// Gives the key or the index of the item that was just taken. It runs once in each turn.
    ForKey { dst: Out, state: State },
    /// Closes the generator, if that is what a loop is leaving early.
    ForClose { state: State },

    /// Takes a list or a tuple apart, or fails if it does not fit.
    Unpack { parts: Unpacked, src: In },
    /// Likewise, but jumps if it does not fit.
    TryUnpack { parts: Unpacked, src: In, to: Target },
    /// Jumps if `src` has neither keys nor fields.
    JumpUnlessRecord { src: In, to: Target },
    /// Reads a map's key or an instance's field, which must be there.
    GetPart { dst: Out, object: In, key: Any },
    /// Likewise, but leaves it to `JumpIfGiven` to see whether it was there.
    FindPart { dst: Out, object: In, key: Any },
    /// Fails, because `src` does not fit a pattern.
    Mismatch { src: In, wanted: Wanting },

    /// Calls the value in a register.
    Call { window: Frame, callee: In },
    /// Reads a global and calls it.
    CallGlobal { window: Frame, name: Named },
    /// `receiver.name(...)`, with no bound method in between.
    Invoke { window: Frame, receiver: In, name: Named },
    /// `super.name(...)`
    InvokeSuper { window: Frame, receiver: In, class: In, name: Named },
    /// Calls with the items of a list as the arguments. The window has none of its own.
    CallSpread { window: Frame, callee: In, list: In },
    /// Calls a function of the built-in `math`. If that takes one argument, `b` is the same as `a`.
    CallMath { function: Formula, window: Unfilled, a: Any, b: Any },
    /// Fails unless `src` can be called, as a declared operator's function must.
    CheckCallable { src: In },
    /// Leaves the function with a result.
    Return { src: Any },
    /// Unwinds to the nearest handler.
    Throw { src: In },
    /// Ends a `finally` block: if an error brought it about, that error goes on.
    Rethrow { src: In },

    /// Returns a new generator, which goes on from here with itself in `generator`.
    Generate { generator: Out },
    /// Gives `src` as an item, and pauses. The registers below `dst` are kept, and `dst` gets what
    /// is sent in.
    Yield { dst: Out, generator: In, src: Any },
    /// Pauses as `Yield` does while the generator in `src` gives its items, and `dst` gets its
    /// result. Jumps instead if `src` is no generator.
    YieldFrom { dst: Out, generator: In, src: In, to: Target },
    /// A generator's `Return`.
    Finish { generator: In, src: Any },

    /// `dst = object.name`
    GetField { dst: Out, object: In, name: Named },
    /// `object.name = src`
    SetField { object: In, name: Named, src: Any },
    /// `dst = super.name`
    GetSuper { dst: Out, receiver: In, class: In, name: Named },
    /// `dst = object[index]`
    GetIndex { dst: Out, object: In, index: Any },
    /// `object[index] = src`
    SetIndex { object: In, index: Any, src: Any },

    /// Makes a closure. It is in `dst` before its captures are copied, so it can capture itself.
    Closure { dst: Out, function: Code },
    /// Makes a class whose methods assign that many fields of `this`.
    Class { dst: Out, name: Named, fields: Room },
    /// Gives a new class its superclass.
    Inherit { class: In, superclass: In },
    /// Gives a new class a closure of `function`.
    Method { class: In, duty: Serving, function: Code },
    /// Gives a new class a static field.
    Static { class: In, name: Named, src: In },
    /// Makes a list.
    NewList { dst: Out, items: Items },
    /// Adds more items to a new list.
    Extend { list: In, items: Items },
    /// If `src` is a list or a tuple, adds its items to a new list and jumps.
    Spread { list: In, src: In, to: Target },
    /// Makes an empty map.
    NewMap { dst: Out, entries: Room },
    /// Makes a map whose keys are constants.
    NewRecord { dst: Out, keys: Keys, items: Items },
    /// Adds another map's entries to a new one.
    Merge { map: In, src: In },
    /// Joins the texts of some values, whose registers it may overwrite.
    Join { dst: Out, items: Items },

    /// Writes a value and a newline.
    Print { src: In },
    /// Gives a module, and runs it first if it never has run.
    Import { dst: Out, module: Module },
}

impl Instr {
    /// Whether the next instruction can run straight after this one.
    pub fn falls_through(&self) -> bool {
        use Instr::*;
        !matches!(
            self,
            Jump { .. } | Return { .. } | Finish { .. } | Throw { .. } | Mismatch { .. }
        )
    }

    pub fn target_mut(&mut self) -> Option<&mut Label> {
        match self {
            Instr::Jump { to }
            | Instr::JumpIf { to, .. }
            | Instr::Branch { to, .. }
            | Instr::JumpIfGiven { to, .. }
            | Instr::JumpIfNoKey { to, .. }
            | Instr::JumpIfNoMember { to, .. }
            | Instr::JumpUnlessRecord { to, .. }
            | Instr::TryUnpack { to, .. }
            | Instr::YieldFrom { to, .. }
            | Instr::Spread { to, .. }
            | Instr::ForRange { to, .. }
            | Instr::ForNext { to, .. } => Some(to),
            _ => None,
        }
    }

    pub fn target(mut self) -> Option<Label> {
        self.target_mut().copied()
    }
}

impl From<Reg> for Operand {
    fn from(register: Reg) -> Operand {
        Operand::Reg(register)
    }
}
