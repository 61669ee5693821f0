//! The server uses what the editor offers, and nothing else.

use serde_json::{Value, json};

use crate::connection::Connection;
use crate::editor::{Editor, items};

#[test]
fn values_of_a_later_protocol_are_passed_over() {
    let capabilities = json!({
        "workspace": { "workspaceEdit": { "resourceOperations": ["copy"], "failureHandling": "x" } },
        "textDocument": {
            "hover": { "contentFormat": ["html", "markdown"] },
            "completion": { "completionItem": { "documentationFormat": ["html"] } },
            "foldingRange": { "foldingRangeKind": { "valueSet": ["other"] } },
        },
    });
    let mut editor = Editor::with(&[], capabilities);
    editor.open("main.lox", "var ‸a;");
    assert_eq!(editor.ask("hover")["contents"]["kind"], "markdown");
    let params = json!({ "capabilities": {}, "trace": "compact" });
    assert!(Connection::start(&[]).request("initialize", params).is_ok());
}

#[test]
fn the_format_that_the_editor_names_first_is_used() {
    let hover = json!({ "contentFormat": ["plaintext", "markdown"] });
    let mut editor = Editor::with(&[], json!({ "textDocument": { "hover": hover } }));
    editor.open("main.lox", "var ‸a;");
    assert_eq!(editor.ask("hover")["contents"]["kind"], "plaintext");
}

#[test]
fn an_editor_that_offers_nothing_gets_nothing_optional() {
    for (mut editor, is_offered) in [(Editor::new(), true), (Editor::with(&[], json!({})), false)] {
        let announced = &editor.greeting["capabilities"];
        assert_eq!(announced["renameProvider"].is_object(), is_offered);
        assert_eq!(announced["codeActionProvider"].is_object(), is_offered);
        editor.open("unused.lox", "{ var a; }");
        editor.open("twice.lox", "{ var a; var a; }");
        editor.open("main.lox", "‸print 1");
        for (file, field) in [("unused.lox", "tags"), ("twice.lox", "relatedInformation")] {
            assert_eq!(editor.diagnostics(file)[0].get(field).is_some(), is_offered, "{field}");
        }
        assert_eq!(editor.server.notifications[0]["params"].get("version").is_some(), is_offered);
        assert_eq!(items(&editor.ask("codeAction")).len(), usize::from(is_offered));
    }
}

#[test]
fn a_fix_is_preferred_only_for_an_editor_that_knows_of_that() {
    let actions = json!({ "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } });
    let mut editor = Editor::with(&[], json!({ "textDocument": { "codeAction": actions } }));
    editor.open("main.lox", "‸print 1");
    assert_eq!(items(&editor.ask("codeAction"))[0].get("isPreferred"), None);
}

#[test]
fn kinds_are_those_that_the_editor_lists() {
    for (listed, operator, keyword) in
        [(Value::Null, 12, json!(14)), (json!([12, 25]), 25, Value::Null)]
    {
        let capabilities = json!({ "textDocument": {
            "documentSymbol": { "symbolKind": { "valueSet": listed } },
            "completion": { "completionItemKind": { "valueSet": listed } },
        }});
        let mut editor = Editor::with(&[], capabilities);
        editor.open("main.lox", "infixl 120 <+> = clock;\n‸");
        assert_eq!(editor.ask("documentSymbol")[0]["kind"], operator);
        let offers = editor.ask("completion");
        let offer = items(&offers).iter().find(|offer| offer["label"] == "while").unwrap();
        assert_eq!(offer["kind"], keyword);
    }
}

#[test]
fn semantic_tokens_are_those_that_the_editor_lists() {
    let tokens =
        json!({ "tokenTypes": ["function", "macro"], "tokenModifiers": ["defaultLibrary"] });
    let mut editor = Editor::with(&[], json!({ "textDocument": { "semanticTokens": tokens } }));
    let legend = json!({ "tokenTypes": ["function"], "tokenModifiers": ["defaultLibrary"] });
    assert_eq!(editor.greeting["capabilities"]["semanticTokensProvider"]["legend"], legend);
    editor.open("main.lox", "fun f() { clock(); }");
    assert_eq!(editor.ask("semanticTokens/full")["data"], json!([0, 4, 1, 0, 0, 0, 6, 5, 0, 1]));
}

#[test]
fn files_are_watched_if_the_editor_can() {
    let watching = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut editor = Editor::with(&[], json!({ "workspace": watching }));
    let request = editor.server.receive();
    assert_eq!(request["method"], "client/registerCapability");
    let registration = &request["params"]["registrations"][0];
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.lox");
    editor.server.send(json!({ "id": request["id"], "result": null }).to_string());

    editor.open("main.lox", "import \"lib.lox\" as lib;");
    assert_eq!(editor.diagnostics("main.lox").len(), 1);
    editor.save("lib.lox", "");
    let changes = json!({ "changes": [{ "uri": editor.uri("lib.lox"), "type": 1 }] });
    editor.server.notify("workspace/didChangeWatchedFiles", changes);
    assert!(editor.diagnostics("main.lox").is_empty());

    let mut unable = Editor::showing("");
    assert_eq!(unable.server.receive()["method"], "textDocument/publishDiagnostics");
}
