//! Each error, and recovery from it.

use super::errors;

/// Each program has one error, which points at the text given and starts with `message`.
#[track_caller]
fn assert_errors(message: &str, cases: &[(&str, &str)]) {
    for (code, culprit) in cases {
        let found = errors(code);
        let is_right =
            matches!(&found[..], [(_, text, it)] if text == culprit && it.starts_with(message));
        assert!(is_right, "{code}\n{found:#?}");
    }
}

#[test]
fn a_name_defined_twice() {
    let cases = [
        "var a, a;",
        "var a; { } var a;",
        "f = function (a, a) {};",
        "f = function (a) { var a; };",
        "f = function a(a) {};",
    ];
    assert_errors("'a' is already defined in this scope.", &cases.map(|code| (code, "a")));
}

#[test]
fn a_name_both_reserved_and_defined() {
    let uses = [
        ("if", "if (a) {}"),
        ("else", "if (a) {} else {}"),
        ("while", "while (a) {}"),
        ("function", "f = function () {};"),
        ("typeof", "x = typeof a;"),
    ];
    let constants = ["this", "true", "false", "null", "pi", "Object", "Array"];
    let constants = constants.map(|word| (word, format!("x = {word};")));
    for (word, usage) in uses.map(|(word, it)| (word, it.to_owned())).into_iter().chain(constants) {
        let message = format!("'{word}' is already reserved");
        assert_errors(&message, &[(&format!("{usage} var {word};"), word)]);
        assert_errors(&message, &[(&format!("{usage} {{ {usage} var {word}; }}"), word)]);
    }
    assert_errors("'var' is already reserved", &[("var var;", "var")]);

    let jumps = [("break", "break;"), ("return", "return;"), ("return", "return 1;")];
    for (word, usage) in uses.into_iter().chain(jumps) {
        let message = format!("'{word}' is already defined");
        assert_errors(&message, &[(&format!("var {word}; {usage}"), word)]);
    }
}

#[test]
fn a_bad_assignment_target() {
    let cases = [
        ("1 = 2;", "1"),
        ("f() += 1;", "f()"),
        ("a + b -= 1;", "a + b"),
        ("this = 1;", "this"),
        ("pi = 3;", "pi"),
        ("[a] = b;", "[a]"),
        ("(a ? b : c) = 1;", "(a ? b : c)"),
    ];
    assert_errors("Bad assignment target.", &cases);
}

#[test]
fn a_bad_expression_statement() {
    let cases = [
        ("a;", "a"),
        ("'(';", "'('"),
        ("a.b + 1;", "a.b + 1"),
        ("a && f();", "a && f()"),
        ("a ? f() : b = 1;", "a ? f() : b = 1"),
        ("function f() {};", "function f() {}"),
    ];
    assert_errors("Bad expression statement.", &cases);
}

#[test]
fn a_statement_after_a_jump() {
    let cases = [
        ("while (a) { break; f(); g(); }", "f();"),
        ("f = function () { return 1; var a; };", "var a;"),
        ("return; {}", "{}"),
    ];
    assert_errors("Unreachable statement.", &cases);
}

#[test]
fn a_callee_that_cannot_be_a_function() {
    for callee in ["1", "'f'", "this", "null", "[f]", "{}", "(a + b)", "(-a)", "(a = f)"] {
        assert_errors("This cannot be a function.", &[(&format!("x = {callee}();"), callee)]);
    }
}

#[test]
fn a_bad_property_name_or_key() {
    assert_errors("Expected a property name", &[("a.1 = 2;", "1"), ("x = a.'b';", "'b'")]);
    assert_errors("Expected a key", &[("x = {+: 1};", "+"), ("x = {a: 1,};", "}")]);
}

#[test]
fn bodies_must_be_blocks() {
    let cases =
        [("if (a) f(); else {}", "f();"), ("if (a) {} else f();", "f();"), ("while (a);", ";")];
    assert_errors("Expected a block in braces", &cases);
}

#[test]
fn bad_literals() {
    assert_errors(
        "Bad number.",
        &[("x = 3px;", "3px"), ("x = 1e;", "1e"), ("x = 1e999;", "1e999")],
    );
    assert_errors("This string is never closed.", &[("f('a);\ng();", "'a"), ("x = '\\';", "'\\'")]);
    let escapes = [(r"x = '\xZ1';", r"\x"), (r"x = '\u12';", r"\u"), (r"x = '\u{110000}';", r"\u")];
    assert_errors("Bad escape.", &escapes);
}

#[test]
fn other_slips() {
    assert_errors("There is no '==' operator.", &[("x = a == b;", "==")]);
    assert_errors("Expected an expression", &[("x = #;", "#"), (";", ";"), ("f(a,);", ")")]);
    assert_errors("Expected a variable name", &[("var 1;", "1")]);
    assert_errors("Expected a parameter name", &[("f = function (1) {};", "1")]);
    assert_errors("Expected '('", &[("if a {} else {}", "a")]);
    assert_errors("Expected ':'", &[("x = a ? b;", ";"), ("x = {a 1};", "1")]);
    assert_errors("Expected ';'", &[("f() g();", "g"), ("f()", ""), ("{ return }", "}")]);
    assert_errors("Expected '}'", &[("{ { f();", "")]);
}

#[test]
fn every_mistake_is_reported_once() {
    let program = "\
        var a = 1, a = 2;          // !
        var b = (1 + 2;            // !
        if (a b) {                 // !
            1 = 2;                 // !
        } else {
            a + 1;                 // !
        }
        var c = 3                  // !
        g(a b, function () {       // !
            return 1;
        });
        var f = function (x, 2) {  // !
            var b;
            return x;
            x = 3;                 // !
        };
        }                          // !
        var d = function (e) + 1;  // !
        var e, b;                  // !
        f(c);";
    let marked = program.lines().zip(1..).filter(|(line, _)| line.ends_with('!'));
    let lines: Vec<_> = errors(program).into_iter().map(|(line, ..)| line).collect();
    assert_eq!(lines, marked.map(|(_, number)| number).collect::<Vec<_>>());
}
