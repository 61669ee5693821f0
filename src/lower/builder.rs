//! One function's code as it grows: its instructions, labels and registers.

use crate::bytecode::{Function, Instr, Label, Loop, MAX_REGISTERS, Operand, Reg, Site};
use crate::source::Span;

#[derive(Default)]
pub(super) struct Builder {
    pub function: Function,
    /// An initialiser returns `this`, whatever it says.
    pub is_initializer: bool,
    /// The loops and `try` blocks around the current statement, innermost last.
    pub barriers: Vec<Barrier>,
    /// Where a `?.` skips to, in the chain being lowered.
    pub chain_end: Option<Label>,
    /// The first free register.
    pub top: usize,
    /// The registers below this belong to variables.
    pub floor: usize,
    most_registers: usize,
    /// The code at which the function ran out of registers, if it did.
    pub overflow: Option<Span>,
    /// Where each label is. Until [`Builder::finish`], a jump's target is an index into these.
    labels: Vec<Label>,
}

/// A loop or a `try` block that a `break`, `continue` or `return` may have to leave on its way out.
pub(super) enum Barrier {
    Loop(Looping),
    Catch,
    Finally(Finally),
}

pub(super) struct Looping {
    pub next: Label,
    pub end: Label,
    /// The registers of a `for`-`in`, whose generator an early exit must close.
    pub closable: Option<Loop>,
    /// The early exits from inside a `try` in its body. They close the generator only once they are
    /// outside that `try`.
    pub deferred: Vec<(Label, Exit)>,
}

/// A `finally` block is lowered once. Each jump into it first stores in `reason` what is to happen
/// afterwards: nil to fall through, the index of an early exit, or the error to throw again.
pub(super) struct Finally {
    pub reason: Reg,
    pub result: Reg,
    pub entry: Label,
    pub exits: Vec<Exit>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exit {
    Break,
    Continue,
    Return(Operand),
}

impl Builder {
    pub fn emit(&mut self, instr: Instr, site: Site) {
        if self.most_registers > MAX_REGISTERS {
            self.overflow.get_or_insert(site.span);
        }
        self.function.code.push(instr);
        self.function.sites.push(site);
    }

    /// Where the next instruction will be.
    pub fn here(&self) -> Label {
        Label(self.function.code.len() as u32)
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(Label::default());
        Label::at(self.labels.len() - 1)
    }

    /// Makes the label mean the next instruction.
    pub fn place(&mut self, label: Label) {
        self.labels[label.index()] = self.here();
    }

    /// A new label for the next instruction, for later code to jump back to.
    pub fn label_here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    /// The first of `count` new registers.
    pub fn reserve(&mut self, count: usize) -> Reg {
        let first = Reg(self.top.min(MAX_REGISTERS) as u16);
        self.top += count;
        self.most_registers = self.most_registers.max(self.top);
        first
    }

    /// Whether `register` is the newest temporary, so that it and all above it are free to use
    /// while its value is worked out.
    pub fn is_scratch(&self, register: Reg) -> bool {
        register.index() >= self.floor && register.index() + 1 == self.top
    }

    /// `wanted` if it is scratch, and otherwise a new register that is.
    pub fn scratch(&mut self, wanted: Reg) -> Reg {
        if self.is_scratch(wanted) { wanted } else { self.reserve(1) }
    }

    pub fn finish(mut self) -> Function {
        self.function.jumps_mut().for_each(|label| *label = self.labels[label.index()]);
        Function { registers: self.most_registers.min(MAX_REGISTERS) as u16, ..self.function }
    }
}
