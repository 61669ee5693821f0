//! `coho pratt` and `coho ast` as a user runs them.

use std::process::Command;

use coho::internals::TreeFormat;
use insta::assert_snapshot;

use crate::binding::explain;
use crate::lox_tree;

/// The exit code, standard output and standard error.
fn coho(arguments: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_coho")).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn printed(arguments: &[&str]) -> String {
    let (code, output, errors) = coho(arguments);
    assert_eq!((code, errors.as_str()), (0, ""), "{arguments:?}");
    output
}

#[test]
fn pratt_takes_any_expression() {
    for code in ["(-1 + 2) * 3 - -4", "-1", "--a", "-h * 2", "-e", "infixr 125 <> = f; a <> b"] {
        assert_eq!(printed(&["pratt", code]), explain(code));
    }
    assert_eq!(printed(&["pratt", "--", "-h"]), explain("-h"));
    assert_eq!(printed(&["pratt", "-a", "--strict"]), explain("-a"));
}

#[test]
fn pratt_prints_the_table() {
    assert_snapshot!(printed(&["pratt", "--table"]));
    assert!(printed(&["pratt", "--table", "infixr 125 <> = f;"]).contains("infix, right     <>"));
    assert!(!printed(&["--strict", "pratt", "--table"]).contains("**"));
}

#[test]
fn ast_prints_each_format() {
    assert_eq!(printed(&["ast", "-e", "1 + 2 * 3"]), "(+ 1 (* 2 3))\n");
    let formats =
        [("tree", TreeFormat::Tree), ("json", TreeFormat::Json), ("dot", TreeFormat::Dot)];
    for (name, format) in formats {
        let text = printed(&["ast", "--format", name, "-e", "-1"]);
        assert_eq!(Ok(text), lox_tree("-1", format));
    }
}

#[test]
fn ast_reads_a_file_as_a_whole_program() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    std::fs::write(path, "print 1;\r\n2;").unwrap();
    assert_eq!(printed(&["ast", path]), "(print 1)\n2\n");
    std::fs::write(path, "2").unwrap();
    assert_eq!(coho(&["ast", path]).0, 65);
}

#[test]
fn failures_have_their_exit_codes_and_print_no_tree() {
    let cases: [(&[&str], i32); 7] = [
        (&["pratt"], 64),
        (&["ast", "--format=xml", "-e", "1"], 64),
        (&["pratt", "1 +"], 65),
        (&["pratt", "--table", "infixl 120 + = f;"], 65),
        (&["pratt", "--strict", "1 % 2"], 65),
        (&["ast", "--format=json", "-e", "(1"], 65),
        (&["ast", "no/such/file.lox"], 74),
    ];
    for (arguments, expected) in cases {
        let (code, output, errors) = coho(arguments);
        assert_eq!((code, output.as_str()), (expected, ""), "{arguments:?}");
        assert!(errors.contains("error"), "{arguments:?}");
    }
}
