//! How forms that start alike are told apart, and how far each reaches.

use super::{CheckOptions, DEFAULT, assert_trees, errors, errors_with};

#[test]
fn parentheses_are_parameters_only_before_an_arrow() {
    assert_trees(&[
        ("(a, b)", "(, a b)"),
        ("(a, b) => a", "(arrow (params a b) (return a))"),
        ("(a = 1)", "(= a 1)"),
        ("(a = 1, ...b) => {}", "(arrow (params (default a 1) (rest b)))"),
        ("([a]) => a", "(arrow (params (list-pattern a)) (return a))"),
        (
            "(f = (x) => x) => f",
            "(arrow (params (default f (arrow (params x) (return x)))) (return f))",
        ),
    ]);
}

#[test]
fn an_arrow_takes_all_but_a_comma() {
    assert_trees(&[
        ("a => b => a = b", "(arrow (params a) (return (arrow (params b) (return (= a b)))))"),
        ("f(x => x, 0)", "(call f (arrow (params x) (return x)) 0)"),
        ("a ? x => 1 : 2", "(?: a (arrow (params x) (return 1)) 2)"),
        ("f ?? () => 1", "(?? f (arrow (params) (return 1)))"),
        ("x => ({a: 1})", r#"(arrow (params x) (return (map "a" 1)))"#),
    ]);
}

#[test]
fn brackets_are_a_pattern_only_before_an_equals_sign() {
    assert_trees(&[
        ("[a, b] == c", "(== (list a b) c)"),
        ("[a, b][0] = c", "(= (index (list a b) 0) c)"),
        ("x = [a, _] = c", "(= x (= (list-pattern a _) c))"),
        (
            "[f().x, a[i], ...b.c] = d",
            "(= (list-pattern (. (call f) x) (index a i) (rest (. b c))) d)",
        ),
        ("({a = 1} = b)", r#"(= (record-pattern (key "a" a 1)) b)"#),
        ("{a: p.x = 1} = b;", r#"(= (record-pattern (key "a" (. p x) 1)) b)"#),
        ("{ a = 1; } [b] = c;", "(= (list-pattern b) c)"),
        ("1 + [a] = b", "Invalid assignment target."),
    ]);
}

#[test]
fn a_loop_has_one_or_two_patterns() {
    assert_trees(&[
        ("for (var k, [a] in m) {}", "(for-in k (list-pattern a) m (block))"),
        ("for (var P {} in a in b) {}", "(for-in (record-pattern P) (in a b) (block))"),
        ("for (var a, b; a in b;) {}", "(for (vars (var a) (var b)) (in a b) _ (block))"),
        ("for (var [a] = b;;) {}", "(for (var (list-pattern a) b) _ _ (block))"),
        ("var a, b = f();", "(vars (var a) (var b (call f)))"),
    ]);
}

#[test]
fn the_first_arrow_outside_brackets_ends_a_guard() {
    assert_trees(&[
        ("match (x) { _ if a < b => 1 }", "(match x (arm _ (guard (< a b)) 1))"),
        (
            "match (x) { _ if (a) => b => 1 }",
            "(match x (arm _ (guard a) (arrow (params b) (return 1))))",
        ),
        (
            "match (x) { _ if f(a => a) => 1 }",
            "(match x (arm _ (guard (call f (arrow (params a) (return a)))) 1))",
        ),
        (
            "match (x) { _ if match (y) { _ if a => b } => 1 }",
            "(match x (arm _ (guard (match y (arm _ (guard a) b))) 1))",
        ),
    ]);
}

#[test]
fn a_match_statement_needs_no_semicolon_and_a_block_arm_no_comma() {
    assert_trees(&[
        (
            "match (x) { 0, -1 => {} m.P {} => 2, }",
            "(match x (arm 0 -1 (block)) (arm (record-pattern (. m P)) 2))",
        ),
        ("match (x) {} [a] = b;", "(= (list-pattern a) b)"),
        ("if (a) match (x) {}; else b;", "(if a (match x) b)"),
        ("print match (x) {}.y + 1;", "(print (+ (. (match x) y) 1))"),
    ]);
}

#[test]
fn an_optional_chain_ends_where_the_suffixes_do() {
    assert_trees(&[
        ("a?.b.c(1)", "(chain (call (. (. (? a) b) c) 1))"),
        ("a.b?.[0]?.c", "(chain (. (? (index (? (. a b)) 0)) c))"),
        ("(a?.b).c", "(. (chain (. (? a) b)) c)"),
        ("-a?.b ?? c or d", "(?? (- (chain (. (? a) b))) (or c d))"),
        ("a?.b = 1", "Invalid assignment target."),
    ]);
}

#[test]
fn yield_takes_all_but_a_comma_or_nothing() {
    assert_trees(&[
        ("fun* f() { yield a + b, c; }", "(fun* f (params) (, (yield (+ a b)) c))"),
        ("fun* f() { g(yield, yield -1); }", "(fun* f (params) (call g (yield) (yield (- 1))))"),
        ("fun* () { yield* [a] = b; }", "(fun* (params) (yield* (= (list-pattern a) b)))"),
        ("fun* () { a = yield* b; }", "(fun* (params) (= a (yield* b)))"),
        ("class A { operator *iter() {} }", "(class A (operator-method* iter (params)))"),
        ("class A { operator *(b) {} }", "(class A (operator-method * (params b)))"),
    ]);
}

#[test]
fn strict_refuses_every_form_with_one_error() {
    for code in [
        "var [a, b] = c;",
        "var {a} = c;",
        "[a, b] = c;",
        "for (var k, v in m) print k;",
        "print match (x) { 1 => 2, _ => 3 };",
        "match (x) { 1 => 2 }",
        "fun f(a = 1) {}",
        "fun f(...a) {}",
        "f(...a);",
        "f(x => x);",
        "f((a, b) => a);",
        "fun* f() { yield 1; }",
        "class A { *m() {} }",
        "class A { static m() {} }",
        "class A { static x = 1; }",
        "class A { get m() {} }",
        "class A { operator +(b) {} }",
        "print a in b;",
        "print a is B;",
        "print a ?? b;",
        "print a?.b;",
    ] {
        assert!(errors(code).is_empty(), "{code}");
        let refused = errors_with(code, CheckOptions { strict: true, ..DEFAULT });
        let codes: Vec<_> = refused.iter().filter_map(|error| error.code()).collect();
        assert_eq!(codes, ["E0108"], "{code}");
    }
}
