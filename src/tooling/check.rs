//! Everything that can be said about a program without running it.

use super::builtins::predefined;
use crate::diagnostic::Diagnostic;
use crate::resolve::resolve;
use crate::resolve::warnings::warnings;
use crate::source::Source;
use crate::syntax::{self, Dialect};

/// How a text is to be read.
#[derive(Clone, Copy, Debug, Default)]
pub struct CheckOptions {
    /// Book Lox only.
    pub strict: bool,
    /// Whether the text may end in an expression with no `;`, as that of `-e` may.
    pub allows_result: bool,
}

impl CheckOptions {
    pub(crate) fn dialect(self) -> Dialect {
        Dialect { strict: self.strict, allows_result: self.allows_result, ..Dialect::default() }
    }
}

/// The errors and warnings of a program, in source order.
pub fn check(source: &Source, options: CheckOptions) -> Vec<Diagnostic> {
    let parsed = syntax::parse(source, &options.dialect());
    let resolution = resolve(source, &parsed);
    let mut diagnostics = warnings(source, &parsed, &resolution, &predefined());
    diagnostics.extend(parsed.errors);
    diagnostics.extend(resolution.errors);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span().start());
    diagnostics
}
