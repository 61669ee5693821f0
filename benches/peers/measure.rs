//! Repeats a program under several interpreters, checks each run and keeps one figure for each.

use std::num::NonZeroUsize;

use crate::Result;
use crate::interpreter::{Interpreter, Kind};
use crate::process::{self, Launch, Usage};
use crate::program::Program;

/// What one program used under each interpreter that can run it.
pub struct Row {
    pub name: String,
    pub usages: Vec<(Kind, Usage)>,
}

impl Row {
    pub fn usage(&self, wanted: Kind) -> Option<Usage> {
        self.usages.iter().find(|(kind, _)| *kind == wanted).map(|(_, usage)| *usage)
    }

    /// The peer's time over Coho's, so that above 1 Coho is faster.
    pub fn speedup_over(&self, peer: Kind) -> Option<f64> {
        Some(self.usage(peer)?.seconds / self.usage(Kind::Coho)?.seconds)
    }
}

/// The best time and the highest peak memory of `runs` runs.
pub fn best_of(runs: NonZeroUsize, program: &Program, interpreters: &[Interpreter]) -> Result<Row> {
    let best = |samples: Vec<Usage>| Usage {
        seconds: samples.iter().map(|usage| usage.seconds).fold(f64::INFINITY, f64::min),
        peak_bytes: samples.iter().map(|usage| usage.peak_bytes).fold(0, u64::max),
    };
    alternate(runs, program, interpreters, Launch::Fork, best)
}

/// The run with the median time, for programs so short that the cost of launching them shows.
/// Its peak memory is not to be trusted.
pub fn median_of(
    runs: NonZeroUsize,
    program: &Program,
    interpreters: &[Interpreter],
) -> Result<Row> {
    let median = |mut samples: Vec<Usage>| {
        samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        samples[samples.len() / 2]
    };
    alternate(runs, program, interpreters, Launch::Spawn, median)
}

/// Interpreters take turns, so that a slow spell of the machine falls on all of them.
fn alternate(
    runs: NonZeroUsize,
    program: &Program,
    interpreters: &[Interpreter],
    launch: Launch,
    summarise: impl Fn(Vec<Usage>) -> Usage,
) -> Result<Row> {
    let mut series: Vec<_> = interpreters
        .iter()
        .filter(|interpreter| interpreter.can_run(program))
        .map(|interpreter| (interpreter, Vec::new()))
        .collect();
    for _ in 0..runs.get() {
        for (interpreter, samples) in &mut series {
            let usage = checked_run(interpreter, program, launch).map_err(|error| {
                format!("{} under {}: {error}", program.name, interpreter.kind.label())
            })?;
            samples.push(usage);
        }
    }
    let usages = series
        .into_iter()
        .map(|(interpreter, samples)| (interpreter.kind, summarise(samples)))
        .collect();
    Ok(Row { name: program.name.clone(), usages })
}

fn checked_run(interpreter: &Interpreter, program: &Program, launch: Launch) -> Result<Usage> {
    let finished = process::run(interpreter.command(program), launch)?;
    if !finished.status.success() {
        return Err(format!("ended with {}", finished.status).into());
    }
    match first_difference(&program.expected_output, &String::from_utf8_lossy(&finished.output)) {
        Some(difference) => Err(difference.into()),
        None => Ok(finished.usage),
    }
}

fn first_difference(expected: &str, actual: &str) -> Option<String> {
    let describe = |line: Option<&str>| match line {
        Some(line) => format!("{line:?}"),
        None => "the end of the output".to_owned(),
    };
    let mut expected_lines = expected.split_inclusive('\n');
    let mut actual_lines = actual.split_inclusive('\n');
    (1..)
        .map(|number| (number, expected_lines.next(), actual_lines.next()))
        .take_while(|(_, expected, actual)| expected.is_some() || actual.is_some())
        .find(|(_, expected, actual)| expected != actual)
        .map(|(number, expected, actual)| {
            let (expected, actual) = (describe(expected), describe(actual));
            format!("wrong output on line {number}: expected {expected}, got {actual}")
        })
}
