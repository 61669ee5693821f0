//! How a run differs from what its program expects.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;

use super::diff::{diff, shown};
use super::expectations::{Expectations, Expected, Flavor};
use crate::console::exit::Exit;

/// A line of a stack trace, or the start of a compile error, which may name its file too.
static PLACE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\[[^\]]*line ([0-9]+)\]").expect("the pattern is valid"));

/// What an interpreter did with a program.
pub struct Ran {
    pub output: String,
    pub errors: String,
    /// The exit code, or a line that says why there is none.
    pub status: Result<i32, String>,
}

pub struct Comparison<'a> {
    ran: &'a Ran,
    output: &'a [Expected],
    /// The errors that are expected and those that were reported, if the two differ.
    errors: Option<(Vec<Expected>, Vec<String>)>,
    status: i32,
    /// The line of the first error that is expected.
    error_line: Option<usize>,
}

/// The first place where a run goes wrong.
pub struct Mismatch {
    pub line: Option<usize>,
    pub expected: String,
    pub got: String,
}

impl<'a> Comparison<'a> {
    /// With no `flavor`, an error that only one of the book's interpreters reports may be reported
    /// or not.
    pub fn new(wanted: &'a Expectations, ran: &'a Ran, flavor: Option<Flavor>) -> Comparison<'a> {
        let reported = reported(&ran.errors, wanted.runtime_error.is_some());
        let is_expected = |(error, only): &&(Expected, Option<Flavor>)| match (only, flavor) {
            (None, _) => true,
            (Some(only), Some(flavor)) => *only == flavor,
            (Some(_), None) => reported.contains(&error.text),
        };
        let mut expected: Vec<_> =
            wanted.compile_errors.iter().filter(is_expected).map(|it| it.0.clone()).collect();
        let must_not_compile =
            !expected.is_empty() || (flavor.is_none() && !wanted.compile_errors.is_empty());
        let Exit(status) = match &wanted.runtime_error {
            _ if must_not_compile => Exit::COMPILE_ERROR,
            Some((message, line)) => {
                let texts = [message.clone(), format!("[line {line}]")];
                expected = texts.map(|text| Expected { text, line: Some(*line) }).into();
                Exit::RUNTIME_ERROR
            }
            None => Exit::SUCCESS,
        };
        let texts = expected.iter().map(|it| &it.text);
        // Compile errors may come in any order.
        let are_same = match must_not_compile {
            true => BTreeSet::from_iter(texts) == BTreeSet::from_iter(&reported),
            false => texts.eq(&reported),
        };
        let error_line = expected.first().and_then(|error| error.line);
        let errors = (!are_same).then_some((expected, reported));
        Comparison { ran, output: &wanted.output, errors, status: status.into(), error_line }
    }

    /// Leaves only the output and the exit code to compare.
    pub fn ignoring_messages(self) -> Comparison<'a> {
        Comparison { errors: None, ..self }
    }

    pub fn first_mismatch(&self) -> Option<Mismatch> {
        let printed: Vec<_> = self.ran.output.lines().collect();
        let same = self.output.iter().zip(&printed).take_while(|(a, b)| a.text == **b).count();
        let mismatch = |line, expected, got| Some(Mismatch { line, expected, got });
        let printed = printed.get(same).map(|&line| match line {
            "" => "an empty line".to_owned(),
            line => shown(line),
        });
        if let Some(Expected { text, line }) = self.output.get(same) {
            return mismatch(*line, shown(text), printed.unwrap_or_else(|| self.ending()));
        }
        let (expected, line) = match (&self.errors, self.error_line) {
            (Some((expected, reported)), _) if !expected.is_empty() => {
                let missing = expected.iter().find(|it| !reported.contains(&it.text));
                let texts: Vec<_> = expected.iter().map(|it| shown(&it.text)).collect();
                (texts.join("\n"), missing.map_or(self.error_line, |it| it.line))
            }
            (_, None) if printed.is_some() => ("no more output".to_owned(), None),
            (Some(_), None) if self.ran.status == Ok(self.status) => {
                ("nothing on standard error".to_owned(), None)
            }
            (_, None) => (format!("exit code {}", self.status), None),
            (_, line) => (format!("an error, and exit code {}", self.status), line),
        };
        match printed {
            None if self.errors.is_none() && self.ran.status == Ok(self.status) => None,
            printed => mismatch(line, expected, printed.unwrap_or_else(|| self.ending())),
        }
    }

    /// How the run ended, with the start of what it wrote to standard error.
    fn ending(&self) -> String {
        let errors = self.ran.errors.lines().filter(|line| !line.is_empty()).take(4);
        let errors: String = errors.map(|line| shown(line) + "\n").collect();
        match &self.ran.status {
            Ok(code) if errors.is_empty() => format!("the end of the run, with exit code {code}"),
            Ok(code) => format!("{errors}(on standard error, with exit code {code})"),
            Err(cause) => errors + cause.trim_end(),
        }
    }

    /// Every difference, after the line of `source` where they start. It is empty if there is none.
    pub(super) fn report(&self, source: &str, is_colored: bool) -> String {
        let mut text = self.ran.status.clone().err().unwrap_or_default();
        if let Some(number) = self.first_mismatch().and_then(|it| it.line)
            && let Some(line) = source.lines().nth(number.wrapping_sub(1))
        {
            text += &format!("{number:>4} | {}\n", shown(line.trim()));
        }
        let mut compare = |what: &str, expected: &[Expected], actual: Vec<&str>| {
            let expected: Vec<_> = expected.iter().map(|it| it.text.as_str()).collect();
            if expected != actual {
                text += &format!("{what} (- expected, + actual):\n");
                text += &diff(&expected, &actual, is_colored);
            }
        };
        compare("Output", self.output, self.ran.output.lines().collect());
        if let Some((expected, reported)) = &self.errors {
            compare("Errors", expected, reported.iter().map(String::as_str).collect());
        }
        if let Ok(status) = self.ran.status
            && status != self.status
        {
            text += &format!("The exit code is {status}, and should be {}.\n", self.status);
        }
        text
    }
}

/// The lines of standard error that count. Of a stack trace, that is only its first line number.
fn reported(errors: &str, is_from_run: bool) -> Vec<String> {
    let mut lines = errors.lines().filter(|line| !line.is_empty());
    if !is_from_run {
        return lines.map(|line| PLACE.replace(line, "[line $1]").into_owned()).collect();
    }
    let message = lines.next().map(String::from);
    let place = lines.find_map(|line| Some(format!("[line {}]", &PLACE.captures(line)?[1])));
    message.into_iter().chain(place).collect()
}
