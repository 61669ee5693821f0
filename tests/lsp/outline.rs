//! Document symbols and semantic tokens.

use serde_json::{Value, json};

use crate::editor::{Editor, items};

const PROGRAM: &str =
    "/*🐟*/ var a, b\nclass C { init(x) { this.x = x; } m() { var local; } }\nfun f(p) {}";

#[test]
fn symbols_are_the_declarations_with_members_under_their_class() {
    let mut editor = Editor::showing(PROGRAM);
    let symbols = editor.ask("documentSymbol");
    let summary = |list: &Value| -> Vec<String> {
        let name = |it: &Value| format!("{}:{}", it["name"].as_str().unwrap(), it["kind"]);
        items(list).iter().map(name).collect()
    };
    assert_eq!(summary(&symbols), ["a:13", "b:13", "C:5", "f:12"]);
    assert_eq!(summary(&symbols[2]["children"]), ["init:6", "x:8", "m:6"]);
    assert!(editor.marked("main.lox", &items(&symbols)[3..]).ends_with("\n«fun f(p) {}»"));
}

#[test]
fn symbols_are_flat_for_an_editor_that_cannot_nest_them() {
    let mut editor = Editor::with(&[], json!({}));
    editor.open("main.lox", PROGRAM);
    let symbols = editor.ask("documentSymbol");
    assert_eq!([&symbols[3]["name"], &symbols[3]["containerName"]], ["init", "C"]);
}

/// Each token as `text:type`, with its modifiers.
pub fn tokens(text: &str) -> String {
    let mut editor = Editor::showing(text);
    let data: Vec<usize> =
        serde_json::from_value(editor.ask("semanticTokens/full")["data"].take()).unwrap();
    let legend = &editor.greeting["capabilities"]["semanticTokensProvider"]["legend"];
    let (mut line, mut column) = (0, 0);
    let shown = data.as_chunks().0.iter().map(|&[down, right, length, kind, modifiers]| {
        (line, column) = (line + down, if down == 0 { column + right } else { right });
        let units: Vec<u16> = text.lines().nth(line).unwrap().encode_utf16().collect();
        let word = String::from_utf16(&units[column..column + length]).unwrap();
        let set = items(&legend["tokenModifiers"]).iter().enumerate();
        let set = set.filter(|(bit, _)| modifiers >> bit & 1 == 1).map(|(_, name)| name);
        let names = [&legend["tokenTypes"][kind]].into_iter().chain(set);
        format!("{word}:{}", names.map(|it| it.as_str().unwrap()).collect::<Vec<_>>().join("+"))
    });
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn names_are_coloured_by_what_they_mean() {
    assert_eq!(
        tokens("fun f(try) { f(\"🐟\" + try.x, math.abs(1), try.m()); }"),
        "fun:keyword f:function+declaration try:parameter+declaration f:function \"🐟\":string \
         +:operator try:parameter x:property math:namespace+defaultLibrary \
         abs:function+defaultLibrary 1:number try:parameter m:method"
    );
}

#[test]
fn no_token_runs_over_a_line_end_and_errors_lose_none() {
    assert_eq!(
        tokens("/* 🐟\r\n  b */ class C {}\nprint `x\ny${C}` // z"),
        "/* 🐟:comment b */:comment class:keyword C:class+declaration print:keyword `x:string \
         y${:string C:class }`:string // z:comment"
    );
}
