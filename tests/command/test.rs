//! `coho test`.

use crate::{COHO, Folder, Ran, assert_has};

#[test]
fn each_function_has_a_fresh_engine() {
    let text = "var n = 0;
        fun testOne() { n += 1; assert(n == 1); }
        fun test_two() { n += 1; assert(n == 1); }
        fun helper() { assert(false); }";
    let folder =
        Folder::new().with("a_test.lox", text).with("other.lox", "fun testNot() { nil(); }");
    assert_eq!(folder.coho(&["test"]), Ran::success("2 passed, 0 failed\n"));
}

#[test]
fn failures_show_both_values_and_a_diff() {
    let functions = r#"fun testSum() { print "working"; assert(1 + 1 == 3); }
fun testLists() { assert([1] == [1]); }
fun testText() { assert(`a\nb` == `a\nc`, "lines"); }
fun testFine() {}
"#;
    let program = "print 1; // expect: 1\nprint 2; // expect: two\n";
    let ran = Folder::new().with("a_test.lox", functions).with("b.lox", program).coho(&["test"]);
    assert_eq!((ran.code, &*ran.err), (1, ""));
    insta::assert_snapshot!(ran.out);
}

#[test]
fn an_operand_is_evaluated_once_and_may_have_an_assertion_inside() {
    let text = "var n = 0; fun next() { assert(n >= 0); return n += 1; }
        fun testIt() { assert(next() == next()); }";
    assert_has(
        &Folder::new().with("a_test.lox", text).coho(&["test"]),
        1,
        &["left:  1", "right: 2"],
    );
}

#[test]
fn the_books_comments() {
    let passing = [
        "print 1; // expect: 1",
        "print 1; // expect: 1\nnil(); // expect runtime error: Can only call functions and classes.",
        "var 1; // Error at '1': Expect variable name.",
        "// [line 2] Error at '1': Expect variable name.\nvar 1;",
    ];
    let failing = [
        ("print 1; // expect: 1\nnil();", "The exit code is 70"),
        ("1; // expect runtime error: No.", "- No."),
        ("// expect runtime error: Can only call functions and classes.\nnil();", "+ [line 2]"),
        ("var a; // Error at 'a': No.", "should be 65"),
        ("print \"1 \"; // expect: 1", "+ 1␠"),
    ];
    for (text, part) in passing.map(|text| (text, "1 passed")).into_iter().chain(failing) {
        let ran = Folder::new().with("a.lox", text).coho(&["test", "--strict"]);
        assert_has(&ran, i32::from(part != "1 passed"), &[part]);
    }
}

#[test]
fn filters_and_finding_nothing() {
    let folder = Folder::new().with("a_test.lox", "fun testGood() {} fun testBad() { nil(); }");
    assert_has(&folder.coho(&["test", "--filter", "Good"]), 0, &["1 passed, 0 failed, 1 left out"]);
    assert_has(&folder.coho(&["test", "--skip", "::testBad"]), 0, &["1 passed"]);
    assert_has(&folder.coho(&["test", "--filter", "none"]), 1, &["no tests", "left out 2 tests"]);
    assert_has(&Folder::new().coho(&["test"]), 1, &["no tests", "*_test.lox"]);
}

#[test]
fn the_name_of_a_failure_runs_just_that_test() {
    let text = "fun testIt() { nil(); } fun testItToo() {}";
    let folder = Folder::new().with("a_test.lox", text).with("b.lox", text).with("c.lox", "fun (");
    let name = folder.coho(&["test"]).out.lines().next().unwrap().replace("FAIL ", "");
    assert_has(&folder.coho(&["test", &name]), 1, &["Can only call", "0 passed, 1 failed"]);
    assert_has(&folder.coho(&["test", &name, "a_test.lox"]), 1, &["1 passed, 1 failed"]);
    assert_eq!(folder.coho(&["test", "b.lox::testItToo"]), Ran::success("1 passed, 0 failed\n"));
    assert_has(&folder.coho(&["test", "b.lox::test"]), 1, &["no test 'test'", "testIt, testItToo"]);
    assert_has(&folder.coho(&["test", "c.lox::testIt"]), 1, &["FAIL c.lox", "Expected"]);
    assert_has(&folder.coho(&["test", "none.lox::testIt"]), 1, &["'none.lox'"]);
}

#[test]
fn a_bad_test_fails_alone() {
    let text = "fun testLoop() { while (true) {} } fun testExit() { exit(0); } fun testFine() {}";
    let folder =
        Folder::new().with("a_test.lox", text).with("b_test.lox", "fun testIt() { print }");
    let folder = folder.with("c.lox", "while (true) {} // expect: 1");
    let ran = folder.coho(&["test", "--timeout", "2", ".", "none.lox"]);
    let parts =
        ["time limit of 2 seconds", "exit(0)", "FAIL b_test.lox", "FAIL c.lox", "'none.lox'"];
    assert_has(&ran, 1, &parts);
    assert!(ran.out.ends_with("1 passed, 5 failed\n"), "{}", ran.out);
}

#[test]
fn tests_run_at_the_same_time() {
    let meet = |own, other| {
        format!(
            "fun test{own}() {{ fs.write(\"{own}\", \"\"); while (!fs.exists(\"{other}\")) {{}} }}"
        )
    };
    let folder = Folder::new().with("a_test.lox", meet("A", "B") + &meet("B", "A"));
    assert_has(&folder.coho(&["test", "--jobs", "2"]), 0, &["2 passed"]);
}

#[test]
fn another_interpreter_gets_each_files_name_as_one_word() {
    let folder = Folder::new().with("-a; $(b) c.lox", "print 1; // expect: 1");
    let with = format!("'{COHO}' --strict --error-format=book");
    assert_has(&folder.coho(&["test", "--with", &with]), 0, &["1 passed"]);
    assert_has(&folder.coho(&["test", "--with", "./none"]), 74, &["Cannot run './none'"]);
    assert_has(&folder.coho(&["test", "--with", "'open"]), 64, &["not closed"]);
}

#[cfg(unix)]
#[test]
fn a_flavor_picks_the_errors_that_are_expected() {
    let text = "// [line 1] Error: Both.\n// [java line 2] Error: Only jlox.";
    let clox = "echo '[line 1] Error: Both.' >&2; exit 65";
    let folder = Folder::new().with("a.lox", text).with("clox", clox);
    assert_has(&folder.coho(&["test", "--with", "sh clox", "--flavor", "c"]), 0, &["1 passed"]);
    assert_has(&folder.coho(&["test", "--with", "sh clox"]), 0, &["1 passed"]);
    let ran = folder.coho(&["test", "--with", "sh clox", "--flavor", "java"]);
    assert_has(&ran, 1, &["- [line 2] Error: Only jlox."]);
}

#[test]
fn jlox_is_not_held_to_the_limits_and_the_equality_of_clox() {
    let folder = Folder::new()
        .with("deep.lox", "fun f() {} // expect runtime error: Stack overflow.")
        .with("wide.lox", "1; // Error at '1': Too many constants in one chunk.")
        .with("nan.lox", "var x = 0 / 0; print x == x; // expect: false")
        .with("zero.lox", "print 10 / 0.5 == 20; // expect: true");
    assert_has(&folder.coho(&["test", "--flavor", "java"]), 0, &["1 passed, 0 failed, 3 left out"]);
    assert_has(&folder.coho(&["test", "--flavor", "c"]), 1, &["2 passed, 2 failed"]);
}

#[cfg(unix)]
#[test]
fn an_interpreter_that_hangs_crashes_or_floods() {
    let ways = [
        ("sleep 600 & wait", "time limit"),
        ("kill -SEGV $$", "SIGSEGV"),
        ("yes", "more than 16 MiB"),
    ];
    for (script, cause) in ways {
        let folder = Folder::new().with("a.lox", "// expect: 1").with("lox", script);
        let timeout = if cause == "time limit" { "0.5" } else { "60" };
        assert_has(&folder.coho(&["test", "--timeout", timeout, "--with", "sh lox"]), 1, &[cause]);
    }
}

#[cfg(unix)]
#[test]
fn a_terminal_gets_a_progress_line() {
    use std::io::Read;

    let folder = Folder::new().with("a_test.lox", "fun testOne() {} fun testTwo() {}");
    let (mut terminal, device) = pty_process::blocking::open().unwrap();
    let command =
        pty_process::blocking::Command::new(COHO).arg("test").current_dir(folder.path(""));
    assert!(command.spawn(device).unwrap().wait().unwrap().success());
    let mut shown = Vec::new();
    // It ends in an error, once the other side is closed.
    _ = terminal.read_to_end(&mut shown);
    assert!(String::from_utf8_lossy(&shown).contains("\rTesting: 1 of 2 done, 0 failed"));
}
