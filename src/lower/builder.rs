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
    /// Where the registers ran out.
    pub overflow: Option<Span>,
    /// Until [`Builder::finish`], a jump's target is an index into these.
    marks: Vec<Mark>,
    /// Instructions that nothing can reach are dropped.
    pub is_unreachable: bool,
}

/// Something that `break`, `continue` and `return` must reckon with.
pub(super) enum Barrier {
    Loop(Looping),
    Catch,
    Finally(Finally),
}

pub(super) struct Looping {
    pub next: Label,
    pub end: Label,
    /// Its registers, if it may be going over a generator, which an early exit must close.
    pub closable: Option<Loop>,
    /// The exits that must close it from outside some `try` in its body.
    pub deferred: Vec<(Label, Exit)>,
}

/// A `finally` block is lowered once. Each way into it first says, in `reason`, how to go on
/// afterwards: nil to fall through, an exit's index, or the error to throw again.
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

#[derive(Clone, Copy, Default)]
struct Mark {
    at: u32,
    is_used: bool,
}

impl Builder {
    pub fn emit(&mut self, instr: Instr, site: Site) {
        if self.most_registers > MAX_REGISTERS {
            self.overflow.get_or_insert(site.span);
        }
        if self.is_unreachable {
            return;
        }
        for label in self.function.targets(instr) {
            self.marks[label.0 as usize].is_used = true;
        }
        self.is_unreachable = !instr.falls_through();
        self.function.code.push(instr);
        self.function.sites.push(site);
    }

    /// Where the next instruction will be.
    pub fn here(&self) -> Label {
        Label(self.function.code.len() as u32)
    }

    pub fn label(&mut self) -> Label {
        self.marks.push(Mark::default());
        Label(self.marks.len() as u32 - 1)
    }

    /// Places a label after every jump to it.
    pub fn place(&mut self, label: Label) {
        let at = self.here().0;
        let mark = &mut self.marks[label.0 as usize];
        mark.at = at;
        self.is_unreachable &= !mark.is_used;
    }

    /// Places a new label that later code, or a handler, will jump to.
    pub fn entry(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        self.is_unreachable = false;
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
        let cases = self.function.switches.iter_mut().flatten().map(|(_, label)| label);
        for label in self.function.code.iter_mut().filter_map(Instr::target_mut).chain(cases) {
            *label = Label(self.marks[label.0 as usize].at);
        }
        // A debugger stops at each `break` and `return`.
        if self.function.debug.as_ref().is_none_or(|debug| debug.stops.is_empty()) {
            thread_jumps(&mut self.function.code);
        }
        Function { registers: self.most_registers.min(MAX_REGISTERS) as u16, ..self.function }
    }
}

/// Sends a jump to a jump straight on, and makes a jump to a return that return. Going backward
/// shortens a forward chain of any length in one pass.
fn thread_jumps(code: &mut [Instr]) {
    for at in (0..code.len()).rev() {
        let Some(Label(target)) = code[at].target() else { continue };
        match (code[target as usize], &mut code[at]) {
            (Instr::Jump { to }, instr) => {
                instr.target_mut().into_iter().for_each(|label| *label = to)
            }
            (leave @ Instr::Return { .. }, instr @ Instr::Jump { .. }) => *instr = leave,
            _ => {}
        }
    }
}
