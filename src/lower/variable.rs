//! Where each variable lives, and how it is read, written and brought into being.

use super::{Exposure, Lowering, Optimiser, name_of};
use crate::bytecode::{Constant, Instr, Name, Operand, Reg};
use crate::resolve::Binding;
use crate::syntax::ast::{Id, IdentId, StmtId, StmtKind, Symbol};

/// More would only make the top level's frame slow to scan.
const MOST_PROMOTED: usize = 1000;

#[derive(Clone, Copy)]
pub(super) enum Home {
    Register(Reg),
    /// A cell in a register.
    Cell(Reg),
    Capture(u16),
    CapturedCell(u16),
    Global(Name),
}

impl Lowering<'_> {
    pub(super) fn home(&self, name: IdentId) -> Home {
        let is_cell = |local| self.resolution.local(local).needs_cell();
        match self.resolution.binding(name) {
            Binding::Local(local) if is_cell(local) => Home::Cell(self.registers[local.index()]),
            Binding::Local(local) => Home::Register(self.registers[local.index()]),
            Binding::Capture(local, at) if is_cell(local) => Home::CapturedCell(at as u16),
            Binding::Capture(_, at) => Home::Capture(at as u16),
            Binding::Global | Binding::None => {
                let symbol = self.ast[name].symbol;
                self.promoted
                    .get(&symbol)
                    .map_or(Home::Global(name_of(symbol)), |&register| Home::Register(register))
            }
        }
    }

    pub(super) fn load(&mut self, dst: Reg, name: IdentId) {
        let span = self.ast[name].span;
        let instr = match self.home(name) {
            Home::Register(src) => return self.copy(dst, src.into(), span),
            Home::Cell(cell) => Instr::GetCell { dst, cell },
            Home::Capture(capture) => Instr::GetCapture { dst, capture },
            Home::CapturedCell(capture) => Instr::GetCapturedCell { dst, capture },
            Home::Global(name) => Instr::GetGlobal { dst, name },
        };
        self.emit(instr, span);
    }

    /// The variable's own register, or a new one with its value.
    pub(super) fn loaded(&mut self, name: IdentId) -> Reg {
        if let Home::Register(register) = self.home(name) {
            return register;
        }
        let register = self.out.reserve(1);
        self.load(register, name);
        register
    }

    pub(super) fn store(&mut self, name: IdentId, src: Operand) {
        let span = self.ast[name].span;
        let instr = match self.home(name) {
            Home::Register(dst) => return self.copy(dst, src, span),
            Home::Cell(cell) => Instr::SetCell { cell, src },
            Home::CapturedCell(capture) => Instr::SetCapturedCell { capture, src },
            Home::Capture(_) => {
                unreachable!("what is assigned has a cell or a register")
            }
            Home::Global(name) => Instr::SetGlobal { name, src },
        };
        self.emit(instr, span);
    }

    /// Declares `name`. `value` gets a scratch register that it may use, and gives the operand.
    pub(super) fn define(&mut self, name: IdentId, value: impl FnOnce(&mut Self, Reg) -> Operand) {
        let (span, register) = (self.ast[name].span, self.out.reserve(1));
        let mut kept = self.out.top - 1;
        if let Binding::Local(local) = self.resolution.binding(name) {
            self.registers[local.index()] = register;
            kept += 1;
        }
        match self.home(name) {
            Home::Global(name) => {
                let src = value(self, register);
                self.emit(Instr::DefineGlobal { name, src }, span);
            }
            // The cell comes first, since the value may be a closure that captures it.
            Home::Cell(cell) => {
                let src = self.constant(Constant::Nil);
                self.emit(Instr::NewCell { dst: cell, src }, span);
                let scratch = self.out.reserve(1);
                let src = value(self, scratch);
                self.store(name, src);
            }
            _ => {
                let src = value(self, register);
                self.store(name, src);
            }
        }
        self.note_local(name, register);
        self.out.top = kept;
    }

    /// Makes a variable of a register that already has its value.
    pub(super) fn adopt(&mut self, name: IdentId, register: Reg) {
        if let Binding::Local(local) = self.resolution.binding(name) {
            self.registers[local.index()] = register;
        }
        if let Home::Cell(dst) = self.home(name) {
            self.emit(Instr::NewCell { dst, src: dst.into() }, self.ast[name].span);
        }
        self.note_local(name, register);
    }

    /// Gives registers to the globals that top-level loops use and nothing else can see.
    pub(super) fn promote_globals(&mut self) {
        if self.exposure != Exposure::Closed {
            return;
        }
        let is_private = |&symbol: &Symbol| {
            let global = self.resolution.global(symbol);
            global.is_used_in_loop && !global.is_used_in_function && !global.is_used_early
        };
        let symbols = (0..self.ast.symbols.len()).map(Symbol::at);
        for symbol in symbols.filter(is_private).take(MOST_PROMOTED) {
            self.promoted.insert(symbol, self.out.reserve(1));
        }
    }

    /// Whether the global is sure to be defined when the current code runs.
    pub(super) fn is_defined(&self, name: IdentId) -> bool {
        let declaration = self.resolution.global(self.ast[name].symbol).declaration;
        declaration.is_some_and(|(_, stmt)| self.ast[stmt].span.end() <= self.defined_until)
    }

    /// Whether the global, once it is defined, keeps its value.
    pub(super) fn is_settled(&self, name: IdentId) -> bool {
        self.exposure != Exposure::Open
            && !self.resolution.global(self.ast[name].symbol).is_reassigned
    }

    /// Whether the name is sure to mean what the library gives it.
    pub(super) fn is_builtin(&self, name: IdentId) -> bool {
        let global = self.resolution.global(self.ast[name].symbol);
        matches!(self.optimiser, Optimiser::WholeProgram(builtins) if builtins.are_available)
            && self.resolution.binding(name) == Binding::Global
            && global.declaration.is_none()
            && !global.is_reassigned
    }

    /// Whether a top-level statement runs none of this file's functions.
    pub(super) fn is_quiet(&self, statement: StmtId) -> bool {
        match self.ast[statement].kind {
            StmtKind::Fun(..) | StmtKind::Import { .. } => true,
            StmtKind::Class(class) => {
                self.static_fields(class).flat_map(|it| it.1).all(|it| !self.may_call(it))
            }
            StmtKind::Var(_, value) => value.is_none_or(|value| !self.may_call(value)),
            _ => false,
        }
    }
}
