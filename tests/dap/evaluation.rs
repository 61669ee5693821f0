use crate::editor::Editor;

const NESTED: &str = "var x = \"global\";
infixl 60 <+> = (a, b) => [a, b];
fun outer() {
  var x = \"outer\", limit = 1;
  inner(2);
  print limit;
}
fun inner(n) {
  print n;
}
outer();";

#[test]
fn each_frame_has_its_own_names() {
    let mut editor = Editor::stopped_at(9, NESTED);
    assert_eq!(editor.evaluate(0, "x <+> n").unwrap(), "[\"global\", 2]");
    assert_eq!(editor.evaluate(1, "x <+> math.max(limit, 0)").unwrap(), "[\"outer\", 1]");
    assert_eq!(editor.evaluate(2, "x").unwrap(), "\"global\"");
    assert_eq!(editor.evaluate(1, "n").unwrap_err(), "Undefined variable 'n'.");
}

#[test]
fn an_assignment_holds_even_for_a_variable_that_the_program_never_assigns() {
    let mut editor = Editor::stopped_at(9, NESTED);
    editor.evaluate(0, "n += 40").unwrap();
    editor.evaluate(1, "var extra = 8; limit = extra;").unwrap();
    assert_eq!(editor.evaluate(0, "extra").unwrap(), "8");
    assert_eq!((editor.finish(), editor.output("stdout")), (0, "42\n8\n".into()));
}

#[test]
fn this_and_its_methods() {
    let text = "class Fish {\n  init() { this.size = 2; }\n  grow() {\n    this.size += 1;\n  }\n}\nFish().grow();";
    let mut editor = Editor::stopped_at(4, text);
    editor.break_at("main.lox", serde_json::json!([{ "line": 4 }]));
    assert_eq!(editor.evaluate(0, "this.grow(); `this ${this.size}`").unwrap(), "\"this 3\"");
    assert!(editor.evaluate(1, "this").unwrap_err().contains("'this'"));
}

#[test]
fn the_program_goes_on_whatever_the_code_does() {
    let mut editor = Editor::stopped_at(9, NESTED);
    for (code, why) in [
        ("n +", "Expected"),
        ("n + nil", "Operands must be"),
        ("throw n;", "Uncaught exception: 2"),
        ("while (true) {}", "This was stopped after 10000000 steps."),
        ("fun f() { return 1 + f(); } f()", "Stack overflow."),
        ("exit(3)", "exited with status 3"),
    ] {
        let error = editor.evaluate(0, code).unwrap_err();
        assert!(error.contains(why), "{code}: {error}");
    }
    assert_eq!(editor.go("next", 2), [10, 6]);
    assert_eq!((editor.finish(), editor.output("stdout")), (0, "2\n1\n".into()));
}
