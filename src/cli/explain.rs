//! `coho explain`, which prints from the manual so that the two cannot differ.

use crate::bytecode::reference;
use crate::console::exit::{Exit, Outcome};
use crate::console::options::Options;
use crate::console::output::print;
use crate::console::report::fail;
use crate::diagnostic::Diagnostic;

const PAGES: [&str; 3] = [
    include_str!("../../docs/errors.md"),
    include_str!("../../docs/runtime-errors.md"),
    include_str!("../../docs/warnings.md"),
];

pub fn explain(code: Option<&str>, options: &Options) -> Outcome {
    let Some(code) = code else {
        let titles = entries().filter_map(|entry| entry.lines().next());
        return print(&titles.flat_map(|title| [title, "\n"]).collect::<String>());
    };
    if code == "instructions" {
        return print(&reference::page());
    } else if let Some(entry) = reference::entry(code) {
        return print(&entry);
    }
    let heading = format!("{}:", in_full(code));
    match entries().find(|entry| entry.starts_with(&heading)) {
        Some(entry) => print(&as_plain_text(entry)),
        None => {
            let error = Diagnostic::error(format!("There is no code '{code}'.")).with_help(
                "'coho explain' lists the codes, and 'coho explain instructions' the instructions",
            );
            Err(fail(&error, Exit::USAGE, options))
        }
    }
}

/// The section on each code, from the code in its heading on.
fn entries() -> impl Iterator<Item = &'static str> {
    PAGES
        .iter()
        .flat_map(|page| page.split("\n## "))
        .flat_map(|chapter| chapter.split("\n### ").skip(1))
}

/// `e102` and `102` mean `E0102`.
fn in_full(code: &str) -> String {
    let code = code.to_ascii_uppercase();
    let letter = if code.starts_with('W') { 'W' } else { 'E' };
    format!("{letter}{:0>4}", code.strip_prefix(letter).unwrap_or(&code))
}

/// Markdown with its code indented instead of fenced.
fn as_plain_text(entry: &str) -> String {
    let (mut text, mut is_code) = (String::new(), false);
    for line in entry.trim_end().lines() {
        if line.starts_with("```") {
            is_code = !is_code;
        } else {
            text.extend([if is_code && !line.is_empty() { "    " } else { "" }, line, "\n"]);
        }
    }
    text
}
