//! A wrong use gets one error, which shows the right one.

use coho::diagnostic::Format;
use coho::internals::fix;
use coho::source::Source;

use super::{DEFAULT, errors, only_error};

/// Each case is a program, its error's code, and something that the report says.
#[track_caller]
fn assert_reports(cases: &[(&str, &str, &str)]) {
    for (program, code, says) in cases {
        let error = only_error(program);
        let report = error.render(Format::Rich);
        assert!(error.code() == Some(code) && report.contains(says), "{program}\n{report}");
    }
}

#[test]
fn after_an_arrow() {
    assert_reports(&[
        ("f(x => {a: 1});", "E0113", "'x => ({a: 1})'"),
        ("f(x => {...x, a: 1});", "E0113", "in parentheses"),
        ("print match (x) { _ => {\"a\": 1} };", "E0113", "in parentheses"),
        ("f(x => print x);", "E0113", "'=> { print x; }'"),
    ]);
    let fixed = fix(&Source::new("test.lox", "f(x => {a: x});"), DEFAULT);
    assert_eq!(fixed.source.text(), "f(x => ({a: x}));");
}

#[test]
fn in_a_pattern() {
    assert_reports(&[
        ("var [...a, ...b] = c;", "E0114", "only one rest"),
        ("var [a, b = 1] = c;", "E0114", "'[first, ...rest]'"),
        ("var {a, ...b} = c;", "E0114", "allowed anyway"),
        ("var [a, b];", "E0101", "'=' after the pattern"),
        ("[a, f()] = c;", "E0106", "write '_'"),
        ("[a?.b] = c;", "E0106", "Invalid assignment target."),
        ("var [a, {a}] = c;", "E0201", "already declared"),
        ("{ var [a, a] = c; }", "E0201", "already declared"),
        ("fun f(a, [a]) {}", "E0201", "already declared"),
        ("for (var a, a in c) {}", "E0201", "already declared"),
        ("match (c) { [a], [a, a] => a }", "E0201", "already declared"),
        ("{ var [a, b] = [b, 1]; }", "E0202", "no value yet"),
        ("{ var {a = b, b} = c; }", "E0202", "no value yet"),
        ("{ var a = match (1) { _ => { var b = a; } }; }", "E0202", "no value yet"),
        ("match (c) { {a, b}, {b = a, a} => a }", "E0202", "no value yet"),
        ("match (c) { [a], [] => a }", "E0213", "binds 'a'"),
        ("match (c) { [], [a] => 1 }", "E0213", "binds 'a'"),
    ]);
}

#[test]
fn in_parameters() {
    assert_reports(&[
        ("fun f(...a, b) {}", "E0115", "'(first, ...others)'"),
        ("fun f(...a = []) {}", "E0115", "an empty list"),
        ("f((a = 1, b, c) => a);", "E0115", "'(a, b = 1)'"),
        ("fun f(a = match (1) { _ => { return; } }) {}", "E0203", "from a default"),
    ]);
}

#[test]
fn of_yield() {
    assert_reports(&[
        ("fun walk() { yield 1; }", "E0212", "'fun* walk(...)'"),
        ("class A { each() { yield this; } }", "E0212", "'*each(...)'"),
        ("class A { init() { yield this; } }", "E0212", "another method"),
        ("fun* f() { g(x => yield x); }", "E0212", "use a 'for' loop"),
        ("fun* f(a = yield 1) {}", "E0212", "in the body"),
        ("yield \"a\";", "E0212", "'fun* name() { ... }'"),
        ("fun* f(yield) {}", "E0212", "a keyword here"),
    ]);
}

#[test]
fn in_a_class() {
    assert_reports(&[
        ("class A { operator +() {} }", "E0116", "'operator +(other)'"),
        ("class A { operator -(a, b) {} }", "E0116", "'operator -(other)'"),
        ("class A { operator []=(a) {} }", "E0116", "'operator []=(index, value)'"),
        ("class A { operator str(a) {} }", "E0116", "takes no parameters"),
        ("class A { operator <(a = 1) {} }", "E0116", "a default or a rest"),
        ("class A { operator >=(a) {} }", "E0116", "define 'operator <'"),
        ("class A { operator !=(a) {} }", "E0116", "define 'operator =='"),
        ("class A { operator len() {} }", "E0116", "str and iter"),
        ("class A { get size(a) {} }", "E0116", "'get size()'"),
        ("class A { set size() {} }", "E0116", "'set size(value)'"),
        ("class A { get init() {} }", "E0116", "the initializer's"),
        ("class A { size() {} get size() {} }", "E0116", "both a method and a property"),
        ("class A { *init() {} }", "E0116", "'init' can't be a generator"),
        ("class A { *operator +(a) {} }", "E0116", "can't be a generator"),
        ("class A { static get size() {} }", "E0116", "'static size() { ... }'"),
        ("class A { static a = this; }", "E0205", "the name of the class"),
    ]);
}

#[test]
fn of_jumps_out_of_an_arm() {
    assert_reports(&[
        ("match (1) { _ => { break; } }", "E0208", "needs none"),
        ("while (a) f(x => { break; });", "E0208", "in place of the callback"),
        ("while (match (1) { _ => { continue; } }) {}", "E0208", "into its body"),
    ]);
}

#[test]
fn one_cause_is_one_error() {
    assert_reports(&[
        ("fun f() { yield 1; yield 2; }", "E0212", "'fun* f(...)'"),
        ("fun f() { this.a = this.b; }", "E0205", "a method of a class"),
        ("class A { m() { super.m(); } n() { super.n(); } }", "E0206", "'class A < Base'"),
        ("{ var a = 0; var a = a + 1; }", "E0201", "remove 'var'"),
    ]);
    assert_eq!(errors("fun f() { yield 1; } fun g() { yield 2; }").len(), 2);
}

#[test]
fn what_only_looks_wrong() {
    for code in [
        "fun f(_, _, [_, _]) { var [_, _] = _; }",
        "for (var _, _ in m) {}",
        "fun f(a, b = a, {c, d = c} = b) {}",
        "{ var [f, g] = [() => g, () => f]; }",
        "match (c) { [a, b], {b, a} if a => b }",
        "class A { static init() { return 1; } static *each() { yield this; } }",
        "class A { get size() {} set size(to) {} static size = A; operator -() {} operator -(b) {} }",
        "fun* f() { while (a) print match (b) { 1 => { break; } 2 => { yield; } _ => { return; } }; }",
    ] {
        assert!(errors(code).is_empty(), "{code}");
    }
}
