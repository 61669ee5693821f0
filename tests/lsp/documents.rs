//! Keeping track of the editor's documents, however it names and sends them.

use serde_json::json;

use crate::editor::Editor;

#[cfg(unix)]
#[test]
fn a_file_and_a_link_to_it_are_two_documents() {
    let mut editor = Editor::new();
    editor.save("m.lox", "var a;");
    std::os::unix::fs::symlink(editor.path("m.lox"), editor.path("link.lox")).unwrap();
    editor.open("main.lox", "import \"m.lox\" as m; print m;");
    editor.open("link.lox", "var a;");
    editor.open("m.lox", "var a;");
    let counts = |editor: &mut Editor| {
        ["m.lox", "link.lox", "main.lox"].map(|name| editor.diagnostics(name).len())
    };
    editor.replace("var a;", "\nvar a");
    assert_eq!(counts(&mut editor), [1, 0, 1]);

    let params = json!({
        "textDocument": { "uri": editor.uri("link.lox") },
        "position": { "line": 0, "character": 4 },
    });
    let found = editor.server.request("textDocument/definition", params).unwrap();
    assert_eq!(editor.marked_files(&found), ["var «a»;"]);

    editor.close("link.lox");
    editor.replace("var a", "var a;");
    assert_eq!(counts(&mut editor), [0, 0, 0]);

    editor.replace("var a;", "var a");
    editor.open("link.lox", "var a;");
    assert_eq!(counts(&mut editor), [1, 0, 0]);
    editor.close("link.lox");
    assert_eq!(counts(&mut editor), [1, 0, 1]);
}

#[test]
fn what_is_not_unicode_becomes_the_replacement_character() {
    for (sent, meant) in [
        (&br"\ud83d"[..], "\u{fffd}"),
        (br"\uDC1F\uD83D\n", "\u{fffd}\u{fffd}\n"),
        (br"\ud83d\ud83d\udc1f", "\u{fffd}🐟"),
        (br"\\ud83d\\\ud83d", "\\ud83d\\\u{fffd}"),
        (b"caf\xE9", "caf\u{fffd}"),
    ] {
        let mut editor = Editor::showing(&format!("/*{meant}*/ var ‸a;"));
        let change = json!({ "method": "textDocument/didChange", "params": {
            "textDocument": { "uri": editor.uri("main.lox"), "version": 1 },
            "contentChanges": [{ "text": "/*@@*/ var b;" }],
        }})
        .to_string();
        let (before, after) = change.split_once("@@").unwrap();
        editor.server.send([before.as_bytes(), sent, after.as_bytes()].concat());
        let hover = editor.ask("hover");
        assert_eq!(hover["contents"]["value"], "var b", "{meant}");
        assert_eq!(editor.marked("main.lox", &[hover]), format!("/*{meant}*/ var «a»;"));
    }
}
