//! Declaring a name, and using one.

use super::Walk;
use crate::resolve::errors::Mistake;
use crate::resolve::{Binding, Local, LocalId};
use crate::syntax::ast::{ExprId, ExprKind, Id, IdentId, StmtId, Symbol};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Read,
    Write,
}

impl Walk<'_> {
    pub(super) fn variable(&mut self, id: StmtId, name: IdentId, value: Option<ExprId>) {
        if self.scopes.is_top_level() {
            value.into_iter().for_each(|value| self.expression(value));
            self.declare(name, Some(id));
            return;
        }
        let errors = self.out.errors.len();
        self.declare(name, Some(id));
        let Some(value) = value else { return };
        // In a second `var a = a + 1;`, the first `a` is meant.
        let is_refused = self.out.errors.len() > errors;
        // A function can capture itself by copy. Any other variable has no value to copy until its
        // initialiser has run.
        self.set_pending(
            name,
            !is_refused && !matches!(self.ast[value].kind, ExprKind::Function(_)),
        );
        self.expression(value);
        self.set_pending(name, false);
    }

    /// Says whether the local that `name` declares is still waiting for its value.
    pub(super) fn set_pending(&mut self, name: IdentId, is_pending: bool) {
        if let Binding::Local(local) = self.out.binding(name) {
            self.is_pending[local.index()] = is_pending;
        }
    }

    pub(super) fn declare(&mut self, name: IdentId, declaration: Option<StmtId>) {
        if let Some(earlier) = self.redeclare(name, declaration) {
            self.report(Mistake::Duplicate(name, earlier));
        }
    }

    /// Gives the local of the same name that the scope had already, if any.
    pub(super) fn redeclare(
        &mut self,
        name: IdentId,
        declaration: Option<StmtId>,
    ) -> Option<IdentId> {
        let is_in_generator = self.place.function.is_some_and(|it| self.ast[it].is_generator);
        if is_in_generator && self.ast.name(name) == "yield" {
            self.report(Mistake::YieldAsName(name));
        }
        let symbol = self.ast[name].symbol;
        if let Some(statement) = declaration.filter(|_| self.scopes.is_top_level()) {
            let global = &mut self.out.globals[symbol.index()];
            global.is_reassigned |= global.declaration.is_some();
            global.declaration.get_or_insert((name, statement));
            self.out.bindings[name.index()] = Binding::Global;
            return None;
        }
        let local = self.new_local(Some(name), declaration);
        self.out.bindings[name.index()] = Binding::Local(local);
        self.scopes.declare(symbol, local).and_then(|earlier| self.out.local(earlier).name)
    }

    pub(super) fn declare_implied(&mut self, keyword: &str) -> LocalId {
        let local = self.new_local(None, None);
        if let Some(symbol) = self.ast.symbols.get_index_of(keyword) {
            self.scopes.declare(Symbol::at(symbol), local);
        }
        local
    }

    fn new_local(&mut self, name: Option<IdentId>, declaration: Option<StmtId>) -> LocalId {
        self.out.locals.push(Local {
            name,
            declaration,
            scope: self.scope,
            is_read: false,
            is_reassigned: false,
            is_captured: false,
        });
        self.is_pending.push(false);
        LocalId::at(self.out.locals.len() - 1)
    }

    pub(super) fn refer(&mut self, name: IdentId, how: Use) {
        let symbol = self.ast[name].symbol;
        let binding = self.scopes.find(symbol);
        self.out.bindings[name.index()] = binding;
        let (Binding::Local(id) | Binding::Capture(id, _)) = binding else {
            let global = &mut self.out.globals[symbol.index()];
            global.is_reassigned |= how == Use::Write;
            return;
        };
        let local = &mut self.out.locals[id.index()];
        local.is_read |= how == Use::Read;
        local.is_reassigned |= how == Use::Write;
        local.is_captured |= binding != Binding::Local(id);
        match (binding, local.name) {
            _ if !self.is_pending[id.index()] => {}
            (Binding::Local(_), Some(declared)) => {
                self.report(Mistake::OwnInitializer(name, declared))
            }
            // The closure must see the value that comes later.
            _ => local.is_reassigned = true,
        }
    }
}
