//! Error reports: what is said of each mistake, how it is drawn, and what `--fix` makes of it.

mod cures;
mod drawing;
mod fixing;
mod habits;
mod limits;
mod mistakes;
mod recovery;
mod slips;
mod strings;

use coho::diagnostic::{Diagnostic, Edit};
use coho::internals::{self, CheckOptions};
use coho::source::Source;

const DEFAULT: CheckOptions =
    CheckOptions { strict: false, allows_result: false, denies_imports: false };
const STRICT: CheckOptions = CheckOptions { strict: true, ..DEFAULT };

fn errors(text: &str, options: CheckOptions) -> Vec<Diagnostic> {
    let mut diagnostics = internals::check(&Source::new("test.lox", text), options);
    for fix in diagnostics.iter().filter_map(Diagnostic::fix) {
        let overlap = |pair: &[Edit]| pair[0].span.end() > pair[1].span.start();
        assert!(!fix.edits.windows(2).any(overlap), "{text}\n{fix:?}");
    }
    diagnostics.retain(|diagnostic| !diagnostic.is_warning());
    diagnostics
}

fn fixed(text: &str, options: CheckOptions) -> String {
    internals::fix(&Source::new("test.lox", text), options).source.text().to_owned()
}

fn line_of(diagnostic: &Diagnostic) -> usize {
    let label = &diagnostic.labels()[0];
    label.source.location(label.span.start()).line
}

/// Each error as `LINE:COLUMN CODE`.
fn places(text: &str, options: CheckOptions) -> Vec<String> {
    let place = |error: &Diagnostic| {
        let label = &error.labels()[0];
        let at = label.source.location(label.span.start());
        format!("{}:{} {}", at.line, at.column, error.code().unwrap())
    };
    errors(text, options).iter().map(place).collect()
}

#[track_caller]
fn only_error(text: &str, options: CheckOptions) -> Diagnostic {
    let mut errors = errors(text, options);
    assert_eq!(errors.len(), 1, "{text}\n{errors:#?}");
    errors.remove(0)
}
