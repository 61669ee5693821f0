//! Renaming, and when it is refused.

use serde_json::json;

use crate::editor::Editor;

pub fn rename(editor: &mut Editor, name: &str) -> Result<Vec<String>, String> {
    match editor.try_ask("rename", json!({ "newName": name })) {
        Ok(edit) => Ok(editor.edited_files(&edit)),
        Err(error) => Err(error["message"].as_str().unwrap().to_owned()),
    }
}

#[track_caller]
pub fn renamed(text: &str, name: &str) -> String {
    rename(&mut Editor::showing(text), name).unwrap().concat()
}

#[track_caller]
pub fn assert_refused(editor: &mut Editor, reason: &str) {
    let refusal = rename(editor, "other").unwrap_err();
    assert!(refusal.contains(reason), "{refusal}");
}

#[test]
fn a_variable_is_renamed_and_its_namesakes_are_not() {
    assert_eq!(
        renamed("var a; fun f(a) { return `🐟 a ${‸a}` + {a: a.a}; } // a", "fish"),
        "var a; fun f(fish) { return `🐟 a ${fish}` + {a: fish.a}; } // a"
    );
    assert_eq!(
        renamed("var b; { var ‸a; print a; } print b;", "b"),
        "var b; { var b; print b; } print b;"
    );
    assert_eq!(renamed("var ‸a = 1\nprint a", "b"), "var b = 1\nprint b");
}

#[test]
fn a_member_is_renamed_on_every_object_but_the_librarys() {
    assert_eq!(
        renamed("class A { ‸abs() {} } fun f(it) { it.abs(math.abs(1)); }", "size"),
        "class A { size() {} } fun f(it) { it.size(math.abs(1)); }"
    );
    assert_eq!(
        renamed("class A { ‸pop() {} } A().pop(); [1].pop();", "take"),
        "class A { take() {} } A().take(); [1].pop();"
    );
}

#[test]
fn a_name_is_the_librarys_until_a_global_takes_it_over() {
    for (before, after) in [
        (
            "var old = clock; fun ‸clock() { return old(); } clock();",
            "var old = clock; fun mine() { return old(); } mine();",
        ),
        ("var ‸str = str; str(1);", "var mine = str; mine(1);"),
        ("var a = str, ‸str = a, b = str;", "var a = str, mine = a, b = mine;"),
        ("{ str(1); } fun ‸str() { str(); }", "{ str(1); } fun mine() { mine(); }"),
        ("fun f() { str(); } fun ‸str() {} f();", "fun f() { mine(); } fun mine() {} f();"),
    ] {
        assert_eq!(renamed(before, "mine"), after);
    }
    assert_refused(&mut Editor::showing("var str = ‸str;"), "belongs to the standard library");
    for text in ["fun f() { str(1); } f(); fun ‸str() {}", "fun f() { str(1); } var ‸str = f();"]
    {
        assert_refused(&mut Editor::showing(text), "main.lox:1 may be the standard library's");
    }
}

#[test]
fn a_rename_covers_the_programs_that_share_the_name() {
    let mut editor = Editor::new();
    editor.save("lib.lox", "class A { m() {} }");
    editor.save("other.lox", "import \"lib.lox\" as x; x.A().m();");
    editor.save("unrelated.lox", "class A { m() {} }");
    editor.open("main.lox", "import \"lib.lox\" as l; var A = l.‸A;");
    let expected = [
        "class B { m() {} }",
        "import \"lib.lox\" as l; var A = l.B;",
        "import \"lib.lox\" as x; x.B().m();",
    ];
    assert_eq!(rename(&mut editor, "B").unwrap(), expected);

    editor.open("main.lox", "import \"lib.lox\" as l; l.A().‸m();");
    let expected = [
        "class A { n() {} }",
        "import \"lib.lox\" as l; l.A().n();",
        "import \"lib.lox\" as x; x.A().n();",
    ];
    assert_eq!(rename(&mut editor, "n").unwrap(), expected);
}

#[test]
fn a_rename_that_would_change_the_program_is_refused() {
    for (text, name, reason) in [
        ("var ‸a;", "while", "keyword"),
        ("var ‸a;", "try", "keyword"),
        ("var ‸a;", "1b", "not a name"),
        ("var ‸a;", "b ", "not a name"),
        ("var ‸a;", "", "not a name"),
        ("{ var ‸a; var b; }", "b", "already declared"),
        ("var ‸a; var b;", "b", "would change"),
        ("var ‸a; print clock();", "clock", "would change"),
        ("var b; { var ‸a; print b; }", "b", "would change"),
        ("var ‸a; fun f(b) { return a; }", "b", "would change"),
        ("print ‸clock();", "now", "standard library"),
        ("print ‸nothing;", "b", "not defined"),
        ("print ‸1;", "b", "no name"),
        ("prefix 140 √ = str; print ‸√1;", "root", "operator"),
        ("class A { ‸init() {} }", "start", "initialiser"),
        ("class A { ‸m() {} }", "init", "initialiser"),
        ("class A { ‸m() {} n() {} }", "n", "already a member"),
        ("class A { ‸pop() {} } fun f(it) { it.pop(); }", "take", "a list"),
        ("var ‸a;\nprint ) ) ] a = = 1 2 3;", "b", "syntax error"),
    ] {
        let refusal = rename(&mut Editor::showing(text), name).expect_err(text);
        assert!(refusal.contains(reason), "{text}: {refusal}");
    }
}

#[test]
fn a_field_that_may_be_a_caught_errors_is_not_renamed() {
    let program = |field: &str, handler: &str| {
        format!(
            "class A {{ init() {{ this.‸{field} = 1; }} }} fun show(it) {{ print it.{field}; }}
             try {{ nil + 1; }} catch (e) {{ {handler} }}"
        )
    };
    for (field, handler) in [
        ("message", "print e.message;"),
        ("line", "var same = e; print same.line;"),
        ("message", "e.message = 1; print e;"),
        ("message", "show(e);"),
        ("line", "if (false) e = A(); print e.line;"),
    ] {
        assert_refused(&mut Editor::showing(&program(field, handler)), "a caught runtime error");
    }
    for (field, handler) in [("message", "print e; print `${e}`;"), ("code", "show(e); e.code;")] {
        let text = program(field, handler);
        assert_eq!(renamed(&text, "other"), text.replace('‸', "").replace(field, "other"));
    }
}

fn beside_modules(text: &str) -> Editor {
    let mut editor = Editor::new();
    editor.save("m.lox", "var unit = 1; fun area(n) {}");
    editor.save("outer.lox", "import \"m.lox\" as m;");
    editor.save("util.lox", "fun measure(x) { return x.area(1); }");
    editor.open("main.lox", &format!("import \"m.lox\" as m; {text}"));
    editor
}

#[test]
fn a_member_that_may_be_a_modules_is_not_renamed() {
    for text in [
        "m.‸unit; fun f(x) { return x.unit; } f(m);",
        "m.‸unit; [(m)][0].unit;",
        "m.‸unit; var x = m; x = x or 1; x.unit;",
        "m.‸unit; try { throw m; } catch (e) { e.unit; }",
        "m.‸unit; import \"outer.lox\" as outer; fun f(x) { x.m.unit; } f(outer);",
        "m.‸area; import \"util.lox\" as util; util.measure(m);",
        "class A { ‸area() {} } fun f(x) { return x.area(1); } f(m);",
        "class A { ‸area() {} } m.area(1); m = A();",
    ] {
        assert_refused(&mut beside_modules(text), "may be that of the module m.lox");
    }
    let text = "class A { ‸sqrt(n) {} } fun f(x) { return x.sqrt(4); } f(math);";
    assert_refused(&mut Editor::showing(text), "may be that of the module math");

    let mut editor = beside_modules("import \"util.lox\" as util; util.measure(m);");
    editor.open("a.lox", "import \"util.lox\" as util; class A { ‸area(n) {} }");
    assert_refused(&mut editor, "util.lox:1 may be that of the module m.lox");
}

#[test]
fn a_module_that_cannot_be_mistaken_hinders_no_rename() {
    for (text, after) in [
        ("var n = m; n.‸unit; fun f(x) { x.unit; }", "var n = m; n.z; fun f(x) { x.unit; }"),
        ("m.‸unit; fun f(x) { x.area; } f(m);", "m.z; fun f(x) { x.area; } f(m);"),
        (
            "class A { ‸area() {} } fun f(x) { x.area(m.area); }",
            "class A { z() {} } fun f(x) { x.z(m.area); }",
        ),
        ("class A { ‸area() {} } A().area(m);", "class A { z() {} } A().z(m);"),
    ] {
        let files = rename(&mut beside_modules(text), "z").expect(text);
        assert_eq!(files.last().unwrap(), &format!("import \"m.lox\" as m; {after}"));
    }
}

#[test]
fn a_file_that_cannot_be_decoded_stops_the_renames_that_may_reach_it() {
    let beside = |legacy: &[u8], text: &str| {
        let editor = Editor::showing(text);
        std::fs::write(editor.path("legacy.lox"), legacy).unwrap();
        editor
    };
    let windows = b"// caf\xE9\nimport \"main.lox\" as m; m.a;";
    let utf16: Vec<_> = "import \"main.lox\" as m;".bytes().flat_map(|byte| [byte, 0]).collect();
    for (legacy, text) in [
        (&windows[..], "var ‸a;"),
        (windows, "class A { ‸m() {} }"),
        (&utf16, "var ‸a;"),
        (b"fun f(x) { x.m(); } // \xE9", "import \"legacy.lox\" as l; class A { ‸m() {} }"),
    ] {
        assert_refused(&mut beside(legacy, text), "legacy.lox");
    }
    assert_eq!(rename(&mut beside(windows, "{ var ‸a; }"), "b").unwrap(), ["{ var b; }"]);
    assert_eq!(rename(&mut beside(b"var a; // \xE9", "var ‸a;"), "b").unwrap(), ["var b;"]);
}

#[test]
fn the_editor_can_ask_first() {
    let mut editor = Editor::showing("/*🐟*/ var fi‸sh;");
    let range = editor.ask("prepareRename");
    assert_eq!(editor.marked("main.lox", &[json!({ "range": range })]), "/*🐟*/ var «fish»;");
    assert!(Editor::showing("‸clock();").try_ask("prepareRename", json!({})).is_err());
}
