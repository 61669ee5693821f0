use serde_json::json;

use crate::editor::Editor;

const LOOP: &str = "var sum = 0;

// Adds up.
for (var i = 0; i < 5; i += 1) {
  sum += i;
}
print sum;
";

#[test]
fn one_on_a_line_with_no_code_moves_down_or_is_refused() {
    let mut editor = Editor::with(LOOP);
    let set = editor.break_at("main.lox", json!([{ "line": 2 }, { "line": 6 }, { "line": 99 }]));
    assert_eq!([&set[0]["line"], &set[1]["line"]], [4, 7]);
    assert_eq!([&set[0]["verified"], &set[2]["verified"]], [true, false]);
    assert_eq!(set[2]["message"], "There is no code on this line, or after it.");
    editor.launch(json!({}));
    assert_eq!(editor.event("stopped")["hitBreakpointIds"], json!([set[0]["id"]]));
}

#[test]
fn one_in_a_loop_is_hit_once_a_turn() {
    let mut editor = Editor::with("for (var i in range(3)) {\n  print i; print i;\n}");
    editor.break_at("main.lox", json!([{ "line": 2 }]));
    editor.launch(json!({}));
    editor.stop();
    assert_eq!(editor.go("continue", 2), [2, 2]);
    assert_eq!(editor.output("stdout"), "0\n0\n1\n1\n");
    assert_eq!(editor.finish(), 0);
}

#[test]
fn a_condition_sees_the_locals() {
    let mut editor = Editor::with(LOOP);
    editor.break_at("main.lox", json!([{ "line": 5, "condition": "i == 3" }]));
    editor.launch(json!({}));
    editor.stop();
    assert_eq!(editor.evaluate(0, "[i, sum]").unwrap(), "[3, 3]");
    assert_eq!((editor.finish(), editor.output("stdout")), (0, "10\n".into()));
}

#[test]
fn a_condition_that_fails_stops_and_says_why() {
    for (condition, why) in [("j == 3", "Undefined variable 'j'."), ("i ==", "Expected")] {
        let mut editor = Editor::with(LOOP);
        editor.break_at("main.lox", json!([{ "line": 5, "condition": condition }]));
        editor.launch(json!({}));
        assert_eq!(editor.stop(), ("breakpoint".into(), 5));
        assert!(editor.output("console").contains(why), "{}", editor.output("console"));
    }
}

#[test]
fn one_in_a_module_is_hit_there_only() {
    let main = "import \"shapes.lox\" as shapes;\nprint 0;\nprint shapes.area(2);";
    let module = "var unit = 10;\nfun area(side) {\n  return side * unit;\n}";
    let mut editor = Editor::with(main).and("shapes.lox", module);
    editor.break_at("shapes.lox", json!([{ "line": 1 }, { "line": 3 }]));
    editor.launch(json!({}));
    editor.stop();
    assert_eq!(editor.stack(), ["<top level> shapes.lox:1", "<top level> main.lox:1"]);
    editor.go("continue", 1);
    assert_eq!(editor.stack(), ["area shapes.lox:3", "<top level> main.lox:3"]);
    assert_eq!(editor.variables(0, &["Globals"]), ["area = <fn area>", "unit = 10"]);
    assert_eq!(editor.variables(1, &["Globals", "shapes"]), ["area = <fn area>", "unit = 10"]);
    assert_eq!(editor.evaluate(0, "unit = 50").unwrap(), "50");
    assert_eq!((editor.finish(), editor.output("stdout")), (0, "0\n100\n".into()));
}

#[test]
fn a_file_that_cannot_have_any_says_why() {
    let mut editor = Editor::with(LOOP).and("other.lox", "print 1;");
    let missing = editor.break_at("missing.lox", json!([{ "line": 1 }]));
    assert!(missing[0]["message"].as_str().unwrap().starts_with("Cannot read"), "{missing}");
    editor.launch(json!({ "stopOnEntry": true }));
    let other = editor.break_at("other.lox", json!([{ "line": 1 }]));
    assert_eq!(other[0]["message"], "The program does not import this file.");
}

#[test]
fn one_can_be_set_while_the_program_runs() {
    let mut editor = Editor::with("var n = 0;\nprint n;\nwhile (true) {\n  n += 1;\n}");
    editor.launch(json!({}));
    editor.event("output");
    editor.break_at("main.lox", json!([{ "line": 4 }]));
    assert_eq!(editor.stop(), ("breakpoint".into(), 4));
}

#[cfg(unix)]
#[test]
fn a_link_leads_to_the_same_file() {
    let mut editor = Editor::with(LOOP);
    std::os::unix::fs::symlink(editor.path("main.lox"), editor.path("link.lox")).unwrap();
    editor.break_at("link.lox", json!([{ "line": 7 }]));
    editor.launch(json!({}));
    assert_eq!(editor.stop().1, 7);
}

#[test]
fn code_that_needs_no_frame_of_its_own_can_have_one() {
    let text = "class Point {
  init() {
    this.x = 1;
  }
  left() { return this.x; }
}
for (var i in range(2)) Point().left();";
    let mut editor = Editor::with(text);
    editor.break_at("main.lox", json!([{ "line": 3 }, { "line": 5 }]));
    editor.launch(json!({}));
    assert_eq!(editor.stop().1, 3);
    assert_eq!(editor.go("continue", 3), [5, 3, 5]);
}
