//! Every code is in the manual, and its examples there do what they are said to.

use crate::{Folder, Ran, coho};

const MANUAL: &str = concat!(
    include_str!("../../docs/errors.md"),
    include_str!("../../docs/runtime-errors.md"),
    include_str!("../../docs/warnings.md"),
);
const CODES: &str = concat!(
    include_str!("../../src/diagnostic/code/compiling.rs"),
    include_str!("../../src/diagnostic/code/running.rs"),
    include_str!("../../src/diagnostic/code/warnings.rs"),
);

struct Entry {
    code: &'static str,
    /// Each is the language of a fenced block, and its text.
    wrong: (&'static str, &'static str),
    right: (&'static str, &'static str),
}

fn entries() -> impl Iterator<Item = Entry> {
    MANUAL.split("\n### ").skip(1).map(|section| {
        let example = |title: &str| {
            let (_, rest) = section.split_once(&format!("\n{title}:\n\n```")).expect(section);
            rest.split_once("```").unwrap().0.split_once('\n').unwrap()
        };
        Entry { code: &section[..5], wrong: example("Wrong"), right: example("Right") }
    })
}

fn run(code: &str, (language, text): (&str, &str)) -> Ran {
    let subcommand = if code.starts_with('W') { "check" } else { "run" };
    match language {
        "lox" => Folder::new().with("example.lox", text).coho(&[subcommand, "example.lox"]),
        "sh" => Folder::new().shell(text),
        _ => panic!("{code} has an example in {language}"),
    }
}

fn assert_report(code: &str, report: &str) {
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(code, report);
    });
}

/// The examples in Rust are doctests.
fn runnable() -> impl Iterator<Item = Entry> {
    entries().filter(|entry| entry.wrong.0 != "rust")
}

#[test]
fn it_has_every_code() {
    let declared: Vec<_> = CODES
        .lines()
        .filter(|line| line.starts_with("pub const"))
        .filter_map(|line| line.split('"').nth(1))
        .collect();
    assert_eq!(entries().map(|entry| entry.code).collect::<Vec<_>>(), declared);
}

#[test]
fn each_wrong_example_gets_its_report_and_no_other() {
    for Entry { code, wrong, .. } in runnable() {
        let ran = run(code, wrong);
        let exit_code = if code.starts_with('W') {
            0
        } else if code < "E0300" {
            65
        } else {
            70
        };
        assert_eq!(ran.code, exit_code, "{code}: {}", ran.err);
        let mut headings = ran.err.lines().filter(|line| line.starts_with(['e', 'w'])).peekable();
        assert!(headings.peek().is_some(), "{code}");
        assert!(headings.all(|heading| heading.contains(code)), "{code}: {}", ran.err);
        assert_report(code, &ran.err);
    }
}

#[test]
fn the_report_that_only_a_host_can_cause() {
    let mut engine = coho::Engine::new();
    engine.register("port", |text: String| text.parse::<u32>().map_err(coho::Error::new));
    let error = engine.eval::<u32>(r#"port("http")"#).unwrap_err();
    assert_report("E0321", &error.diagnostics()[0].to_string());
}

#[test]
fn each_right_example_gets_none() {
    for Entry { code, right, .. } in runnable() {
        let ran = run(code, right);
        assert_eq!((ran.code, ran.err.as_str()), (0, ""), "{code}");
    }
}

#[test]
fn explain_prints_both_examples() {
    let list = coho(&["explain"]).out;
    for Entry { code, wrong, right } in entries() {
        let out = coho(&["explain", code]).out;
        assert!(list.contains(out.lines().next().unwrap()) && out.starts_with(code));
        assert!(wrong.1.lines().chain(right.1.lines()).all(|line| out.contains(line)), "{out}");
        assert!(!out.contains("\n#") && !out.contains("```"), "{out}");
    }
    assert_eq!(coho(&["explain", "e102"]), coho(&["explain", "E0102"]));
}
