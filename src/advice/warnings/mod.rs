//! What is legal, but probably not what the author meant.
//!
//! A check stays silent unless it is certain of its facts.

mod calls;
mod effects;
mod reachability;
mod undefined;
mod unused;

#[cfg(test)]
mod tests;

use super::program::Program;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolution;
use crate::source::{Source, Span};
use crate::syntax::Parsed;

/// The warnings in source order. A program with an error gets none: they would be its echoes.
pub(crate) fn warnings(
    source: &Source,
    parsed: &Parsed,
    resolution: &Resolution,
) -> Vec<Diagnostic> {
    if !parsed.errors.is_empty() || !resolution.errors.is_empty() {
        return Vec::new();
    }
    let program = Program::new(source, &parsed.ast, resolution, parsed.dialect.strict);
    let (mut found, misspelled) = undefined::check(&program);
    found.extend(unused::check(&program, &misspelled));
    found.extend(reachability::check(&program));
    found.extend(calls::check(&program));
    found.extend(effects::check(&program));
    found.sort_by_key(Diagnostic::span);
    found
}

impl Program<'_> {
    fn warning(&self, code: &'static str, message: &str, span: Span, label: &str) -> Diagnostic {
        Diagnostic::warning(message).with_code(code).at(self.source, span, label)
    }
}
