//! Files, exit codes, and input that is huge, deep or random.

use std::path::Path;

use coho::diagnostic::Format;
use coho::source::Source;
use fastrand::Rng;

use super::{SPREADSHEET, errors, example, json};
use crate::long_sum;

/// The exit code, standard output and standard error.
fn run_on(path: &Path) -> (u8, String, String) {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let code = example::run(path, Format::Rich, &mut out, &mut err).unwrap();
    (code, String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap())
}

fn run(bytes: impl AsRef<[u8]>) -> (u8, String, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    run_on(file.path())
}

#[test]
fn a_file_gives_its_tree_however_it_was_saved() {
    let expected = (0, json(SPREADSHEET) + "\n", String::new());
    assert!(run(SPREADSHEET) == expected);
    assert!(run(format!("\u{feff}{}", SPREADSHEET.replace('\n', "\r\n"))) == expected);
}

#[test]
fn failures_print_no_tree() {
    let (code, out, err) = run("var a, a;\n1 = 2;");
    assert_eq!((code, out.as_str(), err.matches("error: ").count()), (65, "", 2));
    assert!(err.contains("var a, a;") && err.contains("first defined here"), "{err}");
    assert_eq!(run(b"x = '\xe9';").0, 65);
    assert_eq!(run_on(tempfile::tempdir().unwrap().path()).0, 74);
}

#[test]
fn a_flood_of_errors_is_counted() {
    let (code, _, err) = run("x = ;\n".repeat(100_000));
    assert!(code == 65 && err.ends_with("... and 99800 more.\n"));
}

#[test]
fn long_and_deep_programs_parse_in_linear_space() {
    let nest = |open: &str, close: &str, depth| open.repeat(depth) + &close.repeat(depth);
    let cases = [
        (format!("x = {};", long_sum(100_000)), "\"+\"", 99_999),
        (format!("x = {};", nest("[", "]", 10_000)), "\"[\"", 10_000),
        ("if (a) {} else ".repeat(20_000) + "{}", "\"if\"", 20_000),
        (nest("{ f(); ", "}", 10_000), "\"f\"", 10_000),
        (nest("f(function () {", "});", 3_000), "\"first\": []", 3_000),
    ];
    for (code, node, count) in cases {
        let text = json(&code);
        assert_eq!(text.matches(node).count(), count);
        assert!(text.len() < 1_000 * count, "{node} takes {} bytes", text.len());
    }
}

#[test]
fn endless_nesting_is_one_error() {
    for opening in ["(", "[", "{", "!", "a=", "a?b:", "f(", "x={a:", "if(a)", "f=function(){"] {
        let found = errors(&opening.repeat(50_000));
        assert!(matches!(&found[..], [(.., it)] if it.contains("too deeply")), "{opening}");
    }
}

#[test]
fn errors_at_every_level_of_a_nest_end_the_recovery() {
    let found = errors(&("f(function () {\n".repeat(3_000) + &"} 1);\n".repeat(3_000)));
    assert!((100..3_000).contains(&found.len()), "{} errors", found.len());
}

#[test]
fn damaged_programs_give_a_tree_or_reports() {
    let pieces: Vec<&str> = r#"( ) [ ] { } ; , . ? : = " ' \ \u{ // if else var function return 1e é"#
        .split(' ')
        .chain(["\n", "\r", "\0", ""])
        .collect();
    let mut refused = 0;
    for seed in 0..1_500 {
        let mut rng = Rng::with_seed(seed);
        let lines = SPREADSHEET.lines().skip(rng.usize(..480)).take(rng.usize(1..40));
        let mut code = lines.collect::<Vec<_>>().join("\n");
        for _ in 0..rng.usize(..6) {
            let start = code.floor_char_boundary(rng.usize(..=code.len()));
            let end = code.floor_char_boundary(start + rng.usize(..4));
            code.replace_range(start..end, rng.choice(&pieces).unwrap());
        }
        match example::parse(&Source::new("test", &code)) {
            Ok(json) => assert!(serde_json::from_str::<serde_json::Value>(&json).is_ok(), "{code}"),
            Err(errors) => {
                assert!(!errors.is_empty(), "{code}");
                assert!(
                    errors.iter().all(|it| it.render(Format::Rich).contains("test:")),
                    "{code}"
                );
                refused += 1;
            }
        }
    }
    assert!((1_000..1_500).contains(&refused), "{refused} were refused");
}
