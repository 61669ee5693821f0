//! Coho's own tests for a reader's interpreter. They are written in the text files beside this one.
//!
//! | Line | Meaning |
//! | --- | --- |
//! | `# TOPIC` | Starts a topic. Any code before its first test goes in front of each of them. |
//! | `## KIND JLOX CLOX NAME` | Starts a test. The next line is the likely cause of a failure, and the code follows, with the book's `// expect` comments. |
//!
//! `JLOX` and `CLOX` are the sections that explain the test in each half of the book, or `-` if it
//! is not for that half. A test runs from that chapter on, or from a later one if its code needs that.
//!
//! | `KIND` | The code is |
//! | --- | --- |
//! | `tokens` | Text to scan. What it must give is worked out. |
//! | `expressions` | An expression on each line. The early chapters get each alone, and the later ones in a `print`. |
//! | `program` | A program. |
//!
//! Anywhere, `[[i: 1..3|a$i;]]` stands for `a1;a2;a3;`, and `[[op: + -|1 $op 2]]` likewise goes
//! through some words. These nest.

mod operators;

use super::case::Case;
use super::chapter::{Chapter, Form, Since};
use super::forms;
use crate::source::Source;
use crate::testing::Expectations;

const FIRST_FILES: &str = concat!(include_str!("scanning.txt"), include_str!("expressions.txt"));
const LATER_FILES: &str = concat!(
    include_str!("variables.txt"),
    include_str!("control_flow.txt"),
    include_str!("functions.txt"),
    include_str!("closures.txt"),
    include_str!("classes.txt"),
    include_str!("memory.txt"),
);

/// Those that the book's interpreter passes at the end of `chapter`.
pub fn own_cases(chapter: Chapter) -> Vec<Case> {
    let text = format!("\n{FIRST_FILES}{}{LATER_FILES}", operators::topic());
    let mut cases = Vec::new();
    for topic in text.split("\n# ").skip(1) {
        let mut tests = topic.split("\n## ");
        let head = tests.next().unwrap_or_default();
        let (topic, prelude) = head.split_once('\n').unwrap_or((head, ""));
        tests.for_each(|test| cases.extend(cases_of(topic, prelude, test, chapter)));
    }
    cases
}

fn cases_of(topic: &str, prelude: &str, test: &str, chapter: Chapter) -> Vec<Case> {
    let [heading, cause, code] = pieces(test, '\n');
    let [kind, jlox, clox, name] = pieces(heading, ' ');
    let chapter_of = |section| pieces::<2>(section, '.')[0].parse().unwrap_or(Since::NEVER);
    if !chapter.has(Since { jlox: chapter_of(jlox), clox: chapter_of(clox) }) {
        return Vec::new();
    }
    let sections = match (chapter, jlox) {
        (Chapter::Jlox(_), _) => jlox.to_owned(),
        (Chapter::Clox(_), _) | (_, "-") => clox.to_owned(),
        (Chapter::Last, _) => format!("{jlox} for jlox, or {clox} for clox"),
    };
    let case = |name: &str, source: String| Case {
        topic: topic.to_owned(),
        name: name.to_owned(),
        expectations: Expectations::of(&source).unwrap_or_default(),
        source,
        advice: Some(format!("{cause} See section {sections}.")),
        file: None,
    };
    let code = || expand(&format!("{prelude}{code}")).trim_matches('\n').to_owned();
    let mut cases = match (kind, chapter.form()) {
        ("tokens", Form::Tokens(flavor)) => {
            let source = Source::new("", code());
            let expectations = forms::tokens(&source, flavor);
            return vec![Case { expectations, ..case(name, source.text().to_owned()) }];
        }
        ("program", Form::Program) => vec![case(name, code() + "\n")],
        ("expressions", Form::Tree | Form::Value | Form::Program) => {
            let alone = |line: &str| case(&format!("{name}: {}", parted(line).0), line.to_owned());
            code().lines().map(alone).collect()
        }
        _ => Vec::new(),
    };
    cases.retain(|case| case.suits(chapter));
    match (kind, chapter.form()) {
        ("expressions", Form::Tree) => {
            for case in &mut cases {
                if let Some(tree) = forms::expected_tree(&case.source) {
                    (case.source, case.expectations) = (parted(&case.source).0.to_owned(), tree);
                }
            }
            cases
        }
        // An error ends a program, so only the lines that have none can share one.
        ("expressions", Form::Program) => {
            let print =
                |it: &Case| format!("print {}; //{}\n", parted(&it.source).0, parted(&it.source).1);
            let (errors, values): (Vec<_>, Vec<_>) =
                cases.iter().partition(|it| it.expectations.output.is_empty());
            let shared =
                (!values.is_empty()).then(|| case(name, values.into_iter().map(print).collect()));
            shared
                .into_iter()
                .chain(errors.into_iter().map(|it| case(&it.name, print(it))))
                .collect()
        }
        _ => cases,
    }
}

/// An expression, and the text of its comment.
fn parted(line: &str) -> (&str, &str) {
    line.rsplit_once(" //").unwrap_or((line, ""))
}

/// The last piece has all the rest.
fn pieces<const N: usize>(text: &str, separator: char) -> [&str; N] {
    let mut pieces = text.splitn(N, separator);
    [(); N].map(|()| pieces.next().unwrap_or_default())
}

/// Writes out each `[[NAME: VALUES|TEXT]]`.
fn expand(text: &str) -> String {
    let Some((before, rest)) = text.split_once("[[") else { return text.to_owned() };
    let mut depth = 2;
    let end = rest.find(|character| {
        depth += i32::from(character == '[') - i32::from(character == ']');
        depth == 0
    });
    let end = end.expect("each repetition is closed");
    let [head, body] = pieces(&rest[..end - 1], '|');
    let [name, values] = pieces(head, ':');
    let values: Vec<String> = match values.trim().split_once("..") {
        Some((first, last)) => {
            let number = |text: &str| text.parse::<u32>().expect("a range has whole numbers");
            (number(first)..=number(last)).map(|it| it.to_string()).collect()
        }
        None => values.split_whitespace().map(String::from).collect(),
    };
    let variable = format!("${name}");
    let copies: String = values.iter().map(|it| expand(&body.replace(&variable, it))).collect();
    format!("{before}{copies}{}", expand(&rest[end + 1..]))
}
