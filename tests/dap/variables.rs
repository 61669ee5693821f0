use serde_json::json;

use crate::editor::Editor;

#[test]
fn locals_come_and_go_with_their_scopes() {
    let text = "fun f(a, [b, c], d = 4, ...rest) {
  var e = 5;
  {
    var a = \"inner\", g = 6;
    print g;
  }
  for (var key, item in {k: 7})
    print item;
  try { throw 8; } catch (error) {
    print error;
  }
  match ([9]) {
    [only] => str(only),
  };
}
f(1, [2, 3]);";
    let mut editor = Editor::stopped_at(2, text);
    let mut locals_at = |line: u64| {
        if line > 2 {
            editor.break_at("main.lox", json!([{ "line": line }]));
            editor.go("continue", 1);
        }
        let mut locals = editor.variables(0, &["Locals"]);
        locals.sort();
        locals.join(", ")
    };
    assert_eq!(locals_at(2), "a = 1, b = 2, c = 3, d = 4, rest = []");
    assert_eq!(locals_at(5), "a = \"inner\", b = 2, c = 3, d = 4, e = 5, g = 6, rest = []");
    assert_eq!(locals_at(8), "a = 1, b = 2, c = 3, d = 4, e = 5, item = 7, key = \"k\", rest = []");
    assert_eq!(locals_at(10), "a = 1, b = 2, c = 3, d = 4, e = 5, error = 8, rest = []");
    assert_eq!(locals_at(13), "a = 1, b = 2, c = 3, d = 4, e = 5, only = 9, rest = []");
    assert_eq!(locals_at(15), "a = 1, b = 2, c = 3, d = 4, e = 5, rest = []");
}

#[test]
fn captures_and_this() {
    let text = "class Base { name() { return 1; } }
class Counter < Base {
  make(step) {
    this.count = 0;
    return () => {
      return this.count + step + super.name();
    };
  }
}
Counter().make(2)();";
    let mut editor = Editor::stopped_at(4, text);
    assert_eq!(editor.variables(0, &["Locals"]), ["this = Counter instance", "step = 2"]);
    editor.break_at("main.lox", json!([{ "line": 6 }]));
    editor.go("continue", 1);
    assert_eq!(editor.variables(0, &["Captures"]), ["this = Counter instance", "step = 2"]);
    assert_eq!(editor.variables(0, &["Captures", "this"]), ["count = 0"]);
}

#[test]
fn values_open_to_any_depth() {
    let text = "class Node { static made = 1; init(next) { this.next = next; } }
fun* count(from) { yield from; }
var all = {list: [1, tuple(2, \"b\")], 7: Node(nil), set: Set([5]), items: count(3)};
all[7].next = all;
print 1;
var later;";
    let mut editor = Editor::stopped_at(5, text);
    assert_eq!(editor.variables(0, &["Globals"]).len(), 3);
    assert_eq!(editor.variables(0, &["Globals", "Node"]), ["made = 1"]);
    let mut open = |path: &[&str]| editor.variables(0, &[&["Globals", "all"], path].concat());
    assert_eq!(open(&[])[..2], ["\"list\" = [1, (2, \"b\")]", "7 = Node instance"]);
    assert_eq!(open(&["7", "next", "7", "next", "\"list\"", "1"]), ["0 = 2", "1 = \"b\""]);
    assert_eq!(open(&["\"set\""]), ["0 = 5"]);
    assert_eq!(open(&["\"items\""]), ["from = 3"]);
}

#[test]
fn a_long_list_comes_in_pages() {
    let mut editor = Editor::stopped_at(2, "var all = [...range(50000)];\nprint 1;");
    let list = editor.ask("evaluate", json!({ "expression": "all" }));
    assert_eq!(list["indexedVariables"], 50_000);
    assert!(list["result"].as_str().unwrap().ends_with('…'));
    let mut page = |filter: &str| {
        let reference = &list["variablesReference"];
        let arguments = json!({ "variablesReference": reference, "filter": filter, "start": 49_998, "count": 9 });
        editor.ask("variables", arguments)["variables"].take()
    };
    assert_eq!(page("indexed").as_array().unwrap().len(), 2);
    assert_eq!([&page("indexed")[1]["name"], &page("indexed")[1]["value"]], ["49999", "49999"]);
    assert_eq!(page("named"), json!([]));
}

#[test]
fn the_collector_leaves_what_the_editor_can_see() {
    let text =
        "fun f() {\n  var unused = [\"kept for a while\"];\n  str([1]);\n  print 1;\n}\nf();";
    let mut editor = Editor::initialized(&["--gc-stress"]).and("main.lox", text).run_to(4);
    let made = editor.ask("evaluate", json!({ "expression": "[[1, 2]]" }));
    assert_eq!(editor.evaluate(0, "[...range(99)].map(n => [n]).length").unwrap(), "99");
    assert_eq!(editor.variables(0, &["Locals"]), ["unused = [\"kept for a while\"]"]);
    let parts =
        editor.ask("variables", json!({ "variablesReference": made["variablesReference"] }));
    assert_eq!(parts["variables"][0]["value"], "[1, 2]");
}
