//! Names in patterns, arrows and arms, and the keys of maps.

use crate::completion::offered;
use crate::editor::Editor;
use crate::hover::hover;
use crate::navigation::expect;
use crate::outline::tokens;
use crate::rename::{assert_refused, rename, renamed};

#[test]
fn renaming_a_variable_keeps_its_key() {
    for (before, after) in [
        ("var {‸name, b = name} = c; print name;", "var {name: it, b = it} = c; print it;"),
        ("fun f({a = 1}) { return ‸a; }", "fun f({a: it = 1}) { return it; }"),
        ("var {a: ‸a, b: [c]} = d;", "var {a: it, b: [c]} = d;"),
        ("var ‸a; ({a} = b); [a, ...a.a] = b;", "var it; ({a: it} = b); [it, ...it.a] = b;"),
        (
            "match (x) { [a], {a} if a => ‸a, a => a }",
            "match (x) { [it], {a: it} if it => it, a => a }",
        ),
        ("for (var ‸k, v in k) f(k => k, k);", "for (var it, v in k) f(k => k, it);"),
        ("class ‸A {} match (x) { A {} => x is A }", "class it {} match (x) { it {} => x is it }"),
        (
            "var ‸get; class A { get a() { return get; } }",
            "var it; class A { get a() { return it; } }",
        ),
    ] {
        assert_eq!(renamed(before, "it"), after);
    }
    assert_refused(&mut Editor::showing("var {‸a, other} = b;"), "already declared");
}

#[test]
fn renaming_a_field_keeps_its_variable() {
    assert_eq!(
        renamed("class P { init() { [this.‸x] = a; } } var P {x} = p, {x: y} = p; p?.x;", "left"),
        "class P { init() { [this.left] = a; } } var P {left: x} = p, {left: y} = p; p?.left;"
    );
    let mut editor = Editor::new();
    editor.save("lib.lox", "var size;");
    editor.open("main.lox", "import \"lib.lox\" as lib; var {size} = lib; lib.‸size;");
    let expected = ["var n;", "import \"lib.lox\" as lib; var {n: size} = lib; lib.n;"];
    assert_eq!(rename(&mut editor, "n").unwrap(), expected);
}

#[test]
fn a_member_is_not_renamed_where_it_may_be_a_maps_key() {
    let class = "class A { ‸area() {} }";
    assert_eq!(
        renamed(&format!("{class} var m = {{area: 1}}; m.area; A().area();"), "size"),
        "class A { size() {} } var m = {area: 1}; m.area; A().size();"
    );
    for rest in ["fun f(it) { it.area; } f({area: 1});", "fun f({area}, m) { m[\"area\"] = 1; }"] {
        assert_refused(&mut Editor::showing(&format!("{class} {rest}")), "a map with that key");
    }
    assert_refused(&mut Editor::showing("var m = {a: 1}; m.‸a;"), "is a map's key");
}

#[test]
fn a_name_leads_to_its_pattern_and_a_key_to_its_field() {
    expect("definition", "var [a, {b: [«c»]}] = d; print ‸c;");
    expect("definition", "match (x) { [«a»], {a} => ‸a }");
    expect("definition", "class P { init() { this.«x» = 1; } } var P {‸x: a} = p;");
    expect("definition", "var m = {«a»: 1}; m?.‸a;");
    expect("references", "fun f(«a», b = «a») { return () => [...‸«a»]; }");
}

#[test]
fn hover_shows_the_pattern() {
    for (text, expected) in [
        ("// Both.\nvar [a, ‸b] = f();", "var [a, b] = f()\n\nBoth."),
        ("for (var k, [v] in m) ‸v;", "for (var k, [v] in m)"),
        ("match (x) { [a], {a} => ‸a }", "a\n\nBound by the pattern `[a], {a}`."),
        ("var ‸f = (a, b = 1, ...c) => a;", "var f = (a, b = 1, ...c) => …"),
        ("f(([a]) => ‸a);", "a\n\nA parameter of `([a]) => …`."),
        ("fun* ‸walk(tree) {}", "fun* walk(tree)"),
        ("var m = {\n  // Wide.\n  w: 1 }; m.‸w;", "w: 1\n\nWide."),
        ("var match; ‸match (x) {}", ""),
    ] {
        assert_eq!(hover(text), expected);
    }
    for (text, start) in [
        ("a ‸is B;", "a is b\n\nLevel 70, infix"),
        ("a ‸in b;", "a in b\n\nLevel 70, infix"),
        ("a ‸?? b;", "a ?? b\n\nLevel 35, infix"),
        ("a ‸?. b;", "a?.b\n\nLevel 160, postfix"),
    ] {
        assert!(hover(text).starts_with(start), "{text}");
    }
}

#[test]
fn completion_knows_what_a_pattern_binds() {
    assert_eq!(offered("fun f([a, {b}]) { xs.map(x => ‸")[..3], ["x", "b", "a"]);
    assert_eq!(offered("fun f() {\n  match (x) {\n    [gone] => 1,\n    [a] if ‸\n  }\n}")[0], "a");
    assert_eq!(offered("print match (x) { [gone] => 1, [a] => g(‸")[0], "a");
    assert_eq!(offered("class P { init() { this.x = 1; } } match (p) { P {‸} => 1 }"), ["x"]);
    assert_eq!(offered("var m = {b: 1, \"c d\": 2, a: 3}; m?.‸")[..2], ["b", "a"]);
    let of_rest = offered("fun f(...rest) { rest.‸ }");
    assert!(of_rest.contains(&"push".to_owned()) && !of_rest.contains(&"upper".to_owned()));
    assert!(offered("‸").contains(&"match".to_owned()));
}

#[test]
fn a_word_is_coloured_as_a_keyword_only_where_it_is_one() {
    assert_eq!(
        tokens("fun* match(is) { match (is) { {a} if a is is => yield, [_, a] => match(a) } }"),
        "fun:keyword *:operator match:function+declaration is:parameter+declaration match:keyword \
         is:parameter a:variable+declaration if:keyword a:variable is:keyword is:parameter \
         =>:operator yield:keyword _:keyword a:variable+declaration =>:operator match:function a:variable"
    );
}
