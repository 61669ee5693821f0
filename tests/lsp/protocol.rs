//! The life cycle, position encodings, and what a faulty client may send.

use std::io::Write;

use serde_json::{Value, json};

use crate::connection::Connection;
use crate::editor::Editor;

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut server = Connection::start(&["--stdio"]);
    let code = |answer: Result<Value, Value>| answer.unwrap_err()["code"].clone();
    assert_eq!(code(server.request("textDocument/hover", json!({}))), -32002);
    assert_eq!(code(server.request("initialize", json!(7))), -32602);
    let greeting = server.request("initialize", json!({ "capabilities": {} })).unwrap();
    assert_eq!(greeting["serverInfo"]["name"], "coho");
    assert_eq!(code(server.request("initialize", json!({ "capabilities": {} }))), -32600);
    assert_eq!(server.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code(server.request("textDocument/hover", json!({}))), -32600);
    server.notify("exit", Value::Null);
    assert_eq!(server.process.wait().unwrap().code(), Some(0));
}

#[test]
fn an_editor_that_goes_away_ends_the_server() {
    let mut editor = Editor::new();
    drop(editor.server.process.stdin.take());
    assert_eq!(editor.server.process.wait().unwrap().code(), Some(1));
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_editors_process_though_its_input_stays_open() {
    use std::process::{Command, Stdio};
    use std::sync::mpsc::RecvTimeoutError::Disconnected;

    use crate::connection::PATIENCE;

    for is_in_option in [true, false] {
        let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        let (option, id) = match is_in_option {
            true => (format!("--clientProcessId={}", editor.id()), None),
            false => ("--stdio".to_owned(), Some(editor.id())),
        };
        let mut server = Connection::start(&[&option]);
        server.request("initialize", json!({ "processId": id, "capabilities": {} })).unwrap();
        assert!(editor.wait().unwrap().success());
        assert_eq!(server.messages.recv_timeout(PATIENCE), Err(Disconnected), "{option}");
        assert_eq!(server.process.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn a_bad_request_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::showing("var a; print ‸a;");
    editor.diagnostics("main.lox");
    for (body, id, code) in [
        (r#"{"id": 1, "method": "#, json!(null), -32700),
        (r#"[]"#, json!(null), -32600),
        (r#"{"id": "x"}"#, json!("x"), -32600),
        (r#"{"id": 1.5, "method": "shutdown"}"#, json!(1.5), -32600),
        (r#"{"id": "x", "method": "no/such"}"#, json!("x"), -32601),
        (r#"{"id": "x", "method": "textDocument/hover", "params": {}}"#, json!("x"), -32602),
    ] {
        editor.server.send(body);
        let answer = editor.server.receive();
        assert_eq!((&answer["id"], &answer["error"]["code"]), (&id, &json!(code)), "{body}");
    }
    let missing = json!({ "textDocument": { "uri": editor.uri("missing.lox") } });
    let error = editor.server.request("textDocument/documentSymbol", missing).unwrap_err();
    assert!(error["message"].as_str().unwrap().contains("no such file"), "{error}");

    editor.server.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    editor.server.notify("$/cancelRequest", json!({ "id": 1 }));
    let definitions = editor.ask("definition");
    assert_eq!(editor.marked_files(&definitions), ["var «a»; print a;"]);
}

#[test]
fn input_that_cannot_be_cut_into_messages_ends_the_server() {
    let mut server = Connection::start(&[]);
    server.process.stdin.as_ref().unwrap().write_all(b"Content-Length: many\r\n\r\n").unwrap();
    assert_eq!(server.process.wait().unwrap().code(), Some(74));
}

#[test]
fn columns_are_utf16_unless_the_editor_offers_another() {
    for (offer, agreed, column) in [
        (json!(null), "utf-16", 13),
        (json!(["ebcdic"]), "utf-16", 13),
        (json!(["utf-8", "utf-16"]), "utf-8", 15),
        (json!(["utf-32"]), "utf-32", 12),
    ] {
        let mut editor = Editor::with(&[], json!({ "general": { "positionEncodings": offer } }));
        assert_eq!(editor.greeting["capabilities"]["positionEncoding"], agreed);
        editor.open("main.lox", "print \"🐟\" + x;");
        assert_eq!(editor.diagnostics("main.lox")[0]["range"]["start"]["character"], column);
    }
}

#[test]
fn a_byte_order_mark_and_crlf_shift_nothing() {
    let mut editor = Editor::showing("\u{feff}var a;\r\nprint \"🐟\" + ‸a;\r\n");
    let references = editor.ask("references");
    assert_eq!(editor.marked_files(&references), ["\u{feff}var «a»;\r\nprint \"🐟\" + «a»;\r\n"]);
}

#[test]
fn a_document_need_not_be_a_file_and_a_change_can_be_the_whole_text() {
    let mut editor = Editor::new();
    let item = json!({ "uri": "untitled:1", "languageId": "lox", "version": 1, "text": "print 1" });
    editor.server.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(editor.server.receive()["params"]["diagnostics"][0]["code"], "E0102");
    let change = json!({
        "textDocument": { "uri": "untitled:1", "version": 2 },
        "contentChanges": [{ "text": "print 1;" }],
    });
    editor.server.notify("textDocument/didChange", change);
    let published = json!({ "uri": "untitled:1", "version": 2, "diagnostics": [] });
    assert_eq!(editor.server.receive()["params"], published);
}
