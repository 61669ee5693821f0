//! Lox's own grammar, where one token does not decide: patterns, arrows, `match`, `yield` and the
//! members of classes.

mod depth;
mod mistakes;
mod names;
mod recovery;
mod shapes;

use coho::diagnostic::Diagnostic;
use coho::internals::{CheckOptions, TreeFormat, check};
use coho::source::Source;

use crate::lox_tree;

const DEFAULT: CheckOptions =
    CheckOptions { strict: false, allows_result: false, denies_imports: false };

fn errors_with(code: &str, options: CheckOptions) -> Vec<Diagnostic> {
    let mut reports = check(&Source::new("test.lox", code), options);
    reports.retain(|report| !report.is_warning());
    reports
}

fn errors(code: &str) -> Vec<Diagnostic> {
    errors_with(code, DEFAULT)
}

#[track_caller]
fn only_error(code: &str) -> Diagnostic {
    let mut errors = errors(code);
    assert_eq!(errors.len(), 1, "{code}\n{errors:#?}");
    errors.remove(0)
}

/// Checks the S-expression of each program's last statement.
#[track_caller]
fn assert_trees(cases: &[(&str, &str)]) {
    for (code, expected) in cases {
        let trees = lox_tree(code, TreeFormat::Sexp).unwrap_or_else(|error| error);
        assert_eq!(trees.lines().last(), Some(*expected), "{code}");
    }
}
