//! Formatting a document.

use serde_json::{Value, json};

use crate::editor::Editor;

fn edits(text: &str) -> Value {
    let options = json!({ "options": { "tabSize": 8, "insertSpaces": false } });
    Editor::showing(text).try_ask("formatting", options).unwrap()
}

#[test]
fn only_the_lines_that_change_are_edited() {
    let range =
        json!({ "start": { "line": 1, "character": 0 }, "end": { "line": 2, "character": 0 } });
    assert_eq!(
        edits("print 1;\r\nif(a){print \"🐟\";}\r\nprint 2;\r\n"),
        json!([{ "range": range, "newText": "if (a) {\r\n  print \"🐟\";\r\n}\r\n" }])
    );
}

#[test]
fn a_tidy_text_and_one_with_errors_get_no_edits() {
    assert_eq!(edits("print 1;\n"), json!([]));
    assert_eq!(edits("print  1 +;\n"), Value::Null);
}
