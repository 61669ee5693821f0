//! Runs the `.txt` file beside each warning.
//!
//! Its first line has the codes, and `must fail` if they promise an error: then each program is run
//! too, and fails just if it is warned of. Every other line is a comment, or a program with «» around
//! what is underlined and ⏎ for a line break, or, indented, what holds of that program's first warning.

use std::fs;
use std::path::Path;

use super::warnings;
use crate::Engine;
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::source::Source;
use crate::syntax::{Dialect, with_stack};

fn warn_in(text: &str, dialect: &Dialect) -> (Vec<Diagnostic>, usize) {
    let model = Model::alone(crate::advice::file(
        "test.lox".into(),
        Source::new("test.lox", text),
        dialect,
    ));
    (with_stack(|| warnings(&model.program())), model.file.errors().count())
}

fn warn(text: &str) -> Vec<Diagnostic> {
    warn_in(text, &Dialect::default()).0
}

/// The fix as a case states it.
fn fix_of(warning: &Diagnostic, text: &str) -> String {
    let Some(fix) = warning.fix() else { return "no fix".into() };
    let mut text = text.to_owned();
    fix.edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    format!("{}: {text}", if fix.is_sure { "sure" } else { "fix" })
}

fn faults_in(cases: &str) -> Vec<String> {
    let mut lines = cases.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (header, mut faults) = (lines.next().unwrap(), Vec::new());
    let (mut text, mut found) = (String::new(), Vec::<Diagnostic>::new());
    for line in lines.map(|line| line.replace('⏎', "\n")) {
        let got = match (line.strip_prefix("    says: "), found.first()) {
            (Some(words), Some(first)) => {
                let said = format!("{} {:?} {:?}", first.message(), first.help(), first.notes());
                if said.contains(words) { line.clone() } else { said }
            }
            (_, Some(first)) if line.starts_with(' ') => format!("    {}", fix_of(first, &text)),
            _ => {
                text = line.replace(['«', '»'], "");
                let (all, errors) = warn_in(&text, &Dialect::default());
                found = Vec::from_iter(
                    all.into_iter().filter(|it| header.contains(it.code().unwrap())),
                );
                let mut engine = Engine::new();
                engine.capture_output();
                let mut fails = || {
                    engine.compile("test.lox", &text).and_then(|it| engine.run::<()>(&it)).is_err()
                };
                if errors > 0 || header.ends_with("must fail") && fails() != line.contains('«') {
                    faults.push(format!("{line}\n  does not compile, or a run disagrees"));
                }
                let mut marked = text.clone();
                for span in found.iter().rev().map(Diagnostic::span) {
                    marked.insert(span.end(), '»');
                    marked.insert(span.start(), '«');
                }
                marked
            }
        };
        faults.extend((got != line).then(|| format!("wanted {line}\n   got {got}")));
    }
    faults
}

#[test]
fn each_warning_does_what_its_cases_say() {
    let mut faults = Vec::new();
    for entry in
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src/advice/warnings")).unwrap()
    {
        let path = entry.unwrap().path();
        if path.extension().unwrap() == "rs"
            && !["mod.rs", "doom.rs", "tests.rs"].iter().any(|it| path.ends_with(it))
        {
            faults.extend(faults_in(&fs::read_to_string(path.with_extension("txt")).unwrap()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_dialect_counts() {
    let strict = Dialect { strict: true, ..Dialect::default() };
    let (found, _) = warn_in(r#"range(clock()); print "a\n";"#, &strict);
    assert!(found.len() == 1 && found[0].help().unwrap().contains("--strict"));
    assert!(warn_in("1 + 2", &Dialect { allows_result: true, ..Dialect::default() }).0.is_empty());
}

#[test]
fn errors_silence_the_warnings_but_for_a_missing_semicolon() {
    for text in ["{ var a; } print (1;", "{ var a; var a; }", "return; print 1;"] {
        assert!(warn(text).is_empty(), "{text}");
    }
    assert_eq!(warn("var count = 1\nprint cuont;")[0].help(), Some("did you mean 'count'?"));
}

#[test]
fn long_and_deep_programs_are_no_trouble() {
    const COUNT: usize = 20_000;
    assert_eq!(warn(&format!("1{};", " + 1".repeat(100_000))).len(), 1);
    assert_eq!(warn(&format!("print 1{};", ", 1".repeat(COUNT))).len(), 1);
    let lines = |line: fn(usize) -> String| (0..COUNT).map(line).collect::<String>();
    assert_eq!(warn(&lines(|n| format!("var name{n} = nmae{n};"))).len(), COUNT);
    assert_eq!(warn(&lines(|n| format!("var v{n} = [{n}]; v{n}.add(1);"))).len(), COUNT);
    // Superclasses are followed only so far.
    let chain = lines(|n| format!("class C{} < C{n} {{}} C{n}(1);", n + 1));
    assert_eq!(warn(&format!("class C0 {{}} {chain}")).len(), 32);
}
