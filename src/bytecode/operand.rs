//! The types that an instruction's fields have.

use super::Hook;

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
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Parts {
    pub first: Reg,
    pub count: u16,
    /// Which of them gets a list of the items that the others leave.
    pub rest: Option<u16>,
    /// Whether more items may follow, which the pattern has no name for.
    pub allows_more: bool,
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

impl Parts {
    /// How many there are, if each is one item.
    pub fn exact_count(self) -> Option<u16> {
        self.rest.is_none().then_some(self.count)
    }
}

impl Name {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Label {
    #[inline(always)]
    pub fn at(index: usize) -> Label {
        Label(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<Reg> for Operand {
    fn from(register: Reg) -> Operand {
        Operand::Reg(register)
    }
}
