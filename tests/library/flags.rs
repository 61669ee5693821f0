//! `os.flags`, from a real command line.

use crate::folder::{Folder, Ran};

fn with_words(words: &str) -> Ran {
    let script = r#"print os.flags({minSize: 0, json: false, color: true, n: 1, v: false, out: nil, tag: ["all"]}, "Usage: tool FILE");"#;
    Folder::new().with("tool.lox", script).shell(&format!(r#""$0" tool.lox {words}"#), "")
}

#[test]
fn flags_take_the_types_of_their_defaults() {
    for (words, part) in [
        (
            "",
            r#"[{"minSize": 0, "json": false, "color": true, "n": 1, "v": false, "out": nil, "tag": ["all"]}, []]"#,
        ),
        ("--min-size 3 --json --no-color", r#""minSize": 3, "json": true, "color": false"#),
        ("--min-size=-2.5 --json=false", r#""minSize": -2.5, "json": false"#),
        ("-n -4", r#""n": -4"#),
        ("-vn7", r#""n": 7, "v": true"#),
        ("--out=a=b --tag 1 --tag 2", r#""out": "a=b", "tag": ["1", "2"]"#),
        ("a --json - -5 -- --help -n", r#"["a", "-", "-5", "--help", "-n"]]"#),
    ] {
        let printed = with_words(words).output();
        assert!(printed.contains(part), "{words}: {printed}");
    }
}

#[test]
fn a_mistake_is_named_and_exits_with_64() {
    for (words, message) in [
        ("--minsize 3", "There is no flag --minsize. Did you mean --min-size?"),
        ("-vq", "There is no flag -q."),
        ("--min-size big", "The flag --min-size takes a number, but got 'big'."),
        ("-n 9007199254740993", "The flag -n takes a number of at most 15 digits"),
        ("--json=yes", "The flag --json takes true or false"),
        ("--out --json", "The flag --out needs a value"),
        ("--out", "The flag --out needs a value"),
    ] {
        let ran = with_words(words);
        assert!(
            ran.code == Some(64) && ran.out.is_empty() && ran.err.starts_with(message),
            "{ran:?}"
        );
    }
}

#[test]
fn help_lists_the_flags() {
    let page = "\
Usage: tool FILE

Flags:
  --min-size NUMBER  default: 0
  --json
  --[no-]color       default: true
  -n NUMBER          default: 1
  -v
  --out TEXT
  --tag TEXT ...     default: [\"all\"]
  --help             shows this help
";
    assert_eq!(with_words("--help").output(), page);
}
