//! A string that has lost a delimiter is one error, on its own line.

use std::fs;
use std::path::Path;

use crate::{DEFAULT, errors, fixed, line_of, only_error};

const LATER: &str = "\nprint 1;\nprint `c ${n}` + \"d\";\n";

#[test]
fn each_lost_delimiter_is_named() {
    for (line, message) in [
        ("print `a ${n} b;", "This string is never closed."),
        ("print `a ${n}${n};", "This string is never closed."),
        ("fun f() { return `a; }", "This string is never closed."),
        ("print `a ${n`;", "This '${' is never closed."),
        ("print `${n kg and ${n} more`;", "This '${' is never closed."),
        ("fun f() { return `${n kg`; }", "This '${' is never closed."),
        ("print n isn't ${n}`;", "This string is never opened."),
        ("print hello world\";", "This string is never opened."),
    ] {
        for later in ["", LATER] {
            let text = format!("var n;\n{line}{later}");
            let error = only_error(&text, DEFAULT);
            assert_eq!((line_of(&error), error.message()), (2, message), "{text}");
            assert_eq!(fixed(&text, DEFAULT), text);
        }
    }
}

#[test]
fn a_sound_string_of_several_lines_is_not_blamed() {
    let text = format!("print `f(x);\ng(x);`;\nprint `a`;\nprint `b`;\nprint `lost;{LATER}");
    assert_eq!(line_of(&only_error(&text, DEFAULT)), 5);
}

#[test]
fn nearly_any_lost_quote_in_the_examples_is_one_error_on_its_line() {
    let (mut tried, mut wrong) = (0, Vec::new());
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "lox") {
            continue;
        }
        let text = fs::read_to_string(path).unwrap();
        if !errors(&text, DEFAULT).is_empty() {
            continue;
        }
        for (at, _) in text.match_indices(['`', '"']) {
            let (damaged, line) =
                ([&text[..at], &text[at + 1..]].concat(), text[..=at].lines().count());
            let lines: Vec<_> = errors(&damaged, DEFAULT).iter().map(line_of).collect();
            tried += usize::from(!lines.is_empty());
            if !lines.is_empty() && lines != [line] {
                wrong.push(format!(
                    "{lines:?} for {line}: {}",
                    damaged.lines().nth(line - 1).unwrap()
                ));
            }
        }
    }
    assert!(tried > 100 && wrong.len() * 20 < tried, "of {tried}: {wrong:#?}");
}

#[test]
fn a_lost_quote_in_a_call_of_several_lines_leaves_its_brackets_unblamed() {
    let text = "print f(\n  g(h(x, a b\"), \"c\"),\n  2\n);\nprint \"d\";";
    assert_eq!(line_of(&only_error(text, DEFAULT)), 2);
}
