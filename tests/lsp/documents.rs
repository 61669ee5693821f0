//! Keeping track of the editor's documents, however it names and sends them.

use serde_json::{Value, json};

use crate::connection::Connection;
use crate::editor::{Editor, items};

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

#[test]
fn a_uri_is_taken_and_given_back_as_the_editor_spells_it() {
    for name in ["[id].lox", "a b.lox", "é.lox", "100%.lox", "[a] #1?.lox"] {
        let mut editor = Editor::new();
        editor.save("user.lox", &format!("import \"{name}\" as m; m.a;"));
        let uri = editor.uri("") + name;
        let item = json!({ "uri": uri, "languageId": "lox", "version": 1, "text": "var a" });
        editor.server.notify("textDocument/didOpen", json!({ "textDocument": item }));
        assert_eq!(editor.server.receive()["params"]["uri"], uri);

        let params = json!({
            "textDocument": { "uri": uri },
            "position": { "line": 0, "character": 4 },
            "newName": "b",
        });
        let found = editor.server.request("textDocument/definition", params.clone()).unwrap();
        assert_eq!(found[0]["uri"], uri);
        let edit = editor.server.request("textDocument/rename", params).unwrap();
        assert_eq!(edit["changes"][&uri][0]["newText"], "b", "{edit}");
        assert_eq!(edit["changes"][editor.uri("user.lox")][0]["newText"], "b", "{edit}");
    }
}

#[test]
fn a_workspace_folder_need_not_be_escaped_either() {
    let mut editor = Editor::new();
    editor.save("[a b]/deep/user.lox", "import \"../../main.lox\" as m; m.a;");
    let root = editor.uri("") + "[a b]";
    editor.server = Connection::start(&[]);
    let folders = json!([{ "uri": root, "name": "" }]);
    let params = json!({ "rootUri": root, "workspaceFolders": folders, "capabilities": {} });
    editor.server.request("initialize", params).unwrap();
    editor.open("main.lox", "var ‸a;");
    assert_eq!(items(&editor.ask("references")).len(), 2);
}

fn open(editor: &mut Editor, uri: &str, text: &str) -> Value {
    let item = json!({ "uri": uri, "languageId": "lox", "version": 1, "text": text });
    editor.server.notify("textDocument/didOpen", json!({ "textDocument": item }));
    editor.server.receive()["params"].take()
}

#[test]
fn escapes_in_either_case_name_one_document() {
    let mut editor = Editor::new();
    let [lower, upper, raw] = ["%c3%a9", "%C3%A9", "é"].map(|it| editor.uri("") + it + ".lox");
    open(&mut editor, &lower, "var a");
    let change = json!({
        "textDocument": { "uri": upper, "version": 2 },
        "contentChanges": [{ "text": "var b;" }],
    });
    editor.server.notify("textDocument/didChange", change);
    let published = json!({ "uri": lower, "version": 2, "diagnostics": [] });
    assert_eq!(editor.server.receive()["params"], published);

    let params = json!({ "textDocument": { "uri": raw } });
    let symbols = editor.server.request("textDocument/documentSymbol", params.clone());
    assert_eq!(symbols.unwrap()[0]["name"], "b");
    editor.server.notify("textDocument/didClose", json!({ "textDocument": { "uri": upper } }));
    assert!(editor.server.request("textDocument/documentSymbol", params).is_err());
}

#[cfg(unix)]
#[test]
fn files_on_different_hosts_are_different_files() {
    let mut editor = Editor::new();
    open(&mut editor, "file://wsl%24/share/lib.lox", "var a;");
    open(&mut editor, "file://other.invalid/share/lib.lox", "var a");
    open(&mut editor, "file:///share/lib.lox", "var a");
    let main = "file://wsl%24/share/app/main.lox";
    let published = open(&mut editor, main, "import \"../lib.lox\" as lib;\nprint lib.a;");
    assert_eq!(published["diagnostics"], json!([]));
    let at = json!({ "textDocument": { "uri": main }, "position": { "line": 1, "character": 10 } });
    let found = editor.server.request("textDocument/definition", at).unwrap();
    assert_eq!(found[0]["uri"], "file://wsl%24/share/lib.lox");
}

#[test]
fn localhost_is_this_machine() {
    let mut editor = Editor::new();
    editor.save("lib.lox", "");
    let uri = editor.uri("main.lox").replace("file://", "file://localhost");
    assert_eq!(open(&mut editor, &uri, "import \"lib.lox\" as lib;")["diagnostics"], json!([]));
}
