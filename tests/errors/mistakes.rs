//! Programs with one ordinary mistake each, as people who know other languages make them.
//!
//! The cases in `mistakes/` are model-labelled. Each starts with `=== name` and ends with
//! `// want: line 2|4, says this|that`: one error, on one of those lines, with one of those phrases.

use std::fs;

use coho::diagnostic::Diagnostic;
use coho::source::Source;

fn words(error: &Diagnostic) -> String {
    let labels = error.labels().iter().map(|label| label.text.as_str());
    let notes = error.notes().iter().map(String::as_str);
    let all = [error.message()].into_iter().chain(error.help()).chain(labels).chain(notes);
    all.collect::<Vec<_>>().join("\n")
}

fn fault(case: &str) -> Option<String> {
    let (program, want) = case.rsplit_once("// want: line ").expect(case);
    let (lines, phrases) = want.trim_end().split_once(", says ").expect(case);
    let mut engine = coho::Engine::new();
    engine.capture_output();
    engine.set_input(&b""[..]);
    let Err(error) = engine.eval::<()>(&format!("{program}{{}}")) else {
        return Some("no error".into());
    };
    let is_cured = matches!(error.diagnostics(), [only] if {
        lines.split('|').any(|line| line == crate::line_of(only).to_string())
            && phrases.split('|').any(|phrase| words(only).contains(phrase))
    });
    (!is_cured).then(|| format!("wanted line {want}{error}"))
}

/// What is wrong with the fix that `check` or a run offers for a case, if it offers one.
fn harm(case: &str) -> Option<String> {
    let check = |text: &str| coho::internals::check(&Source::new("test.lox", text), crate::DEFAULT);
    let (mut engine, before) = (coho::Engine::new(), check(case));
    engine.capture_output();
    let failure = engine.eval::<()>(case).err();
    let reports = before.iter().chain(failure.iter().flat_map(|it| it.diagnostics()));
    reports.filter_map(|report| Some((report, report.fix()?))).find_map(|(report, fix)| {
        let mut text = case.to_owned();
        fix.edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
        crate::errors(case, crate::DEFAULT);
        // An error hides warnings, and one warning's fix leaves the others.
        let left = Vec::from_iter(
            check(&text)
                .into_iter()
                .filter(|it| before.iter().all(Diagnostic::is_warning) || !it.is_warning()),
        );
        let is_better =
            left.is_empty() || left.len() < before.len() && left.iter().all(Diagnostic::is_warning);
        (!is_better).then(|| format!("{report}\ngives\n{}", left[0]))
    })
}

#[track_caller]
fn assert_none(fault: fn(&str) -> Option<String>) {
    let (mut count, mut faults) = (0, Vec::new());
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/errors/mistakes")).unwrap()
    {
        let text = format!("\n{}", fs::read_to_string(file.unwrap().path()).unwrap());
        for (name, case) in text.split("\n=== ").filter_map(|case| case.split_once('\n')) {
            count += 1;
            faults.extend(fault(case).map(|fault| format!("{name}: {fault}")));
        }
    }
    assert!(count >= 40 && faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn each_gets_one_error_that_names_the_cure() {
    assert_none(fault);
}

#[test]
fn each_fix_gives_a_program_that_passes_check() {
    assert_none(harm);
}
