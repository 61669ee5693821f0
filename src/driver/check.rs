//! Everything that can be said about a program without running it.

use crate::advice::warnings;
use crate::diagnostic::Diagnostic;
use crate::engine::compile::Request;
use crate::optimise::{Exposure, Passes};
use crate::source::Source;
use crate::syntax::Dialect;

/// How a text is to be read.
#[derive(Clone, Copy, Debug, Default)]
pub struct CheckOptions {
    /// Book Lox only.
    pub strict: bool,
    /// Whether the text may end in an expression with no `;`, as that of `-e` may.
    pub allows_result: bool,
    /// Whether an `import` is an error, and its file is left unread.
    pub denies_imports: bool,
}

impl CheckOptions {
    pub(crate) fn dialect(self) -> Dialect {
        Dialect { strict: self.strict, allows_result: self.allows_result, ..Dialect::default() }
    }
}

/// The errors and warnings of a program in source order, and then the errors of its imports.
pub fn check(source: &Source, options: CheckOptions) -> Vec<Diagnostic> {
    let mut found = diagnose(source, options);
    // Only a valid program gets warnings, and that is never changed unasked.
    let warnings = found.iter_mut().filter(|diagnostic| diagnostic.is_warning());
    warnings.filter_map(|warning| warning.0.fix.as_mut()).for_each(|fix| fix.is_sure = false);
    found
}

/// [`check`] for a program that is being fixed, where `nil` for `null` is sure too.
pub(super) fn diagnose(source: &Source, options: CheckOptions) -> Vec<Diagnostic> {
    let dialect = &options.dialect();
    let may_import = !options.denies_imports;
    let request =
        Request { source, dialect, exposure: Exposure::Closed, may_import, passes: Passes::NONE };
    let mut found = Vec::new();
    let compiled = request.compile_and_inspect(|parsed, resolution| {
        found = warnings(source, parsed, resolution);
    });
    found.extend(compiled.err().into_iter().flatten());
    found.sort_by_key(|diagnostic| match diagnostic.labels().first() {
        Some(label) if label.source.is(source) => label.span.start(),
        _ => usize::MAX,
    });
    found
}
