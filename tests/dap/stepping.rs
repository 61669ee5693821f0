use serde_json::json;

use crate::editor::Editor;

const CALLS: &str = "fun double(n) {
  var twice = n * 2;
  return twice;
}
var a = double(1);
print double(a);
print a;
";

#[test]
fn over() {
    assert_eq!(Editor::stopped_at(5, CALLS).go("next", 2), [6, 7]);
}

#[test]
fn into_and_back() {
    assert_eq!(Editor::stopped_at(5, CALLS).go("stepIn", 5), [2, 3, 5, 6, 2]);
}

#[test]
fn out() {
    let mut editor = Editor::stopped_at(2, CALLS);
    assert_eq!(editor.go("stepOut", 1), [5]);
    editor.ask("stepOut", json!({ "threadId": 1 }));
    assert_eq!(editor.exit_code(), 0);
}

#[test]
fn a_breakpoint_ends_a_step() {
    let mut editor = Editor::stopped_at(5, CALLS);
    editor.break_at("main.lox", json!([{ "line": 3 }]));
    assert_eq!(editor.go("next", 1), [3]);
}

#[test]
fn over_a_recursive_call() {
    let text = "fun down(n) {\n  if (n > 0) down(n - 1);\n  print n;\n}\ndown(3);";
    let mut editor = Editor::stopped_at(2, text);
    assert_eq!(editor.go("next", 2), [3, 4]);
    assert_eq!(editor.variables(0, &["Locals"]), ["n = 3"]);
}

#[test]
fn through_branches_and_loops() {
    let text = "var n = 0;
while (n < 9) {
  n += 1;
  if (n == 1)
    continue;
  else if (n == 5)
    print n;
  else
    break;
}
match (n) {
  1 => str(n),
  2 => str(n),
};
print n;";
    assert_eq!(Editor::stopped_at(1, text).go("next", 12), [2, 3, 4, 5, 2, 3, 4, 6, 9, 11, 13, 15]);
}

#[test]
fn into_a_callback_an_operator_and_a_getter() {
    let text = "class Box {
  operator +(other) { return 1; }
  get size() { return 2; }
}
fun same(x) { return x; }
var box = Box();
print box + box.size;
print [1].map(same);";
    let mut editor = Editor::stopped_at(7, text);
    assert_eq!(editor.go("stepIn", 3), [3, 7, 2]);
    assert_eq!(editor.stack(), ["operator + main.lox:2", "<top level> main.lox:7"]);
    assert_eq!(editor.go("stepIn", 3), [7, 8, 5]);
    assert_eq!(editor.stack(), ["same main.lox:5", "<top level> main.lox:8"]);
}

const GENERATORS: &str = "fun* inner(first) {
  yield first;
  yield first + 1;
}
fun* outer(base) {
  yield* inner(base * 10);
  print base;
}
for (var item in outer(4)) {
  print item;
}";

#[test]
fn a_generator_is_under_those_that_wait_for_it() {
    let mut editor = Editor::stopped_at(3, GENERATORS);
    assert_eq!(editor.stack(), ["inner main.lox:3", "outer main.lox:6", "<top level> main.lox:9"]);
    assert_eq!(editor.variables(0, &["Locals"]), ["first = 40"]);
    assert_eq!(editor.variables(1, &["Locals"]), ["base = 4"]);
    assert_eq!(editor.evaluate(1, "base = 7").unwrap(), "7");
    assert_eq!((editor.finish(), editor.output("stdout")), (0, "40\n41\n7\n".into()));
}

#[test]
fn a_step_follows_a_yield_to_the_loop_and_back() {
    assert_eq!(Editor::stopped_at(2, GENERATORS).go("stepIn", 4), [9, 10, 9, 3]);
}

#[test]
fn on_entry() {
    let mut editor = Editor::with("// A comment.\nprint 1;");
    editor.launch(json!({ "stopOnEntry": true }));
    assert_eq!((editor.stop(), editor.output("stdout")), (("entry".into(), 2), String::new()));
}

#[test]
fn any_endless_program_can_be_paused() {
    for endless in [
        "while (true) {}",
        "for (;;) {}",
        "for (var i in range(1e15)) {}",
        "range(1e15).any(x => false);",
    ] {
        let mut editor = Editor::with(&format!("print 1;\n{endless}"));
        editor.launch(json!({}));
        editor.event("output");
        for _ in 0..2 {
            assert_eq!(
                editor.refused("stackTrace", json!({ "threadId": 1 })),
                "The program is not stopped."
            );
            editor.ask("pause", json!({ "threadId": 1 }));
            assert_eq!(editor.stop(), ("pause".into(), 2), "{endless}");
            editor.ask("continue", json!({ "threadId": 1 }));
        }
    }
}
