//! Runs a case through the `coho` command, in a folder of its own, and compares.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Output};

use crate::case::{Case, ExpectedError};

pub const PLAIN: &[&str] = &[];
pub const GC_STRESS: &[&str] = &["--gc-stress"];
pub const STRICT: &[&str] = &["--strict"];

/// What tests import, copied beside each program.
const MODULES: &str = "tests/lox/modules/lib";

/// Runs each case with each set of options, and reports all the failures together.
pub fn check(cases: &[Case], modes: &[&[&str]]) {
    assert!(!cases.is_empty(), "there is nothing to run");
    let first_failure = |case: &Case| {
        modes.iter().find_map(|options| {
            let problem = compare(case, &run(case, options)).err()?;
            Some(format!("{} {}\n{problem}\n", case.title, options.join(" ")))
        })
    };
    let failures: Vec<String> = cases.iter().filter_map(first_failure).collect();
    assert!(failures.is_empty(), "{} failed:\n\n{}", failures.len(), failures.join("\n"));
}

pub fn run(case: &Case, options: &[&str]) -> Output {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let folder = folder.path();
    if case.source.contains("\"lib/") {
        copy_folder(Path::new(MODULES), &folder.join("lib"));
    }
    fs::write(folder.join(&case.file_name), &case.source).expect("the folder is writable");
    fs::write(folder.join("input"), &case.input).expect("the folder is writable");
    let no_hang = vec!["--timeout=120".to_owned()];
    let binary = std::env::var_os("COHO_BINARY").unwrap_or(env!("CARGO_BIN_EXE_coho").into());
    Command::new(fs::canonicalize(binary).expect("the command exists"))
        .current_dir(folder)
        .env("COHO_TEST_GREETING", "hello")
        .arg("--error-format=short")
        .args(options)
        .args(if case.options.is_empty() { &no_hang } else { &case.options })
        .arg(&case.file_name)
        .args(&case.arguments)
        .stdin(File::open(folder.join("input")).expect("it has just been written"))
        .output()
        .expect("the command starts")
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).expect("the folder is writable");
    for entry in fs::read_dir(from).expect("a folder").flatten() {
        match entry.path() {
            path if path.is_dir() => copy_folder(&path, &to.join(entry.file_name())),
            path => _ = fs::copy(path, to.join(entry.file_name())).expect("a readable file"),
        }
    }
}

fn compare(case: &Case, run: &Output) -> Result<(), String> {
    let (stdout, stderr) =
        (String::from_utf8_lossy(&run.stdout), String::from_utf8_lossy(&run.stderr));
    let (reports, other): (Vec<&str>, Vec<&str>) =
        stderr.lines().partition(|line| line.contains("error["));
    let printed: Vec<&str> = stdout.lines().collect();

    let differs =
        |&index: &usize| case.output.get(index).map(|s| &**s) != printed.get(index).copied();
    let problem = if let Some(index) = (0..case.output.len().max(printed.len())).find(differs) {
        let (expected, found) = (case.output.get(index), printed.get(index));
        format!("line {} of the output should be {expected:?} but is {found:?}", index + 1)
    } else if reports.len() != case.errors.len() {
        format!("there should be {} errors", case.errors.len())
    } else if let Some((error, _)) = case.errors.iter().zip(reports).find(|(e, r)| !describes(e, r))
    {
        let message = error.message.as_deref().unwrap_or_default();
        format!("there should be {}: error[{}]: {message}", error.place, error.code)
    } else if other != case.stderr {
        format!("standard error should have {:?}", case.stderr)
    } else if run.status.code() != Some(case.exit_code()) {
        format!("it should exit with {}", case.exit_code())
    } else {
        return Ok(());
    };
    Err(format!("  {problem}\n  {}; standard error: {}", run.status, stderr.trim_end()))
}

/// Whether `report`, a line such as `a.lox:1:7: error[E0301]: ...`, is the expected error.
fn describes(error: &ExpectedError, report: &str) -> bool {
    let Some((place, rest)) = report.split_once(": error[") else { return false };
    let Some((code, message)) = rest.split_once("]: ") else { return false };
    place.rsplit_once(':').is_some_and(|(line, _column)| line == error.place)
        && code.starts_with(error.code.trim_end_matches('x'))
        && error.message.as_ref().is_none_or(|expected| expected == message)
}
