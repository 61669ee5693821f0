//! What is legal, but probably not what the author meant.
//!
//! A check stays silent unless it is certain of its facts. Each is a file, with its tests in the
//! `.txt` file beside it.

mod always_true;
mod argument;
mod arms;
mod assertion;
mod assignment;
mod commas;
mod count;
mod doom;
mod effects;
mod hidden_key;
mod inexact;
mod literal;
mod member;
mod never_equal;
mod no_result;
mod operand;
mod past_the_end;
mod raw_string;
mod reachability;
mod super_init;
#[cfg(test)]
mod tests;
mod to_string;
mod too_early;
mod undefined;
mod unused;

use crate::diagnostic::Diagnostic;
use crate::model::Program;
use crate::source::{Source, Span};

type Check = fn(&Program) -> Vec<Diagnostic>;

/// The checks for mistakes that raise no error and only give a wrong result, as far as they are cheap.
const LIKELY_BUGS: &[Check] = &[
    commas::check,
    assignment::check,
    always_true::check,
    raw_string::check,
    to_string::check,
    never_equal::check,
    hidden_key::check,
];

const OTHERS: &[Check] = &[
    names,
    reachability::check,
    arms::check,
    effects::check,
    count::check,
    member::check,
    operand::check,
    argument::check,
    no_result::check,
    too_early::check,
    literal::check,
    assertion::check,
    inexact::check,
    past_the_end::check,
    super_init::check,
];

/// A check that takes a pass over the program for each suspect looks at only so many.
const MOST_SEARCHES: usize = 40;

/// The warnings in source order. A program with an error gets none, since they would be its echoes,
/// unless all that it lacks is semicolons.
pub(crate) fn warnings(program: &Program) -> Vec<Diagnostic> {
    let lacks_semicolon = |error: &Diagnostic| {
        error.fix().is_some_and(|fix| {
            fix.edits.iter().all(|edit| edit.span.is_empty() && edit.text == ";")
        })
    };
    match program.file.errors().all(lacks_semicolon) && !program.file.declares_host() {
        true => run(LIKELY_BUGS.iter().chain(OTHERS), program),
        false => Vec::new(),
    }
}

/// Those of the [`warnings`] that are worth showing to someone who only asked for a run.
pub(crate) fn likely_bugs(program: &Program) -> Vec<Diagnostic> {
    run(LIKELY_BUGS.iter().filter(|_| program.file.errors().next().is_none()), program)
}

fn run<'a>(checks: impl Iterator<Item = &'a Check>, program: &Program) -> Vec<Diagnostic> {
    let (source, mut found) =
        (program.source, Vec::from_iter(checks.flat_map(|check| check(program))));
    let allowed = allowed(source);
    found.retain(|warning| {
        let line = source.line_of(warning.span().start());
        warning.code().is_none_or(|code| allowed.binary_search(&(line, code)).is_err())
    });
    found.sort_by_cached_key(Diagnostic::span);
    // Recovery may have parsed a statement twice.
    found.dedup_by(|a, b| (a.span(), a.code()) == (b.span(), b.code()));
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
