//! Every request at every stage of writing a program, and of spoiling it.

use serde_json::json;

use crate::editor::Editor;

const PROGRAM: &str = r#"import "lib.lox" as lib; // 🐟
infixl 120 ⊕ = lib.add;
var Base = lib.Base;
class A < Base {
  init(x) { this.x = x ⊕ 1; super.init(); }
}
/* 𝛁 */ fun f(a, b) {
  for (var i in [a, {k: b}]) try { print `🦀${i.x}`; } catch (e) { throw e; }
  var c = fun () { return a ? "🐟" : A(b).x; }, d;
}
"#;

const METHODS: [&str; 9] = [
    "codeAction",
    "completion",
    "definition",
    "documentHighlight",
    "documentSymbol",
    "hover",
    "references",
    "semanticTokens/full",
    "rename",
];

fn editor(text: &str) -> Editor {
    let mut editor = Editor::new();
    editor.save("lib.lox", "class Base { init() {} } fun add(a, b) {}");
    editor.open("main.lox", text);
    editor
}

fn ask_everything(editor: &mut Editor, text: &str) {
    for method in METHODS {
        let more =
            json!({ "newName": "z", "context": { "includeDeclaration": true, "diagnostics": [] } });
        if let Err(error) = editor.try_ask(method, more) {
            assert!(method == "rename" && error["code"] == -32803, "{method}: {error}\n{text}");
        }
    }
}

#[test]
fn typing_a_program_from_nothing() {
    let mut editor = editor("");
    for (at, character) in PROGRAM.char_indices() {
        editor.splice(at..at, &character.to_string());
        ask_everything(&mut editor, &PROGRAM[..at + character.len_utf8()]);
    }
    assert_eq!(editor.diagnostics("main.lox"), self::editor(PROGRAM).diagnostics("main.lox"));
}

#[test]
fn cutting_pieces_out_and_putting_them_back() {
    let (mut editor, mut random) = (editor(PROGRAM), fastrand::Rng::with_seed(8));
    for _ in 0..300 {
        let start = PROGRAM.floor_char_boundary(random.usize(..PROGRAM.len()));
        let end = PROGRAM.floor_char_boundary(start + random.usize(1..20));
        editor.splice(start..end, "");
        ask_everything(&mut editor, &[&PROGRAM[..start], &PROGRAM[end..]].concat());
        editor.splice(start..start, &PROGRAM[start..end]);
    }
    assert_eq!(editor.diagnostics("main.lox"), self::editor(PROGRAM).diagnostics("main.lox"));
}

#[test]
fn a_very_long_chain_on_one_line() {
    let text = format!("var a; print a{}.‸a;", ".a".repeat(20_000));
    ask_everything(&mut editor(&text), "a.a.a");
}
