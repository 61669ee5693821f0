//! Diagnostics and quick fixes.

use serde_json::{Value, json};

use crate::editor::{Editor, items};

fn codes(editor: &mut Editor, name: &str) -> Vec<Value> {
    editor.diagnostics(name).iter().map(|diagnostic| diagnostic["code"].clone()).collect()
}

#[test]
fn diagnostics_follow_the_edits() {
    let mut editor = Editor::showing("print \"🐟\" + \"🦀\"\nprint 2;");
    assert_eq!(codes(&mut editor, "main.lox"), ["E0102"]);
    editor.replace("\"🦀\"", "crab;");
    let found = editor.diagnostics("main.lox");
    assert_eq!(editor.marked("main.lox", &found), "print \"🐟\" + «crab»;\nprint 2;");
    assert_eq!((&found[0]["code"], &found[0]["severity"]), (&json!("W0003"), &json!(2)));
    editor.replace("crab", "\"\"");
    assert!(editor.diagnostics("main.lox").is_empty());
}

#[test]
fn closing_takes_the_diagnostics_back() {
    let mut editor = Editor::showing("{ var a; }");
    assert_eq!(editor.diagnostics("main.lox")[0]["tags"], json!([1]));
    editor.close("main.lox");
    assert!(editor.diagnostics("main.lox").is_empty());
}

#[test]
fn other_labels_and_help_come_along_even_in_a_broken_file() {
    let mut editor = Editor::showing("{ var a; var a; }\nprint 1");
    let found = editor.diagnostics("main.lox");
    let duplicate = found.iter().find(|diagnostic| diagnostic["code"] == "E0201").unwrap();
    assert!(duplicate["message"].as_str().unwrap().contains("\nhelp: "));
    let first = json!([duplicate["relatedInformation"][0]["location"]]);
    assert_eq!(editor.marked_files(&first), ["{ var «a»; var a; }\nprint 1"]);
}

#[test]
fn quick_fixes_are_the_edits_on_the_cursors_line() {
    for (text, fixed, is_preferred) in [
        ("‸print \"🐟\"\nprint 2;\nlet a;", "print \"🐟\";\nprint 2;\nlet a;", true),
        ("print \"🐟\"\nprint 2;\nlet a‸;", "print \"🐟\"\nprint 2;\nvar a;", true),
        ("var fish; print \"🐟\" + fi‸hs;", "var fish; print \"🐟\" + fish;", false),
    ] {
        let mut editor = Editor::showing(text);
        let actions = editor.ask("codeAction");
        let [action] = items(&actions) else { panic!("{actions}") };
        assert_eq!(editor.edited_files(&action["edit"]), [fixed]);
        assert_eq!(action["isPreferred"], is_preferred);
    }
}

#[test]
fn an_import_shows_what_keeps_its_module_from_loading() {
    let mut editor = Editor::showing("import \"lib.lox\" as lib;");
    let found = editor.diagnostics("main.lox");
    assert_eq!(editor.marked("main.lox", &found), "import «\"lib.lox\"» as lib;");
    assert_eq!(found[0]["code"], "E0210");

    editor.save("lib.lox", "var a = 1");
    editor.server.notify("textDocument/didSave", json!({}));
    let found = editor.diagnostics("main.lox");
    assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], editor.uri("lib.lox"));

    editor.open("lib.lox", "var a = 1;");
    assert!(editor.diagnostics("main.lox").is_empty());
    editor.replace("var", "import \"main.lox\" as main; var");
    let cycle = &editor.diagnostics("main.lox")[0];
    assert!(cycle["message"].as_str().unwrap().contains("main.lox -> lib.lox -> main.lox"));

    editor.close("lib.lox");
    assert_eq!(codes(&mut editor, "main.lox"), ["E0102"]);
}

#[test]
fn strict_is_book_lox() {
    let mut editor = Editor::with(&["--strict"], json!({}));
    editor.open("main.lox", "print 1 % 2;");
    assert_eq!(codes(&mut editor, "main.lox"), ["E0108"]);
}

#[test]
fn the_program_is_never_run() {
    let mut editor = Editor::showing("print 1; exit(3); while (true) {}");
    assert!(editor.diagnostics("main.lox").is_empty());
    assert_eq!(editor.server.request("shutdown", Value::Null), Ok(Value::Null));
}
