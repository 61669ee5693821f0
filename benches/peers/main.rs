//! Times Coho against other interpreters, checking the output of every run.

mod big_file;
mod generated;
mod interpreter;
mod json;
mod measure;
mod options;
mod process;
mod program;
mod report;
mod summary;
mod table;

use std::process::ExitCode;

use clap::Parser;

use crate::generated::CASES;
use crate::interpreter::Interpreter;
use crate::options::Options;
use crate::program::Program;
use crate::summary::Summary;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<()> {
    let interpreters = Interpreter::line_up(options)?;

    let mut rows = Vec::new();
    for program in Program::discover()? {
        if options.selects(&program.name) {
            eprintln!("running {}", program.name);
            rows.push(measure::best_of(options.runs, &program, &interpreters)?);
        }
    }
    let summary = Summary::of(&rows, &interpreters);
    if !rows.is_empty() {
        report::print_programs(&rows, &interpreters, &summary);
    }

    let mut comparisons = Vec::new();
    for case in CASES.iter().filter(|case| options.selects(case.name)) {
        let comparison = case.run(&interpreters, options.runs)?;
        report::print_comparison(&comparison);
        comparisons.push(comparison);
    }

    // Not a failure: cargo hands the same filters to every bench in the package.
    if rows.is_empty() && comparisons.is_empty() {
        eprintln!("no benchmark matches {}", options.filters.join(" or "));
    }
    match &options.json {
        Some(path) => json::write(path, options.runs, &rows, &summary, &comparisons),
        None => Ok(()),
    }
}
