//! `--error-format`, `--color`, and the cap on reports.

use serde_json::{Value, json};

use crate::{Folder, coho};

const FAILS_IN_A_CALL: &str = "fun half(n) {\n  return n / 2;\n}\nhalf(nil);";

fn objects(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn short_is_one_line_for_each() {
    let folder = Folder::new().with("a.lox", "print 1\nreturn;").with("b.lox", FAILS_IN_A_CALL);
    let errors = "\
a.lox:1:8: error[E0102]: Expected ';' after value.
a.lox:2:1: error[E0203]: Can't return from top-level code.
";
    assert_eq!(folder.coho(&["--error-format=short", "a.lox"]).err, errors);
    let error = "b.lox:2:12: error[E0301]: Operands must be numbers.\n";
    assert_eq!(folder.coho(&["--error-format=short", "b.lox"]).err, error);
}

#[test]
fn book_is_what_clox_prints() {
    let book = |code| coho(&["--error-format=book", "-e", code]).err;
    assert_eq!(book("print 1 +;"), "[line 1] Error at ';': Expect expression.\n");
    let trace = "Operands must be numbers.\n[line 2] in half()\n[line 4] in script\n";
    assert_eq!(book(FAILS_IN_A_CALL), trace);
}

#[test]
fn json_has_the_documented_fields() {
    let ran = Folder::new().with("a.lox", "print \"é\"\n").coho(&["--error-format=json", "a.lox"]);
    let placed = |mut object: Value| {
        let place = json!({
            "file": "a.lox", "start": 10, "end": 10,
            "line": 1, "column": 10, "end_line": 1, "end_column": 10,
        });
        object.as_object_mut().unwrap().extend(place.as_object().unwrap().clone());
        object
    };
    let error = placed(json!({
        "severity": "error",
        "code": "E0102",
        "message": "Expected ';' after value.",
        "labels": [placed(json!({ "text": "the ';' belongs here" }))],
        "notes": [],
        "help": "add ';'",
        "fix": { "sure": true, "edits": [placed(json!({ "text": ";" }))] },
        "stack": [],
    }));
    assert_eq!(objects(&ran.err), [error]);
}

#[test]
fn json_has_the_calls_of_a_runtime_error() {
    let error = &objects(&coho(&["--error-format=json", "-e", FAILS_IN_A_CALL]).err)[0];
    let frames = error["stack"].as_array().unwrap().iter();
    let frames: Value = frames.map(|frame| json!([frame["function"], frame["line"]])).collect();
    assert_eq!(frames, json!([["half", 2], [null, 4]]));
}

#[test]
fn twenty_reports_are_shown_and_the_rest_counted() {
    let folder = Folder::new()
        .with("a.lox", "1;\n".repeat(3) + "import \"b.lox\" as b;")
        .with("b.lox", "return;\n".repeat(25));
    let short = folder.coho(&["check", "--error-format=short", "a.lox"]).err;
    assert_eq!(short.lines().filter(|line| line.contains("error[")).count(), 20);
    assert_eq!(short.lines().nth(20), Some("... and 5 more errors and 3 more warnings."));
    let json = objects(&folder.coho(&["--error-format=json", "a.lox"]).err);
    assert_eq!((json.len(), &json[20]["omitted_errors"]), (21, &json!(5)));
}

#[test]
fn a_pipe_gets_colour_only_if_it_asks() {
    for code in ["print;", "-nil"] {
        assert!(!coho(&["-e", code]).err.contains('\x1b'));
        assert!(coho(&["--color=always", "-e", code]).err.contains('\x1b'));
    }
    assert!(!coho(&["--color=always", "--error-format=short", "-e", "-nil"]).err.contains('\x1b'));
}

#[test]
fn other_languages_names_get_the_lox_spelling() {
    for (code, lox) in
        [("print null;", "'nil'"), ("class A { init() { self.a = 1; } } A();", "'this'")]
    {
        for subcommand in ["run", "check"] {
            let ran = coho(&[subcommand, "-e", code]);
            assert!(ran.err.contains(lox), "{ran:?}");
        }
    }
}

#[test]
fn a_warning_can_be_allowed_and_a_piped_run_shows_none() {
    let code = "print 1, 2;";
    assert_eq!(crate::coho(&["-e", code]), crate::Ran::success("2\n"));
    assert_eq!(crate::coho(&["check", "--deny-warnings", "-e", code]).code, 65);
    let allowed = crate::coho(&["check", "--deny-warnings", "--allow=W0001,W0005", "-e", code]);
    assert_eq!(allowed, crate::Ran::success(""));
    assert_eq!(crate::coho(&["--allow=E0301", "-e", code]).code, 64);
}
