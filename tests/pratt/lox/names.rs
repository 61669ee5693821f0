//! No word or symbol is taken from a program that uses it for something else.

use super::{assert_trees, errors, only_error};

#[test]
fn a_contextual_keyword_is_a_name_wherever_one_can_stand() {
    assert_trees(&[
        ("match(1, 2)", "(call match 1 2)"),
        ("if (match(1)) {}", "(if (call match 1) (block))"),
        ("fun match(a) {}", "(fun match (params a))"),
        ("yield(1) * yield - yield[0]", "(- (* (call yield 1) yield) (index yield 0))"),
        ("fun* f() { fun g() { yield(1); } }", "(fun* f (params) (fun g (params) (call yield 1)))"),
        ("fun* f() { a.yield; }", "(fun* f (params) (. a yield))"),
        ("is is is", "(is is is)"),
        ("if (a) is(b);", "(if a (call is b))"),
        (
            "class A { static() {} get(a) {} operator() {} match(a) {} is() {} }",
            "(class A (method static (params)) (method get (params a)) (method operator (params)) \
             (method match (params a)) (method is (params)))",
        ),
        (
            "class A { static get() {} get static() {} }",
            "(class A (static-method get (params)) (getter static (params)))",
        ),
    ]);
}

#[test]
fn a_soft_keyword_is_a_name_in_a_file_that_binds_it_in_any_way() {
    for code in [
        "var [a, [prefix]] = b;",
        "var a, [...prefix] = b;",
        "var {prefix} = b;",
        "var {a: prefix = 1} = b;",
        "var P {prefix} = b;",
        "for (var prefix, b in c) {}",
        "for (var a, prefix in c) {}",
        "for (var [prefix], a in c) {}",
        "f(prefix => 1);",
        "f((a, {prefix}) => 1);",
        "fun f(prefix = 1) {}",
        "fun* f(...prefix) {}",
        "fun* prefix() {}",
        "class A { operator +(prefix) {} }",
        "match (a) { [prefix] => 1 }",
        "match (a) { 1 => {} prefix if b => 1 }",
        "match (a) { {prefix} if b => 1 }",
    ] {
        assert!(errors(&format!("{code} print prefix;")).is_empty(), "{code}");
    }
}

#[test]
fn a_key_or_a_lost_semicolon_demotes_nothing() {
    assert!(errors("var {in: a} = b; print a?.in in b;").is_empty());
    for code in ["while (a) { break } if (b) {}", "while (a) match (b) { 1 => { break }, _ => 2 }"]
    {
        assert_eq!(only_error(code).code(), Some("E0102"), "{code}");
    }
}

#[test]
fn a_declared_symbol_is_the_files_own() {
    assert_trees(&[
        ("infixr 25 => = f; a => b => c", "(=> a (=> b c))"),
        ("infix 100 ... = f; [a ... b]", "(list (... a b))"),
        ("infixl 155 ?? = f; a + b ?? c", "(+ a (?? b c))"),
        ("infixl 120 ?. = f; a ?. b(c)", "(?. a (call b c))"),
        ("infixl 120 =>> = f; a =>> b => c", "(=>> a (arrow (params b) (return c)))"),
        ("infix 100 .. = f; [...a..b]", "(list (... (.. a b)))"),
        ("a ?? b; infixl 155 ?? = f;", "'??' is not declared yet."),
    ]);
}

#[test]
fn text_that_reads_as_a_declared_operator_and_another_token_still_does() {
    assert_trees(&[
        ("prefix 140 > = f; a =>b", "(= a (> b))"),
        ("prefix 140 .- = f; a ?.-b : c", "(?: a (.- b) c)"),
        ("prefix 140 ?+ = f; a ??+b : c", "(?: a (?+ b) c)"),
        ("postfix 155 .. = f; a...b", "(. (postfix.. a) b)"),
    ]);
}
