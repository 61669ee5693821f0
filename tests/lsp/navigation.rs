//! Definitions and references.

use serde_json::json;

use crate::editor::{Editor, items};

/// Checks that `method` at the cursor points at just what `marked` has in «».
#[track_caller]
pub fn expect(method: &str, marked: &str) {
    let mut editor = Editor::showing(&marked.replace(['«', '»'], ""));
    let found = editor.ask(method);
    assert_eq!(editor.marked("main.lox", items(&found)), marked.replace('‸', ""));
}

#[test]
fn a_variable_leads_to_the_declaration_in_force() {
    expect("definition", "var a; /*🐟*/ { var «a»; fun f() { print \"🐟\" + a‸; } }");
    expect("definition", "fun f(«x») { return `🐟${‸x}`; }");
    expect("definition", "fun f() { return ‸g(); } fun «g»() {}");
    expect("definition", "var a = 1; var «a» = 2; print ‸a; var a = 3;");
    expect("definition", "for (var «x» in []) try {} catch (e) { print -‸x; }");
    expect("definition", "print ‸clock();");
}

#[test]
fn an_operator_leads_to_its_declaration_in_that_position() {
    expect("definition", "prefix 140 𝛁 = str; infixl 120 «𝛁» = range; print 𝛁 1 ‸𝛁 2;");
}

#[test]
fn a_member_leads_into_its_class_or_to_every_candidate() {
    expect("definition", "class A { «m»() {} } class B < A { m() { super.‸m(); } }");
    expect(
        "definition",
        "class A { «m»() {} } class B < A {} class C { m() {} } var b = B(); b.‸m();",
    );
    expect("definition", "class A { init() { this.«x» = 1; } m() { this.x = this.‸x; } }");
    expect("definition", "class A { «m»() {} } class C { «m»() {} } fun f(it) { it.‸m(); }");
    expect("definition", "fun f(it) { it.«x» = 1; print it.‸x; }");
}

#[test]
fn declarations_that_go_in_circles_lead_nowhere() {
    expect("definition", "var a = b; var b = a; class A < B {} class B < A {} a.x; A().‸x;");
}

#[test]
fn errors_do_not_get_in_the_way() {
    expect("definition", "fun f(«a») {\n  print (a +;\n  print ‸a\n");
    expect("definition", "var «a»;\nprint ) ) ] ‸a = = 1 2 3;");
    expect("references", "var «a» = 1\nprint «‸a»;\nlet b = «a»;");
}

#[test]
fn references_keep_to_one_variable() {
    expect("references", "var «a»; { var a; print a; } «‸a» = {a: «a».a}; var «a»;");
    expect("references", "fun f(«a») { /*🐟*/ «a» += 1; return fun () { return «a‸»; }; } var a;");
    expect("documentHighlight", "class A { «m»() { this.«‸m»(); } } var m = A().«m»;");
}

#[test]
fn declarations_can_be_left_out_of_references() {
    let mut editor = Editor::showing("var a; print ‸a;");
    let found = editor.try_ask("references", json!({ "context": { "includeDeclaration": false } }));
    assert_eq!(editor.marked_files(&found.unwrap()), ["var a; print «a»;"]);
}

#[test]
fn definitions_cross_imports() {
    let mut editor = Editor::new();
    editor.save("my lib/café.lox", "/*🐟*/ class Box { area() {} }");
    let import = "import \"my lib/café.lox\" as shapes;";
    for (main, expected) in [
        (format!("{import} shapes.‸Box();"), "/*🐟*/ class «Box» { area() {} }"),
        (format!("{import} shapes.Box().‸area();"), "/*🐟*/ class Box { «area»() {} }"),
        (import.replace("lib", "‸lib"), "«»/*🐟*/ class Box { area() {} }"),
    ] {
        editor.open("main.lox", &main);
        let found = editor.ask("definition");
        assert_eq!(editor.marked_files(&found), [expected]);
    }
}

#[test]
fn references_reach_importers_that_are_not_open() {
    let mut editor = Editor::new();
    editor.save("app/a.lox", "import \"../lib.lox\" as l; var f = l.f;");
    editor.save("unrelated.lox", "fun f() {} f();");
    editor.open("lib.lox", "fun ‸f() {}");
    let found = editor.ask("references");
    let expected = ["import \"../lib.lox\" as l; var f = l.«f»;", "fun «f»() {}"];
    assert_eq!(editor.marked_files(&found), expected);
}
