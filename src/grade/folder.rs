//! `--suite DIR`: the book's tests or a teacher's, each in the chapters that can run it.

use std::path::Path;

use super::case::Case;
use super::chapter::{Chapter, Form};
use super::needs::{STATEMENTS, needs};
use crate::diagnostic::Diagnostic;
use crate::testing::{self, Flavor, Kind};

/// Those that suit `chapter`. It is an error if there are none for any chapter.
pub fn cases_in(folder: &Path, chapter: Chapter) -> Result<Vec<Case>, Diagnostic> {
    let mut cases = Vec::new();
    for test in testing::tests_in(&[folder.to_owned()], None) {
        let topic = test.path.parent().unwrap_or(folder).display().to_string();
        let name = test.path.file_name().unwrap_or_default().display().to_string();
        match test.kind {
            Kind::Program(expectations, source) => {
                let file = Some(test.path);
                cases.push(Case { topic, name, source, expectations, advice: None, file });
            }
            Kind::Broken(mut errors) => return Err(errors.remove(0)),
            Kind::Function(_) => {}
        }
    }
    if cases.is_empty() {
        let error = Diagnostic::error(format!("There are no tests in '{}'.", folder.display()));
        return Err(error.with_help("a test is a .lox file with '// expect: ' comments"));
    }
    cases.retain(|case| {
        let form = form_of(case);
        form == chapter.form()
            && (matches!(form, Form::Tokens(_)) || case.suits(chapter))
            && first_chapter(case, chapter).is_none_or(|first| match chapter {
                Chapter::Jlox(number) | Chapter::Clox(number) => number >= first,
                Chapter::Last => true,
            })
    });
    Ok(cases)
}

/// What a test takes the interpreter to print, going by what it expects.
fn form_of(Case { source, expectations, .. }: &Case) -> Form {
    let has_statements = needs(source, expectations).jlox >= STATEMENTS.jlox;
    match expectations.output.last().map(|last| last.text.as_str()) {
        Some("EOF  null") => Form::Tokens(Flavor::Java),
        Some(last) if last.ends_with(" 39 ''") => Form::Tokens(Flavor::C),
        Some(last) if !has_statements && last.starts_with('(') => Form::Tree,
        Some(_) if !has_statements => Form::Value,
        None if !has_statements && expectations.runtime_error.is_some() => Form::Value,
        _ => Form::Program,
    }
}

/// The chapter that a comment such as `// chapter: 11 25` gives for this half of the book.
fn first_chapter(case: &Case, chapter: Chapter) -> Option<u8> {
    let words = case.source.lines().find_map(|line| line.trim().strip_prefix("// chapter:"))?;
    words.split([' ', ',']).find_map(|word| match (Chapter::parse(word).ok()?, chapter) {
        (Chapter::Jlox(first), Chapter::Jlox(_)) | (Chapter::Clox(first), Chapter::Clox(_)) => {
            Some(first)
        }
        _ => None,
    })
}
