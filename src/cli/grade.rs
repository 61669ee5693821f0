//! `coho grade`.

use std::collections::HashSet;
use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::console::exit::{Exit, Outcome};
use crate::console::options::Options;
use crate::console::report::fail;
use crate::diagnostic::Diagnostic;
use crate::grade::{self, Chapter, Grader, Trial};
use crate::testing::{Interpreter, Runner, run_all};

#[derive(Args)]
pub struct Grade {
    /// The last chapter that you have finished: 4 to 13 for the tree-walker, 16 to 30 for the VM
    /// [default: the end of either]
    #[arg(long, value_name = "N", value_parser = Chapter::parse)]
    chapter: Option<Chapter>,
    /// Also run the tests in this folder, such as the book's; may be repeated
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    suite: Vec<PathBuf>,
    /// Also run this many generated programs, and compare with Coho
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    random: u32,
    /// The seed of the first generated program
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u32,
    /// Compare only the output and the exit code, and not the wording of errors
    #[arg(long)]
    lenient: bool,
    /// Run only the tests whose topic or name contains TEXT; may be repeated
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Leave out the tests whose topic or name contains TEXT; may be repeated
    #[arg(long, value_name = "TEXT")]
    skip: Vec<String>,
    /// How many failures are shown in full
    #[arg(long, value_name = "N", default_value_t = 3)]
    show: usize,
    /// Write the program of each failed test into this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    save: Option<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    junit: Option<PathBuf>,
    /// How many tests run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Your interpreter, with any arguments of its own; it gets each test's path after them
    #[arg(value_name = "COMMAND", required = true, trailing_var_arg = true, value_hint = ValueHint::CommandWithArguments)]
    command: Vec<String>,
}

pub fn grade(arguments: &Grade, options: &Options) -> Outcome {
    let stop = |error: Diagnostic| fail(&error, Exit::INPUT_OUTPUT, options);
    let chapter = arguments.chapter.unwrap_or_default();
    let mut trials = arguments.trials(chapter).map_err(stop)?;
    let found = trials.len();
    trials.retain(|trial| arguments.selects(trial));
    if trials.is_empty() {
        let error = Diagnostic::error("There are no tests to run.");
        return Err(fail(
            &error.with_help("'--filter' or '--skip' left them all out"),
            Exit::FAILURE,
            options,
        ));
    }
    let interpreter = Interpreter(arguments.command.clone());
    let runner = Runner::new(options, Some(&interpreter), chapter.flavor());
    let is_colored = runner.is_colored;
    let grader = Grader::new(runner, chapter, arguments.lenient).map_err(stop)?;
    let mut tally = run_all(&trials, arguments.jobs, |trial| grader.run(trial)).map_err(stop)?;

    // One bug often fails many tests of a topic, so each topic's first failure is shown first.
    let (mut shown, mut topics) = (Vec::from_iter(0..tally.failures.len()), HashSet::new());
    shown.sort_by_cached_key(|&at| !topics.insert(trials[tally.failures[at].0].topic_and_name().0));
    shown.truncate(arguments.show);
    shown.sort_unstable();
    for &at in &shown {
        let (index, failure) = &mut tally.failures[at];
        grader.shrink(&trials[*index], failure);
    }
    let summary = grade::summary(&trials, &tally, &shown, is_colored);
    let verdict = tally.conclude(&summary, found - trials.len(), is_colored);

    if let Some(file) = &arguments.junit {
        fs::write(file, grade::junit(&trials, &tally)).map_err(|error| {
            stop(Diagnostic::file_error("write", &file.display().to_string(), &error))
        })?;
    }
    if let Some(folder) = &arguments.save {
        for (index, failure) in &tally.failures {
            failure.save(&trials[*index], *index, folder).map_err(stop)?;
        }
    }
    verdict
}

impl Grade {
    fn trials(&self, chapter: Chapter) -> Result<Vec<Trial>, Diagnostic> {
        let mut cases = grade::own_cases(chapter);
        for folder in &self.suite {
            cases.extend(grade::cases_in(folder, chapter)?);
        }
        let seeds = (u64::from(self.seed)..).take(self.random as usize);
        Ok(cases
            .into_iter()
            .map(Box::new)
            .map(Trial::Fixed)
            .chain(seeds.map(Trial::Random))
            .collect())
    }

    fn selects(&self, trial: &Trial) -> bool {
        let (topic, name) = trial.topic_and_name();
        let title = format!("{topic}: {name}").to_lowercase();
        let is_among = |texts: &[String]| texts.iter().any(|it| title.contains(&it.to_lowercase()));
        (self.filter.is_empty() || is_among(&self.filter)) && !is_among(&self.skip)
    }
}
