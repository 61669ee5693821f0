//! One slip in one of these forms gives one error, on its line.

use std::ops::Range;

use coho::diagnostic::Diagnostic;

use super::{errors, only_error};

const PROGRAM: &str = include_str!("every_form.lox");

fn line_of(error: &Diagnostic) -> usize {
    let label = &error.labels()[0];
    label.source.location(label.span.start()).line
}

/// Where the tokens are, by a lexer that is good enough for that program.
fn tokens() -> Vec<Range<usize>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = PROGRAM[at..].chars().next() {
        let rest = &PROGRAM[at..];
        let long =
            ["=>", "...", "??", "?.", "==", "+=", "**"].into_iter().find(|it| rest.starts_with(it));
        let length = match first {
            '"' => rest[1..].find('"').unwrap() + 2,
            _ if first.is_alphanumeric() => rest.find(|it: char| !it.is_alphanumeric()).unwrap(),
            _ => long.map_or(1, str::len),
        };
        tokens.extend((!first.is_whitespace()).then_some(at..at + length));
        at += length;
    }
    tokens
}

#[test]
fn every_token_deleted_doubled_or_replaced() {
    assert!(errors(PROGRAM).is_empty());
    let mut strays = "( ) { } [ ] ; , . : = => ... * var if name 1".split(' ').cycle();
    let (mut slips, mut missed) = (0, Vec::new());
    for token in tokens() {
        let (before, after) = (&PROGRAM[..token.start], &PROGRAM[token.end..]);
        let line = before.matches('\n').count() + 1;
        let inserted = format!("{} {}", strays.next().unwrap(), &PROGRAM[token.clone()]);
        for new in ["", &inserted, strays.next().unwrap()] {
            let gap = if before.ends_with(char::is_whitespace) { "" } else { " " };
            let errors = errors(&format!("{before}{gap}{new} {after}"));
            // Codes from E0200 on mean that the slip left the grammar content.
            if errors.iter().any(|error| error.code() < Some("E0200")) {
                slips += 1;
                if errors.len() > 1 || line_of(&errors[0]).abs_diff(line) > 2 {
                    let lines: Vec<_> = errors.iter().map(line_of).collect();
                    missed.push(format!(
                        "{line}: '{}' became '{new}': {lines:?}",
                        &PROGRAM[token.clone()]
                    ));
                }
            }
        }
    }
    assert!(slips > 1000 && missed.len() * 100 <= slips, "of {slips}:\n{}", missed.join("\n"));
}

#[test]
fn a_broken_arm_hides_no_error_in_the_others() {
    let code = "print match (a) {\n  1 2 3 4 => b,\n  5 => this,\n  6 => + + +,\n};\nreturn;";
    assert_eq!(errors(code).iter().map(line_of).collect::<Vec<_>>(), [2, 3, 4, 6]);
}

#[test]
fn the_report_names_what_is_missing() {
    for (code, message) in [
        ("match (a) {\n  1 => b\n  2 => c\n}", "Expected ',' after the arm."),
        ("match (a) {\n  1 => b;\n  2 => c\n}", "Expected ',' after the arm, found ';'."),
        ("match (a) { 1: b }", "Expected '=>' after the pattern, found ':'."),
        ("print when (a) { 1 => b };", "Expected 'match' before the value and its arms."),
        ("var [a, b = c;", "This '[' is never closed."),
        ("class A {\n  static a = 1\n}", "Expected ';' after static field."),
        ("print a ?.5 : 1;", "A number needs a digit on each side of its point."),
    ] {
        assert_eq!(only_error(code).message(), message, "{code}");
    }
}
