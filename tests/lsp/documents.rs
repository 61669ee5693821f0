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
