//! What the comments of a program expect of it, in the format of the book's test suite.

use std::sync::LazyLock;

use clap::ValueEnum;
use regex::Regex;

use super::diff::diff;
use crate::console::exit::Exit;

/// One of the book's two interpreters, which recover from a syntax error in different ways.
#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
pub enum Flavor {
    /// clox
    C,
    /// jlox
    Java,
}

static COMMENT: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = concat!(
        r"// (?:expect: ?(?<output>.*)",
        r"|expect runtime error: (?<runtime>.+)",
        r"|(?:\[(?:(?<flavor>c|java) )?line (?<line>[0-9]+)\] )?(?<error>Error(?::| at ['e]).*))",
    );
    Regex::new(pattern).expect("the pattern is valid")
});

/// A line of a stack trace, or the start of a compile error, which may name its file too.
static PLACE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\[[^\]]*line ([0-9]+)\]").expect("the pattern is valid"));

#[derive(Default)]
pub struct Expectations {
    output: Vec<String>,
    /// Each as the book prints it, with the only interpreter that does.
    compile_errors: Vec<(String, Option<Flavor>)>,
    /// Its message and its line.
    runtime_error: Option<(String, usize)>,
}

impl Expectations {
    /// Nothing, if the text is not such a test.
    pub(super) fn of(text: &str) -> Option<Expectations> {
        let mut found: Option<Expectations> = None;
        for (line, number) in text.lines().zip(1..) {
            if line.trim() == "// nontest" {
                return None;
            }
            let Some(comment) = COMMENT.captures(line) else { continue };
            let part = |name| comment.name(name).map(|it| it.as_str());
            let found = found.get_or_insert_default();
            found.output.extend(part("output").map(String::from));
            if let Some(message) = part("runtime") {
                found.runtime_error = Some((message.to_owned(), number));
            }
            if let Some(error) = part("error") {
                let number = part("line").map_or(number.to_string(), String::from);
                let flavor = part("flavor").and_then(|name| Flavor::from_str(name, false).ok());
                found.compile_errors.push((format!("[line {number}] {error}"), flavor));
            }
        }
        found
    }

    /// How a run differs from what is expected: nothing, if it does not. With no `flavor`, an error
    /// that only one of the book's interpreters reports may be reported or not.
    pub(super) fn differences(
        &self,
        [output, errors]: [&str; 2],
        status: Option<i32>,
        flavor: Option<Flavor>,
        is_colored: bool,
    ) -> String {
        let mut text = String::new();
        let mut compare = |what: &str, expected: &[&str], actual: &[&str]| {
            if expected != actual {
                text += &format!("{what} (- expected, + actual):\n");
                text += &diff(expected, actual, is_colored);
            }
        };
        compare("Output", &borrowed(&self.output), &output.lines().collect::<Vec<_>>());

        let reported = self.reported(errors);
        let is_expected = |(error, only): &&(String, Option<Flavor>)| match (only, flavor) {
            (None, _) => true,
            (Some(only), Some(flavor)) => *only == flavor,
            (Some(_), None) => reported.contains(error),
        };
        let mut expected: Vec<_> =
            self.compile_errors.iter().filter(is_expected).map(|it| it.0.clone()).collect();
        let must_not_compile =
            !expected.is_empty() || (flavor.is_none() && !self.compile_errors.is_empty());
        let Exit(expected_status) = match &self.runtime_error {
            _ if must_not_compile => Exit::COMPILE_ERROR,
            Some((message, line)) => {
                expected = vec![message.clone(), format!("[line {line}]")];
                Exit::RUNTIME_ERROR
            }
            None => Exit::SUCCESS,
        };
        // Compile errors may come in any order.
        if !(must_not_compile && as_set(&expected) == as_set(&reported)) {
            compare("Errors", &borrowed(&expected), &borrowed(&reported));
        }
        if let Some(status) = status.filter(|&status| status != i32::from(expected_status)) {
            text += &format!("The exit code is {status}, and should be {expected_status}.\n");
        }
        text
    }

    /// The lines of standard error that count. Of a stack trace, that is only its first line number.
    fn reported(&self, errors: &str) -> Vec<String> {
        let mut lines = errors.lines().filter(|line| !line.is_empty());
        if self.runtime_error.is_none() {
            return lines.map(|line| PLACE.replace(line, "[line $1]").into_owned()).collect();
        }
        let message = lines.next().map(String::from);
        let place = lines.find_map(|line| Some(format!("[line {}]", &PLACE.captures(line)?[1])));
        message.into_iter().chain(place).collect()
    }
}

fn borrowed(lines: &[String]) -> Vec<&str> {
    lines.iter().map(String::as_str).collect()
}

fn as_set(lines: &[String]) -> std::collections::BTreeSet<&String> {
    lines.iter().collect()
}
