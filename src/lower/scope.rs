//! Which register each local variable is in. A binding ends with its scope, and is never replaced.

use crate::bytecode::Reg;
use crate::resolve::LocalId;
use crate::syntax::ast::Id;

pub(super) struct Scopes {
    /// By local.
    registers: Vec<Option<Reg>>,
    /// The locals that are in scope, innermost last.
    bound: Vec<LocalId>,
}

impl Scopes {
    pub fn new(locals: usize) -> Scopes {
        Scopes { registers: vec![None; locals], bound: Vec::new() }
    }

    pub fn bind(&mut self, local: LocalId, register: Reg) {
        let earlier = self.registers[local.index()].replace(register);
        assert!(earlier.is_none(), "a variable is declared once");
        self.bound.push(local);
    }

    pub fn is_bound(&self, local: LocalId) -> bool {
        self.registers[local.index()].is_some()
    }

    pub fn register(&self, local: LocalId) -> Reg {
        self.registers[local.index()].expect("a variable is used only in its scope")
    }

    /// Gives what [`Scopes::close`] needs to end the scope that starts here.
    pub fn open(&self) -> usize {
        self.bound.len()
    }

    pub fn close(&mut self, scope: usize) {
        self.bound.drain(scope..).for_each(|local| self.registers[local.index()] = None);
    }
}
