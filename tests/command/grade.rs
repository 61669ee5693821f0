//! `coho grade`. Coho stands in for the reader's interpreter, and `sed` plants the bugs in it.
#![cfg(unix)]

use std::fs;

use crate::{COHO, Folder, Ran, assert_has};

const RUN: &str = "--strict --error-format=book";

/// With `./lox`, which passes each program through `sed` with that script.
fn with_bug(script: &str) -> Folder {
    Folder::new().with("lox", format!("sed '{script}' \"$1\" | '{COHO}' {RUN} -"))
}

fn grade(folder: &Folder, options: &str) -> Ran {
    folder.shell(&format!("coho grade --timeout 60 {options} -- sh lox"))
}

#[test]
fn coho_passes_its_own_suite() {
    let topics = ["Precedence", "Long jumps", "Closures", "Garbage collection", "Random programs"];
    assert_has(&grade(&with_bug(""), "--random 30"), 0, &topics);
}

#[test]
fn the_early_chapters_have_their_own_forms() {
    let ways = [
        (4, "tokens --format=book \"$1\""),
        (16, "tokens --format=clox \"$1\""),
        (6, "ast --format=book \"$1\""),
        (7, "-e \"$(cat \"$1\")\""),
        (17, "-e \"$(cat \"$1\")\""),
    ];
    for (chapter, words) in ways {
        let folder = Folder::new().with("lox", format!("'{COHO}' {RUN} {words}"));
        let options = format!("--chapter {chapter} --random 5");
        assert_has(&grade(&folder, &options), 0, &["5 of 5"]);
        assert_has(&grade(&with_bug(""), &format!("--chapter {chapter} --filter numbers")), 1, &[]);
    }
}

#[test]
fn a_chapter_asks_for_nothing_that_comes_later() {
    let without_loops = with_bug("s/while (/@/; s/for (/@/");
    assert_has(&grade(&without_loops, "--chapter 8 --random 10"), 0, &["Variables"]);
    assert_has(&grade(&without_loops, "--chapter 9 --filter loop"), 1, &["See section 9.4."]);
    assert_has(&grade(&without_loops, "--chapter 23 --filter loop"), 1, &["See section 23.3."]);
    assert_has(&grade(&without_loops, "--chapter 14"), 64, &["until chapter 16"]);
}

#[test]
fn a_failure_shows_its_line_and_its_likely_cause() {
    let folder = with_bug("s/if (0)/if (false)/");
    let ran = grade(&folder, "--chapter 9 --filter condition --junit out.xml --save failed");
    assert_eq!(ran.code, 1);
    insta::assert_snapshot!(ran.out + &String::from_utf8(folder.read("out.xml")).unwrap());
    let saved: Vec<_> = fs::read_dir(folder.path("failed")).unwrap().flatten().collect();
    assert_eq!(saved.len(), 1);
    assert_has(&folder.coho(&["test", "failed"]), 0, &["1 passed"]);
}

#[test]
fn lenient_ignores_the_wording_of_errors_and_nothing_else() {
    let options = "--chapter 8 --filter undefined";
    let folder = Folder::new().with("lox", format!("'{COHO}' --strict \"$1\""));
    assert_has(&grade(&folder, options), 1, &["expected: Undefined variable 'missing'."]);
    assert_has(&grade(&folder, &format!("{options} --lenient")), 0, &["1 passed"]);
    let folder = Folder::new().with("lox", format!("'{COHO}' --strict \"$1\" || exit 1"));
    assert_has(&grade(&folder, &format!("{options} --lenient")), 1, &["exit code 70", "code 1)"]);
}

#[test]
fn a_generated_program_that_fails_is_shrunk() {
    let ran = grade(&with_bug("s/ - / + /"), "--random 10 --filter random --show 1");
    assert_has(&ran, 1, &["FAIL Random programs: seed", " - "]);
    assert!(ran.out.lines().filter(|line| line.contains(" | ")).count() <= 5, "{}", ran.out);
}

#[test]
fn generated_programs_allow_for_rounded_numbers_but_not_for_wrong_ones() {
    for (digits, code) in [(6, 0), (1, 1)] {
        let round = format!("awk '/^-?[0-9]/ {{ printf \"%.{digits}g\\n\", $0; next }} 1'");
        let folder = Folder::new().with("lox", format!("'{COHO}' {RUN} \"$1\" | {round}"));
        assert_has(&grade(&folder, "--chapter 9 --random 30 --filter random --show 0"), code, &[]);
    }
}

#[test]
fn the_tests_in_a_folder_are_filed_by_what_they_use() {
    let tests = [
        ("print 1; // expect: 1", [8, 21]),
        ("{ print nil or 1; } // expect: 1", [9, 23]),
        ("var a = 1; fun f(b) { { print a + b; } } f(0); // expect: 1", [10, 24]),
        ("{ var a = 1; fun f() { print a; } f(); } // expect: 1", [10, 25]),
        ("var a = 1; { fun f() { print a; } var a; f(); } // expect: 1", [11, 24]),
        ("class A {} print A; // expect: A", [12, 27]),
        ("class A { m() {} } print A; // expect: A", [12, 28]),
        ("class A {} class B < A {} print B; // expect: B", [13, 29]),
        ("// chapter: 10 26\nprint 1; // expect: 1", [10, 26]),
    ];
    for (text, chapters) in tests {
        let folder = with_bug("").with("mine.lox", text);
        for first in chapters {
            let at = |chapter| {
                grade(&folder, &format!("--chapter {chapter} --suite . --filter mine.lox"))
            };
            assert_has(&at(first), 0, &["1 passed"]);
            assert_has(&at(first - 1), 1, &["no tests to run"]);
        }
    }
    assert_has(&grade(&with_bug(""), "--suite ."), 74, &["no tests in '.'"]);
}

#[test]
fn an_interpreter_that_crashes_or_is_missing() {
    let folder = Folder::new().with("lox", "kill -SEGV $$");
    assert_has(&grade(&folder, "--chapter 16"), 1, &["got: It was ended by signal", "0 passed"]);
    let ran =
        folder.shell("mkdir t; TMPDIR=t coho grade -- ./none; code=$?; rmdir t && exit $code");
    assert_has(&ran, 74, &["Cannot run './none'"]);
}
