//! What `coho pratt` prints.

use coho::internals::{Dialect, explain_binding, operator_table};
use coho::source::Source;
use insta::assert_snapshot;
use unicode_width::UnicodeWidthStr;

use crate::{MANUAL, long_sum};

pub fn explain(code: &str) -> String {
    explain_binding(&Source::new("test", code), &Dialect::of_snippet(false)).unwrap()
}

fn widest(text: &str) -> usize {
    text.lines().map(str::width).max().unwrap()
}

#[test]
fn arithmetic() {
    let text = explain("(-1 + 2) * 3 - -4");
    assert!(widest(&text) <= 80);
    assert_snapshot!(text);
}

#[test]
fn the_manual_shows_real_output() {
    assert!(MANUAL.contains(&explain("-1 + 2 * 3")));
}

#[test]
fn declared_operators() {
    assert_snapshot!(explain("infixr 125 <> = f; postfix 155 ! = g(1 + 2); a <> b <> -c!"));
}

#[test]
fn conditionals() {
    assert_snapshot!(explain("x = a or b ? c ? 1 : 2 : d ? 3 : 4"));
}

#[test]
fn calls_members_and_indexes() {
    assert_snapshot!(explain("-a.b(1, 2 * 3)[i] ** 2"));
}

#[test]
fn statements_and_the_expressions_in_them() {
    assert_snapshot!(explain("print fun (n) { return n + 1; }; `a${b * 2}`"));
}

#[test]
fn tables() {
    let declarations =
        Source::new("test", "infix 120 <=> = f; prefix 140 √ = g; postfix 155 ! = h;");
    assert_snapshot!(operator_table(&Dialect::of_snippet(false).after(&declarations).unwrap()));
    assert_snapshot!("strict_table", operator_table(&Dialect::of_snippet(true)));
}

#[test]
fn operators_from_earlier_input_apply() {
    let earlier = Source::new("earlier", "infixr 125 <> = f;");
    let dialect = Dialect::of_snippet(false).after(&earlier).unwrap();
    let text = explain_binding(&Source::new("later", "a <> b <> c"), &dialect).unwrap();
    assert!(text.ends_with("(<> a (<> b c))\n"), "{text}");
}

#[test]
fn input_with_no_sound_expression_is_an_error() {
    let message = |code, strict| {
        let errors = explain_binding(&Source::new("test", code), &Dialect::of_snippet(strict));
        errors.unwrap_err()[0].message().to_owned()
    };
    assert_eq!(message("", false), "There is no expression to explain.");
    assert_eq!(message("infixl 120 <> = f;", false), "There is no expression to explain.");
    assert!(message("1 +", false).contains("expression"));
    assert!(message("1 % 2", true).contains('%'));
}

#[test]
fn wide_and_control_characters_keep_the_powers_in_place() {
    let text = explain("\"魚\u{1b}\n\" + 1");
    assert!(!text.contains('\u{1b}'));
    let lines: Vec<_> = text.lines().collect();
    let (before_plus, _) = lines[1].split_once('+').unwrap();
    assert_eq!(lines[2].find("240 241"), Some(before_plus.width() - 3));
}

#[test]
fn long_expressions_are_wrapped_and_grow_linearly() {
    for code in [long_sum(20_000), "-".repeat(10_000) + "1", "a = ".repeat(10_000) + "1"] {
        let text = explain(&code);
        let (drawn, _) = text.split_once("S-expression").unwrap();
        assert!(widest(drawn) < 120, "{}", widest(drawn));
        assert!(text.lines().count() < 8 * code.len());
    }
}
