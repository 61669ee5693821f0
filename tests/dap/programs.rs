//! Code that is compiled for the debugger does what it does in a plain run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::json;

use crate::editor::{COHO, Editor};

fn programs_in(path: PathBuf, found: &mut Vec<PathBuf>) {
    if let Ok(entries) = fs::read_dir(&path) {
        entries.for_each(|entry| programs_in(entry.unwrap().path(), found));
    } else if path.extension().is_some_and(|it| it == "lox") {
        found.push(path);
    }
}

#[test]
fn the_language_tests_give_the_same_output_and_exit_code() {
    let (mut programs, mut compared) = (Vec::new(), 0);
    programs_in(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/lox"), &mut programs);
    for program in programs {
        let mut editor = Editor::initialized(&[]);
        let folder = tempfile::TempDir::new().unwrap();
        let plain = Command::new(COHO).arg(&program).current_dir(&folder).output().unwrap();
        let expected =
            (plain.status.code().unwrap() as u64, String::from_utf8(plain.stdout).unwrap());
        if expected.0 != 65 {
            editor.ask("setExceptionBreakpoints", json!({ "filters": [] }));
            editor.launch(json!({ "program": program }));
            assert_eq!(
                (editor.exit_code(), editor.output("stdout")),
                expected,
                "{}",
                program.display()
            );
            compared += 1;
        }
    }
    assert!(compared > 50, "only {compared} programs were found");
}
