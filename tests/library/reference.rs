//! `docs/library.md` is made from the declarations, and their examples do what they say.

use std::fmt::Write;

use coho::internals::{Builtin, builtins};

use crate::folder::{Folder, Ran};

const INTRODUCTION: &str = "# Standard library reference

[The guide](library-guide.md) explains formatting, files, CSV, dates and regular expressions.

A program may use any of these names for its own globals. A parameter with `?` may be left out, and
one with `...` takes any number of arguments. A wrong argument is an ordinary error that `try` can
catch. The examples run in a folder with `logs/a.log` and `notes.txt`, whose lines `one` and `two`
are also their standard input.

<!-- Made from the declarations in src/stdlib by `UPDATE_DOCS=1 cargo test --test library reference`. -->
";

fn heading(item: &Builtin) -> String {
    match item.group {
        None => "Globals".to_owned(),
        _ if item.is_of_every_sequence => "Members of every sequence\n\n\
            A sequence is a list, a tuple, a range, a set, a deque, bytes, a generator or a stream."
            .to_owned(),
        Some("stream") => "Members of a stream\n\n`fs.lines`, `fs.walk`, `csv.read` and `os.stdin.lines` give one.".to_owned(),
        Some("stdin") => "Members of `os.stdin`".to_owned(),
        Some("bytes") => "Members of bytes".to_owned(),
        Some(group) if item.is_member_of_value() => format!("Members of a {group}"),
        Some(module) => format!("`{module}`"),
    }
}

fn page() -> String {
    let mut sections: Vec<(String, String)> = Vec::new();
    for item in builtins() {
        let heading = heading(item);
        let known = sections.iter().position(|section| section.0 == heading);
        let at = known.unwrap_or_else(|| {
            sections.push((heading, String::new()));
            sections.len() - 1
        });
        let example = match item.example {
            "" => String::new(),
            code if code.contains('`') => format!("`` {code} ``"),
            code => format!("`{code}`"),
        };
        writeln!(sections[at].1, "| `{}` | {} | {example} |", item.signature, item.description)
            .unwrap();
    }
    let table = "| Name | What it is or does | Example |\n| --- | --- | --- |";
    let sections =
        sections.iter().map(|(heading, rows)| format!("\n## {heading}\n\n{table}\n{rows}"));
    INTRODUCTION.to_owned() + &sections.collect::<String>()
}

#[test]
fn the_page_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/library.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), page());
}

pub fn natives() -> impl Iterator<Item = &'static Builtin> {
    builtins().filter(|item| !item.is_module())
}

/// Runs an example, and says whether it did what its comment says.
pub fn run_example(item: &Builtin, folder: &Folder, options: &[&str]) -> Result<(), Ran> {
    let (code, claim) = item.example.split_once(" // ").expect(item.name);
    let (before, last) = code.split_at(
        code.rfind("; ").filter(|&at| !code[at..].starts_with("; }")).map_or(0, |at| at + 1),
    );
    let (ran, holds);
    if let Some(value) = claim.strip_prefix("=> ") {
        // Inside a list, a string shows its quotes.
        ran = folder.coho(options, &format!("{before} print [{last}];"));
        holds = ran.code == Some(0) && ran.out == format!("[{value}]\n");
    } else {
        ran = folder.coho(options, &format!("{code};"));
        holds = match claim.strip_prefix("prints ") {
            Some(text) => ran.code == Some(0) && (ran.out.clone() + &ran.err).trim_end() == text,
            None => ran.code.is_some_and(|code| claim == format!("exits with {code}")),
        };
    }
    if holds { Ok(()) } else { Err(ran) }
}

#[test]
fn every_native_has_an_example_that_holds() {
    let mut failures = Vec::new();
    for item in natives() {
        assert!(item.example.contains(item.name), "the example of {} must use it", item.name);
        let run = |options| run_example(item, &Folder::for_examples(), options);
        if let Err(ran) = run(&[]).and_then(|()| run(&["--gc-stress"])) {
            failures.push(format!("{}\n  {ran:?}", item.example));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
