//! The language's tests: programs with their expectations in comments (see `case.rs`), filed by
//! feature. Each runs through the `coho` command, and again with a collection at every allocation.
//! `COHO_BINARY` names another build of the command to test.

#![cfg(feature = "cli")]

mod case;
mod documents;
mod run;
mod sizes;

use std::fs;

use case::Case;
use run::{GC_STRESS, PLAIN, STRICT, check};

/// Makes a test of each folder.
macro_rules! features {
    ($($modes:expr => $($folder:ident)*;)*) => {
        $($(#[test]
        fn $folder() {
            check(&cases_in(concat!("tests/lox/", stringify!($folder))), &$modes);
        })*)*

        const FOLDERS: &[&str] = &[$($(stringify!($folder),)*)*];
    };
}

features! {
    // Book Lox, which means the same with `--strict`.
    [PLAIN, GC_STRESS, STRICT] =>
        values expressions variables control_flow functions closures classes inheritance
        call_sites folding globals collector;
    [PLAIN, GC_STRESS] =>
        literals operators declared_operators strings lists maps loops function_expressions
        exceptions modules keywords library callbacks patterns matching parameters generators members
        overloading optimiser;
    [STRICT] => strict;
}

#[test]
fn every_folder_is_run() {
    for entry in fs::read_dir("tests/lox").expect("a folder").flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_known = name == "examples" || FOLDERS.contains(&name.as_str());
        assert!(is_known || !entry.path().is_dir(), "{name} is not listed");
    }
}

/// What `--strict` refuses has to be an addition, rather than a mistake in the test.
#[test]
fn what_strict_refuses_runs_without_it() {
    for case in cases_in("tests/lox/strict") {
        let run = run::run(&case, PLAIN);
        assert!(run.status.success(), "{}: {}", case.title, String::from_utf8_lossy(&run.stderr));
    }
}

fn lox_files(folder: &str) -> Vec<String> {
    let paths = fs::read_dir(folder).expect("a folder").flatten();
    let paths = paths.map(|entry| format!("{folder}/{}", entry.file_name().display()));
    let mut paths: Vec<String> = paths.filter(|path| path.ends_with(".lox")).collect();
    paths.sort();
    paths
}

fn read(path: &str) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn cases_in(folder: &str) -> Vec<Case> {
    lox_files(folder).iter().flat_map(|path| Case::all_in(path, &read(path))).collect()
}
