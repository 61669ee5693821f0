//! What is legal, but probably not what the author meant.
//!
//! Each check is a loop over one of the tree's arenas, so no depth of nesting can exhaust the
//! stack. A check stays silent unless it is certain of its facts.

mod calls;
mod effects;
mod reachability;
mod undefined;
mod unused;

#[cfg(test)]
mod tests;

use crate::diagnostic::Diagnostic;
use crate::resolve::{Binding, Resolution};
use crate::source::{Source, Span};
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::Parsed;
use crate::syntax::ast::{Ast, IdentId, StmtId};

/// The warnings in source order. A program with an error gets none: they would be its echoes.
pub(crate) fn warnings(
    source: &Source,
    parsed: &Parsed,
    resolution: &Resolution,
) -> Vec<Diagnostic> {
    if !parsed.errors.is_empty() || !resolution.errors.is_empty() {
        return Vec::new();
    }
    let is_strict = parsed.dialect.strict;
    let program = Program { source, ast: &parsed.ast, resolution, is_strict };
    let (mut found, misspelled) = undefined::check(&program);
    found.extend(unused::check(&program, &misspelled));
    found.extend(reachability::check(&program));
    found.extend(calls::check(&program));
    found.extend(effects::check(&program));
    found.sort_by_key(Diagnostic::span);
    found
}

struct Program<'a> {
    source: &'a Source,
    ast: &'a Ast,
    resolution: &'a Resolution,
    is_strict: bool,
}

impl Program<'_> {
    fn warning(&self, code: &'static str, message: &str, span: Span, label: &str) -> Diagnostic {
        Diagnostic::warning(message).with_code(code).at(self.source, span, label)
    }

    fn available(&self) -> impl Iterator<Item = &'static Builtin> {
        catalog::predefined().filter(|item| item.is_in_book() || !self.is_strict)
    }

    fn predefined(&self, module: Option<&str>, name: &str) -> Option<&'static Builtin> {
        self.available().find(|item| item.name == name && item.group == module)
    }

    /// The statement that gives a variable the only value it ever has.
    fn constant_declaration(&self, name: IdentId) -> Option<StmtId> {
        match self.resolution.binding(name) {
            Binding::None => None,
            Binding::Local(local) | Binding::Capture(local, _) => {
                let local = self.resolution.local(local);
                local.declaration.filter(|_| !local.is_reassigned)
            }
            Binding::Global => {
                let global = self.resolution.global(self.ast[name].symbol);
                let (_, statement) = global.declaration.filter(|_| !global.is_reassigned)?;
                // Until its declaration has run, the name still means the library's.
                let may_be_early = self.ast[name].span.start() < self.ast[statement].span.start();
                let is_ambiguous =
                    may_be_early && self.predefined(None, self.ast.name(name)).is_some();
                (!is_ambiguous).then_some(statement)
            }
        }
    }
}
