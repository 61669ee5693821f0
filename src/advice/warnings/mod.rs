//! What is legal, but probably not what the author meant.
//!
//! A check stays silent unless it is certain of its facts.

mod arms;
mod calls;
mod collections;
mod commas;
mod conditions;
mod effects;
mod reachability;
mod strings;
mod undefined;
mod unused;

#[cfg(test)]
mod tests;

use super::program::Program;
use crate::diagnostic::Diagnostic;
use crate::resolve::Resolution;
use crate::source::{Source, Span};
use crate::syntax::Parsed;

type Check = fn(&Program) -> Vec<Diagnostic>;

/// The checks for mistakes that raise no error, and only give a wrong result.
const LIKELY_BUGS: [Check; 4] =
    [commas::check, conditions::check, strings::check, collections::check];

const OTHERS: [Check; 5] = [names, reachability::check, arms::check, calls::check, effects::check];

/// A check that takes a pass over the program for each suspect looks at only so many.
const MOST_SEARCHES: usize = 40;

/// The warnings in source order. A program with an error gets none: they would be its echoes.
pub(crate) fn warnings(
    source: &Source,
    parsed: &Parsed,
    resolution: &Resolution,
) -> Vec<Diagnostic> {
    run(LIKELY_BUGS.into_iter().chain(OTHERS), source, parsed, resolution)
}

/// Those of the [`warnings`] that are worth showing to someone who only asked for a run.
pub(crate) fn likely_bugs(
    source: &Source,
    parsed: &Parsed,
    resolution: &Resolution,
) -> Vec<Diagnostic> {
    run(LIKELY_BUGS.into_iter(), source, parsed, resolution)
}

fn run(
    checks: impl Iterator<Item = Check>,
    source: &Source,
    parsed: &Parsed,
    resolution: &Resolution,
) -> Vec<Diagnostic> {
    if !parsed.errors.is_empty() || !resolution.errors.is_empty() {
        return Vec::new();
    }
    let program = Program::new(source, &parsed.ast, resolution, parsed.dialect.strict);
    let mut found: Vec<_> = checks.flat_map(|check| check(&program)).collect();
    let allowed = allowed(source);
    found.retain(|warning| {
        let line = source.line_of(warning.span().start());
        warning.code().is_none_or(|code| allowed.binary_search(&(line, code)).is_err())
    });
    found.sort_by_cached_key(Diagnostic::span);
    found
}

/// A misspelled name is one mistake, though it leaves a variable unused as well.
fn names(program: &Program) -> Vec<Diagnostic> {
    let (mut found, misspelled) = undefined::check(program);
    found.extend(unused::check(program, &misspelled));
    found
}

/// The line and the code of each warning that a comment turns off, sorted. `// allow(W0007)` holds
/// for its line, or for the next if it stands alone.
fn allowed(source: &Source) -> Vec<(usize, &str)> {
    const MARK: &str = "// allow(";
    let (text, mut allowed) = (source.text(), Vec::new());
    for (at, _) in text.match_indices(MARK) {
        let line = source.line_of(at);
        let is_alone = text[source.line_span(line).start()..at].trim_start().is_empty();
        let mut rest = text[at + MARK.len()..].split(['(', ')', '\n']);
        let codes = rest.next().unwrap_or_default().split(',');
        allowed.extend(codes.map(|code| (line + usize::from(is_alone), code.trim())));
    }
    allowed.sort_unstable();
    allowed
}

impl Program<'_> {
    fn warning(&self, code: &'static str, message: &str, span: Span, label: &str) -> Diagnostic {
        Diagnostic::warning(message).with_code(code).at(self.source, span, label)
    }
}
