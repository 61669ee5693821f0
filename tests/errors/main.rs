//! Error reports: what is said of each mistake, how it is drawn, and what `--fix` makes of it.

mod slips;

use coho::diagnostic::Diagnostic;
use coho::source::Source;
use coho::tooling::{self, CheckOptions};

const DEFAULT: CheckOptions = CheckOptions { strict: false, allows_result: false };
const STRICT: CheckOptions = CheckOptions { strict: true, ..DEFAULT };

fn errors(text: &str, options: CheckOptions) -> Vec<Diagnostic> {
    let mut diagnostics = tooling::check(&Source::new("test.lox", text), options);
    diagnostics.retain(|diagnostic| !diagnostic.is_warning());
    diagnostics
}

fn fixed(text: &str, options: CheckOptions) -> String {
    tooling::fix(&Source::new("test.lox", text), options).0.text().to_owned()
}

fn line_of(diagnostic: &Diagnostic) -> usize {
    let label = &diagnostic.labels()[0];
    label.source.location(label.span.start()).line
}
