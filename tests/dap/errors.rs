use serde_json::json;

use crate::editor::Editor;

const FAILING: &str = "fun half(n) {
  return n / 2;
}
try { half(nil); } catch (e) { print 1; }
try { [\"x\"].map(half); } finally { print 2; }";

#[test]
fn an_uncaught_one_stops_once_before_any_frame_is_left() {
    let mut editor = Editor::with(FAILING);
    editor.launch(json!({}));
    assert_eq!(editor.stop(), ("exception".into(), 2));
    assert_eq!(editor.stack(), ["half main.lox:2", "<top level> main.lox:5"]);
    assert_eq!(
        (editor.evaluate(0, "n").unwrap(), editor.output("stdout")),
        ("\"x\"".into(), "1\n".into())
    );
    let about = editor.ask("exceptionInfo", json!({ "threadId": 1 }));
    assert_eq!(
        [&about["breakMode"], &about["description"]],
        ["unhandled", "Operands must be numbers."]
    );
    assert_eq!((editor.finish(), editor.output("stdout")), (70, "1\n2\n".into()));
    assert!(editor.output("stderr").contains("return n / 2;"));
}

#[test]
fn the_filters_choose_which_ones_stop() {
    let mut editor = Editor::with(FAILING);
    editor.ask("setExceptionBreakpoints", json!({ "filters": ["caught"] }));
    editor.launch(json!({}));
    editor.stop();
    assert_eq!(editor.evaluate(0, "n").unwrap(), "nil");
    assert_eq!(editor.go("next", 1), [4]);
    assert_eq!(editor.finish(), 70);
}

#[test]
fn a_catch_in_a_waiting_generator_counts_and_closing_one_is_no_error() {
    let text = "fun* inner() { throw 1; }
fun* outer() { try { yield* inner(); } catch (e) { yield e; } finally { print 2; } }
for (var item in outer()) break;";
    let mut editor = Editor::with(text);
    editor.launch(json!({}));
    assert_eq!((editor.exit_code(), editor.output("stdout")), (0, "2\n".into()));
}

#[test]
fn a_stack_overflow_can_be_looked_at() {
    let mut editor = Editor::with("fun down(n) {\n  return 1 + down(n + 1);\n}\ndown(1);");
    editor.launch(json!({}));
    assert_eq!(editor.event("stopped")["text"], "Stack overflow.");
    let trace = editor.ask("stackTrace", json!({ "threadId": 1, "levels": 20 }));
    assert_eq!(trace["totalFrames"], 250_001);
    assert_eq!(editor.variables(249_999, &["Locals"]), ["n = 1"]);
    assert_eq!(editor.evaluate(0, "n").unwrap(), "250000");
    assert_eq!(editor.finish(), 70);
}

#[test]
fn a_launch_that_fails_says_why_and_can_be_tried_again() {
    let mut editor = Editor::with("print 1;").and("bad.lox", "print 1");
    assert!(editor.refused("launch", json!({})).contains("missing field `program`"));
    assert!(editor.refused("launch", json!({ "program": "none.lox" })).contains("Cannot read"));
    assert!(
        editor
            .refused("launch", json!({ "program": "main.lox", "cwd": "none" }))
            .contains("Cannot enter")
    );
    assert!(
        editor
            .refused("launch", json!({ "program": "bad.lox" }))
            .contains("bad.lox:1:8: error[E0102]")
    );
    assert!(editor.output("stderr").contains("the ';' belongs here"));
    editor.launch(json!({}));
    assert_eq!(editor.exit_code(), 0);
}
