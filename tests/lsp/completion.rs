//! Completion, in texts as unfinished as they are when it is asked for.

use serde_json::json;

use crate::editor::{Editor, items};

fn offers(editor: &mut Editor) -> Vec<String> {
    let offers = editor.ask("completion");
    items(&offers).iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

pub fn offered(text: &str) -> Vec<String> {
    offers(&mut Editor::showing(text))
}

#[test]
fn names_in_sight_come_nearest_first() {
    let names = offered(
        "var top;\nfun f(p) {\n  { var gone; }\n  var near;\n  print \"🐟\" + ‸\n  var later;\n}",
    );
    assert_eq!(names[..4], ["near", "p", "top", "f"]);
    for (name, is_offered) in [("clock", true), ("while", true), ("gone", false), ("later", false)]
    {
        assert_eq!(names.iter().any(|it| it == name), is_offered, "{name}");
    }
    assert_eq!(offered("fun f(count) {\n  if (cou‸")[0], "count");
    for rest in ["}`; }", "`;\n}\n", ""] {
        assert_eq!(offered(&format!("fun f(count) {{ return `${{‸{rest}"))[0], "count", "{rest}");
    }
}

#[test]
fn a_callback_that_is_being_typed_has_its_names_in_sight() {
    let mut missed = Vec::new();
    for (above, below) in [
        ("", ""),
        ("fun f(items) {\n  var total = 0;\n  ", "\n}"),
        ("class A {\n m(items) {\n  ", "\n  print 1;\n }\n n() {}\n}\nprint 2;"),
    ] {
        for typed in [
            "items.map(fun (item) {\n    return it‸",
            "[1].map(fun (item) { return ‸",
            "[1].map(fun (item) { return ‸ }",
            "[1].map(fun (item) { return ‸)",
            "[1].map(fun (item) { print ‸; // soon",
            "[1].map(fun (item) { return `${‸}`",
            "[1].map(fun (item) { return str([1, ‸",
            "[1].map(fun (item) { return {key: ‸",
            "[1].map(fun (item) {\n    if (‸",
            "[1].map(fun (item) {\n    if (true) {\n      ‸",
            "[1].map(fun (item) {\n    for (var i = 0; i < ‸",
            "[1].map(fun (item) {\n    for (var i in ‸",
            "[1].map(fun (item) {\n    try {\n      print ‸",
            "[1].map(fun (a) { var item; return ‸",
            "var x = [1].map(fun (a) { return a.map(fun (item) { return a + ‸",
            "var x = {key: fun (item) { return ‸",
        ] {
            let text = [above, typed, below].concat();
            if !offered(&text).contains(&"item".to_owned()) {
                missed.push(text);
            }
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
    let names = offered("fun f(items) {\n  var n;\n  items.map(fun (item) {\n    it‸\n}\nvar z;");
    assert_eq!(names[..5], ["item", "n", "items", "f", "z"]);
    assert_eq!(offered("class A { a() {} }\n[1].map(fun (n) { var it = A(); str(it.‸"), ["a"]);
}

#[test]
fn members_are_those_of_what_is_before_the_dot() {
    let classes =
        "class A { a() {} }\nclass B < A { init() { this.x = 1; } }\nclass C { c() {} }\n";
    assert_eq!(offered(&format!("{classes}var b = B();\nb.‸\nprint 1;")), ["init", "x", "a"]);
    assert_eq!(
        offered(&format!("{classes}class D < C {{\n  d() {{\n    this.‸\n  }}\n}}")),
        ["d", "c"]
    );
    assert_eq!(offered(&format!("{classes}class D < C {{ d() {{ super.‸ }} }}")), ["c"]);
    let unknown = offered(&format!("{classes}fun f(it) {{ it.‸ }}"));
    assert_eq!(unknown[..4], ["a", "init", "x", "c"]);
    assert!(unknown.contains(&"push".to_owned()));

    for (text, has, lacks) in [
        ("math.‸", "sqrt", "push"),
        ("var xs = []; xs.p‸", "push", "trim"),
        ("\"\".‸", "trim", "push"),
    ] {
        let names = offered(text);
        assert!(names.contains(&has.into()) && !names.contains(&lacks.into()), "{text}: {names:?}");
    }
}

#[test]
fn what_is_caught_is_most_likely_a_runtime_error() {
    for handler in ["print err.‸ }", "var same = err; same.‸ }", "\n  print err.‸"] {
        let text =
            format!("class A {{ code() {{}} line() {{}} }}\ntry {{}} catch (err) {{ {handler}");
        assert_eq!(offered(&text)[..5], ["message", "line", "file", "stack", "code"], "{handler}");
    }
}

#[test]
fn a_modules_members_come_with_their_descriptions() {
    let mut editor = Editor::new();
    editor.save("lib.lox", "// Twice.\nfun double(n) { var inner; }\nprefix 140 √ = double;");
    editor.open("main.lox", "import \"lib.lox\" as lib;\nprint lib.‸");
    let found = editor.ask("completion");
    let [item] = items(&found) else { panic!("{found}") };
    let shown = [&item["label"], &item["detail"], &item["documentation"]];
    assert_eq!(shown, ["double", "fun double(n)", "Twice."]);
}

#[test]
fn nothing_is_offered_where_no_known_name_can_stand() {
    for text in ["print \"a.‸\";", "// a.‸", "print 1; /* ‸ */", "var ‸", "print 1‸", "print 1.‸"]
    {
        assert_eq!(offered(text), [""; 0], "{text}");
    }
}

#[test]
fn strict_offers_only_book_lox() {
    let mut editor = Editor::with(&["--strict"], json!({}));
    editor.open("main.lox", "‸");
    let names = offers(&mut editor);
    let has = |name: &str| names.iter().any(|it| it == name);
    assert!(has("clock") && has("while") && !has("range") && !has("try"));
}
