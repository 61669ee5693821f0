use serde_json::json;

use crate::editor::Editor;

#[test]
fn bad_messages_are_answered_and_the_server_goes_on() {
    let mut editor = Editor::connect(&[]);
    assert_eq!(editor.refused("threads", json!({})), "The first request must be 'initialize'.");
    assert!(editor.refused("initialize", json!({ "pathFormat": "uri" })).contains("pathFormat"));
    editor.ask("initialize", json!({}));
    editor.event("initialized");
    for (body, why) in [("{", "not JSON"), ("[]", "no 'seq'"), ("7", "no 'seq'")] {
        editor.send(body);
        assert!(editor.event("output")["output"].as_str().unwrap().contains(why));
    }
    editor.send(r#"{"seq": 77, "type": "request"}"#);
    assert_eq!(editor.receive()["request_seq"], 77);
    assert_eq!(editor.refused("stepBack", json!({})), "Coho has no 'stepBack' request.");
    assert_eq!(editor.refused("next", json!({})), "The program is not stopped.");
    assert!(editor.refused("setBreakpoints", json!({ "source": 1 })).contains("are wrong"));
    assert_eq!(editor.ask("threads", json!(null))["threads"][0]["id"], 1);
}

#[test]
fn bad_references_are_refused() {
    let mut editor = Editor::stopped_at(1, "print 1;");
    for id in [0, 2, u64::MAX] {
        assert_eq!(
            editor.refused("scopes", json!({ "frameId": id })),
            "There is no frame with that id."
        );
        editor.refused("evaluate", json!({ "frameId": id, "expression": "1" }));
        editor.refused("variables", json!({ "variablesReference": id }));
    }
    editor.refused("exceptionInfo", json!({ "threadId": 1 }));
    assert_eq!(editor.finish(), 0);
    editor.refused("continue", json!({ "threadId": 1 }));
}

#[test]
fn lines_and_columns_are_counted_as_the_editor_does() {
    let mut editor = Editor::connect(&[]).and("main.lox", "print 1;\n/*🐟*/print 2;");
    editor.ask("initialize", json!({ "linesStartAt1": false, "columnsStartAt1": false }));
    editor.event("initialized");
    let frames = editor.run_to(1).ask("stackTrace", json!({ "threadId": 1 }));
    assert_eq!(frames["stackFrames"][0]["column"], 6);
}

#[test]
fn the_program_has_its_own_arguments_and_streams() {
    let mut editor =
        Editor::with("print [os.args, input(), input()]; print_error(\"é\"); exit(3);");
    editor.launch(json!({ "args": ["a b"], "input": "one\n" }));
    assert_eq!(editor.exit_code(), 3);
    assert_eq!(
        [editor.output("stdout"), editor.output("stderr")],
        ["[[\"a b\"], \"one\", nil]\n", "é\n"]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn the_program_cannot_reach_the_protocols_streams() {
    let mut editor =
        Editor::with("print fs.read(\"/dev/stdin\").length; fs.append(\"/dev/stdout\", \"raw\");");
    editor.launch(json!({}));
    assert_eq!((editor.exit_code(), editor.output("stdout")), (0, "0\n".into()));
    editor.ask("disconnect", json!({}));
    assert_eq!(editor.ending(), (0, "raw".into()));
}

#[test]
fn without_debugging_nothing_stops() {
    let mut editor = Editor::with("print 1;\nthrow 2;");
    editor.break_at("main.lox", json!([{ "line": 1 }]));
    editor.launch(json!({ "noDebug": true, "stopOnEntry": true }));
    assert_eq!((editor.exit_code(), editor.output("stdout")), (70, "1\n".into()));
}

#[test]
fn the_session_can_end_whatever_the_program_is_doing() {
    for busy in ["while (true) {}", "time.sleep(9999);", "throw 1;"] {
        for says_goodbye in [true, false] {
            let mut editor = Editor::with(&format!("print 1; {busy}"));
            editor.launch(json!({}));
            editor.event("output");
            match says_goodbye {
                true => drop(editor.ask("disconnect", json!({}))),
                false => drop(editor.server.stdin.take()),
            }
            assert_eq!(editor.ending(), (0, String::new()));
        }
    }
}

#[test]
fn a_stream_with_no_headers_ends_the_server() {
    let mut editor = Editor::connect(&[]);
    editor.write("hello\n");
    let (code, errors) = editor.ending();
    assert!(code == 74 && errors.contains("Cannot read the editor's next request"), "{errors}");
}
