//! Valid programs, and their trees.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::SPREADSHEET;

fn tree(code: &str) -> Value {
    serde_json::from_str(&super::json(code)).unwrap()
}

fn expression(code: &str) -> Value {
    tree(&format!("x = {code};"))["second"].take()
}

fn node<const N: usize>(value: impl Into<Value>, arity: &str, children: [Value; N]) -> Value {
    let mut node = json!({"value": value.into(), "arity": arity});
    for (label, child) in ["first", "second", "third"].into_iter().zip(children) {
        node[label] = child;
    }
    node
}

fn name(text: &str) -> Value {
    node(text, "name", [])
}

fn literal(value: impl Into<Value>) -> Value {
    node(value, "literal", [])
}

/// The tree of `callee();`.
fn call(callee: &str) -> Value {
    node("(", "binary", [name(callee), json!([])])
}

fn assignment(target: &str, value: i32) -> Value {
    node("=", "binary", [name(target), literal(value)])
}

#[test]
fn powers_and_grouping() {
    let cases = [
        ("a = b += c -= d", "a = (b += (c -= d))"),
        ("a = b ? c : d", "a = (b ? c : d)"),
        ("a ? b = c : d = e", "a ? (b = c) : (d = e)"),
        ("a ? b : c ? d : e", "a ? b : (c ? d : e)"),
        ("a || b ? c : d", "(a || b) ? c : d"),
        ("a && b || c && d", "a && (b || (c && d))"),
        ("a < b && c === d", "(a < b) && (c === d)"),
        ("a === b !== c < d <= e > f >= g", "a === (b !== (c < (d <= (e > (f >= g)))))"),
        ("a + b < c - d", "(a + b) < (c - d)"),
        ("a - b + c", "(a - b) + c"),
        ("a + b * c / d", "a + ((b * c) / d)"),
        ("-a * !b", "(-a) * (!b)"),
        ("typeof a + --b", "(typeof a) + (-(-b))"),
        ("-a.b[c](d)", "-(((a.b)[c])(d))"),
    ];
    for (bare, grouped) in cases {
        assert_eq!(expression(bare), expression(grouped), "{bare}");
    }
    let sum = node("+", "binary", [name("a"), name("b")]);
    assert_eq!(expression("((a + b)) * c"), node("*", "binary", [sum, name("c")]));
}

#[test]
fn names_and_constants() {
    assert_eq!(expression("$a_1"), name("$a_1"));
    assert_eq!(expression("this"), node("this", "this", []));
    let constants = [
        ("true", json!(true)),
        ("false", json!(false)),
        ("null", json!(null)),
        ("pi", json!(std::f64::consts::PI)),
        ("Object", json!({})),
        ("Array", json!([])),
    ];
    for (constant, value) in constants {
        assert_eq!(expression(constant), literal(value));
    }
}

#[test]
fn numbers() {
    let cases = [("0", 0.0), ("007", 7.0), ("1.5", 1.5), ("2.", 2.0), ("1e3", 1e3)];
    for (text, value) in cases.into_iter().chain([("2.5E-3", 2.5e-3), ("1e+21", 1e21)]) {
        assert_eq!(expression(text)["value"].as_f64(), Some(value), "{text}");
    }
    assert_eq!(expression("1e1-1"), node("-", "binary", [literal(10), literal(1)]));
}

#[test]
fn strings() {
    let cases = [
        (r#""it's""#, "it's"),
        (r#"'say "hi"'"#, "say \"hi\""),
        (r#""\"\'\\\/\q""#, "\"'\\/q"),
        (r"'\b\f\n\r\t\v\0'", "\u{8}\u{c}\n\r\t\u{b}\0"),
        (r"'\x41\u00e9\u{1F41F}\ud83d\udc1f魚'", "Aé🐟🐟魚"),
        ("'a\\\nb\\\r\nc'", "abc"),
        ("'// no comment'", "// no comment"),
        ("''", ""),
    ];
    for (text, value) in cases {
        assert_eq!(expression(text), literal(value), "{text}");
    }
    assert!(super::json(r"x = '\ud83d';").contains(r#""\ud83d""#));
}

#[test]
fn operators() {
    for operator in ["!", "-", "typeof"] {
        assert_eq!(expression(&format!("{operator} a")), node(operator, "unary", [name("a")]));
    }
    for operator in "= += -= && || === !== < <= > >= + - * /".split(' ') {
        let expected = node(operator, "binary", [name("a"), name("b")]);
        assert_eq!(expression(&format!("a {operator} b")), expected);
    }
    assert_eq!(expression("a[i]"), node("[", "binary", [name("a"), name("i")]));
    assert_eq!(expression("a.if"), node(".", "binary", [name("a"), literal("if")]));
    assert_eq!(expression("a ? b : c"), node("?", "ternary", ["a", "b", "c"].map(name)));
}

#[test]
fn calls() {
    let arguments = || json!([name("a"), literal(1)]);
    assert_eq!(expression("f(a, 1)"), node("(", "binary", [name("f"), arguments()]));
    assert_eq!(
        expression("o.m(a, 1)"),
        node("(", "ternary", [name("o"), literal("m"), arguments()])
    );
    assert_eq!(expression("o[m]()"), node("(", "ternary", [name("o"), name("m"), json!([])]));
    for callee in ["function () {}", "f()", "o.m()", "(a && b)", "(a || b)", "(a ? b : c)"] {
        let expected = node("(", "binary", [expression(callee), json!([])]);
        assert_eq!(expression(&format!("{callee}()")), expected);
    }
}

#[test]
fn arrays_and_objects() {
    assert_eq!(expression("[]"), node("[", "unary", [json!([])]));
    assert_eq!(expression("[a, 1]"), node("[", "unary", [json!([name("a"), literal(1)])]));
    assert_eq!(expression("{}"), node("{", "unary", [json!([])]));
    let values = [json!("a"), json!("b c"), json!(3), json!("true")]
        .map(|key| json!({"key": key, "value": "v", "arity": "name"}));
    assert_eq!(expression("{a: v, 'b c': v, 3: v, true: v}"), node("{", "unary", [json!(values)]));
}

#[test]
fn functions() {
    assert_eq!(
        expression("function () {}"),
        node("function", "function", [json!([]), json!(null)])
    );
    let mut named = node("function", "function", [json!([name("a"), name("b")]), call("g")]);
    named["name"] = json!("f");
    assert_eq!(expression("function f(a, b) { g(); }"), named);
}

#[test]
fn statements() {
    let branch = |test, then, otherwise| node("if", "statement", [name(test), then, otherwise]);
    assert_eq!(tree("if (a) {}"), branch("a", json!(null), json!(null)));
    assert_eq!(
        tree("if (a) { f(); } else if (b) { g(); } else { h(); }"),
        branch("a", call("f"), branch("b", call("g"), call("h")))
    );
    let stop = node("break", "statement", []);
    assert_eq!(tree("while (a) { break; }"), node("while", "statement", [name("a"), stop]));
    assert_eq!(tree("{ return; }"), node("return", "statement", []));
    assert_eq!(tree("{ return a; }"), node("return", "statement", [name("a")]));
    assert_eq!(tree("{ return; } f();")[1], call("f"));
}

#[test]
fn lists_of_statements() {
    assert_eq!(tree("// nothing"), json!(null));
    assert_eq!(tree("{} var a; { {} }"), json!(null));
    assert_eq!(tree("var a; f(); {}"), call("f"));
    assert_eq!(tree("f(); { g(); h(); }"), json!([call("f"), [call("g"), call("h")]]));
    assert_eq!(tree("var a, b = 1;"), assignment("b", 1));
    assert_eq!(
        tree("var a = 1, b, c = 2; f();"),
        json!([[assignment("a", 1), assignment("c", 2)], call("f")])
    );
}

#[test]
fn assignment_targets() {
    for target in ["a", "a.b", "a[0]", "f().b", "this.b", "(a)"] {
        assert_eq!(tree(&format!("{target} += 1;"))["first"], expression(target));
    }
}

#[test]
fn any_keyword_can_be_a_variable() {
    let keywords =
        "var if else while break return function typeof this true false null pi Object Array";
    for word in keywords.split(' ') {
        let function = expression(&format!("function ({word}) {{ {word} = {word} - 1; }}"));
        let difference = node("-", "binary", [name(word), literal(1)]);
        assert_eq!(function["second"], node("=", "binary", [name(word), difference]));
    }
    assert_eq!(tree("var if; if();"), call("if"));
    assert_eq!(tree("var else; if (a) {} else();")[1], call("else"));
}

#[test]
fn a_scope_keeps_its_words_to_itself() {
    assert_eq!(tree("if (a) { var if = 1; }")["second"], assignment("if", 1));
    assert_eq!(tree("{ while (a) {} } var while = 1;")[1], assignment("while", 1));
    assert_eq!(tree("{ var pi; } x = pi;")["second"]["arity"], "literal");
    assert_eq!(tree("var pi; { x = pi; }")["second"], name("pi"));
    assert_eq!(tree("var if; { if (a) {} }")["arity"], "statement");
    assert_eq!(tree("var a; { var a = 1; }"), assignment("a", 1));
    assert_eq!(tree("var f = function f(a) {}, a;")["second"]["name"], "f");
}

#[test]
fn the_sample_program_uses_every_form() {
    assert!(SPREADSHEET.lines().count() >= 500);
    let program = tree(SPREADSHEET);
    let (mut forms, mut pending) = (BTreeSet::new(), vec![&program]);
    while let Some(value) = pending.pop() {
        pending.extend(value.as_array().into_iter().flatten());
        if let Some(arity) = value["arity"].as_str() {
            let text = value["value"].as_str().map_or(value["value"].to_string(), str::to_owned);
            forms.insert((arity, text));
            pending.extend(["first", "second", "third"].into_iter().filter_map(|it| value.get(it)));
        }
    }
    let expected = [
        ("binary", "= += -= && || === !== < <= > >= + - * / . [ ("),
        ("unary", "! - typeof [ {"),
        ("ternary", "? ("),
        ("literal", "true false null 3.141592653589793 {} [] 1e-9"),
        ("statement", "if while break return"),
        ("function", "function"),
        ("this", "this"),
        ("name", "pi Array"),
    ];
    for (arity, values) in expected {
        for value in values.split(' ') {
            assert!(forms.contains(&(arity, value.to_owned())), "no {arity} {value}");
        }
    }
}
