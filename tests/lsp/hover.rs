//! Hover.

use serde_json::json;

use crate::editor::Editor;

pub fn hover(text: &str) -> String {
    Editor::showing(text).ask("hover")["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn a_declaration_shows_its_signature() {
    for (text, expected) in [
        ("fun f(a,\n  b) {} print \"🐟\" + ‸f;", "fun f(a, b)"),
        ("var ‸f = fun (a) {};", "var f = fun (a)"),
        ("var ‸xs = [\n1];", "var xs = [ …"),
        ("class A { init(x) {} } class ‸B < A {}", "class B(x) < A"),
        ("class A { m(x) {} } A().‸m(1);", "A.m(x)"),
        ("fun f(a) { return ‸a; }", "a\n\nA parameter of `f(a)`."),
        ("for (var x in [1]) print ‸x;", "for (var x in [1])\n\nIt is a number."),
        ("import \"a.lox\" as ‸a;", "import \"a.lox\" as a"),
        ("print ‸1;", ""),
        ("print {‸clock: 1};", ""),
    ] {
        assert_eq!(hover(text), expected);
    }
}

#[test]
fn only_the_comment_right_above_is_shown() {
    for (text, expected) in [
        ("// Far.\n\n// One 🐟.\r\n// Two.\nvar ‸a;", "var a\n\nOne 🐟.\nTwo."),
        ("/**\n * One.\n\n * Two.\n */\nfun ‸f() {}", "fun f()\n\nOne.\n\nTwo."),
        ("// Both.\nvar ‸a, b;", "var a\n\nBoth."),
        ("class A { init() {\n  // Wide.\n  this.w = 1;\n} } A().‸w;", "A.w\n\nWide."),
        ("// Far.\n\nvar ‸a;", "var a"),
        ("var b; // Of b.\nvar ‸a;", "var a"),
        ("#!/usr/bin/env coho\nvar ‸a;", "var a"),
        ("print \"\n// Text.\";\nvar ‸a;", "var a"),
    ] {
        assert_eq!(hover(text), expected);
    }
}

#[test]
fn an_operator_shows_its_level() {
    assert!(hover("print 1 ‸- 2;").starts_with("a - b\n\nLevel 120, infix, groups left."));
    assert!(hover("print 1 - ‸-2;").starts_with("-a\n\nLevel 140, prefix."));
    assert!(hover("print 1 ‸? 2 : 3;").starts_with("a ? b : c\n\nLevel 30, infix, groups right."));
    let declared = hover("// Joins.\ninfixr 125 <> = range;\nprint 1 <‸> 2;");
    assert!(declared.starts_with("infixr 125 <> = range\n\nLevel 125, infix, groups right."));
    assert!(declared.ends_with("\n\nJoins."));
}

#[test]
fn the_standard_library_is_described() {
    for (text, signature) in
        [("‸clock();", "clock()"), ("math.‸sqrt(2);", "math.sqrt("), ("[].‸pop();", "list.pop()")]
    {
        let shown = hover(text);
        assert!(shown.starts_with(signature) && shown.contains("\n\n"), "{shown}");
    }
}

#[test]
fn markdown_is_for_editors_that_read_it() {
    let capabilities = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut editor = Editor::with(&[], capabilities);
    editor.save("lib.lox", "// Twice.\nfun double(n) {}");
    editor.open("main.lox", "import \"lib.lox\" as lib; lib.‸double(1);");
    let expected = json!({ "kind": "markdown", "value": "````lox\nfun double(n)\n````\n\nTwice." });
    assert_eq!(editor.ask("hover")["contents"], expected);
}
