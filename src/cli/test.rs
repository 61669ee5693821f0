//! `coho test`.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use clap::Args;

use crate::console::exit::{Exit, Outcome};
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::output::{print, print_error};
use crate::console::report::fail;
use crate::diagnostic::{Diagnostic, counted, printable};
use crate::testing::{self, Flavor, GREEN, Interpreter, RED, Runner, Verdict, in_parallel, paint};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// What a shell gives for a command that Ctrl-C has ended.
const INTERRUPTED: Exit = Exit(130);

static STOP: AtomicBool = AtomicBool::new(false);

#[derive(Args)]
pub struct Test {
    /// Files, folders to look for tests in, or single tests as FILE::FUNCTION
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose name (FILE or FILE::FUNCTION) contains TEXT; may be repeated
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Leave out the tests whose name contains TEXT; may be repeated
    #[arg(long, value_name = "TEXT")]
    skip: Vec<String>,
    /// Run the files that have '// expect' comments with another interpreter, such as './clox'
    #[arg(long, value_name = "COMMAND", value_parser = Interpreter::parse)]
    with: Option<Interpreter>,
    /// Require the errors marked '[c line N]' or '[java line N]', and refuse the others
    #[arg(long, value_enum)]
    flavor: Option<Flavor>,
    /// How many tests run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub fn test(arguments: &Test, options: &Options) -> Outcome {
    let compile = arguments.with.is_none().then(|| Input::Stdin.check_options(options));
    let mut tests = testing::tests_in(&arguments.paths, compile);
    let found = tests.len();
    tests.retain(|test| arguments.selects(test));
    if tests.is_empty() {
        return Err(fail(&nothing_to_run(arguments, found), Exit::FAILURE, options));
    }
    let runner = Runner {
        options,
        interpreter: arguments.with.as_ref(),
        flavor: arguments.flavor,
        timeout: options.timeout.unwrap_or(DEFAULT_TIMEOUT),
        is_colored: options.color.is_used_on(&io::stdout()),
        stop: &STOP,
    };
    let jobs = arguments.jobs.or(thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
    let tally = run_all(&tests, &runner, jobs)
        .map_err(|error| fail(&error, Exit::INPUT_OUTPUT, options))?;
    let verdict = match tally.failures.is_empty() {
        _ if STOP.load(Ordering::Relaxed) => INTERRUPTED,
        true => Exit::SUCCESS,
        false => Exit::FAILURE,
    };
    // A reader that has left must not turn a failure into a success.
    let unwritten = print(&tally.report(&tests, found, runner.is_colored)).err();
    Err(unwritten.map_or(verdict, |exit| exit.max(verdict)))
}

impl Test {
    fn selects(&self, test: &testing::Test) -> bool {
        let is_among = |texts: &[String]| texts.iter().any(|text| test.name.contains(text));
        (self.filter.is_empty() || is_among(&self.filter) || test.is_broken())
            && !is_among(&self.skip)
    }
}

fn nothing_to_run(arguments: &Test, found: usize) -> Diagnostic {
    let help = match (found, &arguments.with) {
        (0, Some(_)) => "'--with' runs the .lox files that have '// expect: ' comments".to_owned(),
        (0, None) => "a test is a top-level 'fun test…()' in a file named *_test.lox, or a .lox \
                      file with '// expect: ' comments"
            .to_owned(),
        _ => format!("'--filter' or '--skip' left out {}", counted(found, "test")),
    };
    Diagnostic::error("There are no tests to run.").with_help(help)
}

#[derive(Default)]
struct Tally {
    passed: usize,
    /// The index of each, and its report.
    failures: Vec<(usize, String)>,
}

fn run_all(
    tests: &[testing::Test],
    runner: &Runner,
    jobs: NonZeroUsize,
) -> Result<Tally, Diagnostic> {
    // The tests are out of the terminal's reach, in process groups of their own.
    _ = ctrlc::set_handler(|| STOP.store(true, Ordering::Relaxed));
    let shows_progress = io::stderr().is_terminal();
    let show = |line: &str| shows_progress.then(|| print_error(line));
    let (mut tally, mut fatal) = (Tally::default(), None);
    let mut progress = tally.progress(tests.len());
    show(&progress);
    let take = |index, verdict| {
        match verdict {
            Ok(Verdict::Passed) => tally.passed += 1,
            Ok(Verdict::Failed(report)) => tally.failures.push((index, report)),
            Ok(Verdict::NotRun) => return,
            Err(error) => {
                STOP.store(true, Ordering::Relaxed);
                fatal = Some(error);
            }
        }
        progress = tally.progress(tests.len());
        show(&progress);
    };
    in_parallel(tests, jobs, |test| runner.run(test), take);
    show(&format!("\r{}\r", " ".repeat(progress.len() + "^C".len())));
    tally.failures.sort();
    fatal.map_or(Ok(tally), Err)
}

impl Tally {
    fn progress(&self, total: usize) -> String {
        let failed = self.failures.len();
        format!("\rTesting: {} of {total} done, {failed} failed", self.passed + failed)
    }

    fn report(&self, tests: &[testing::Test], found: usize, is_colored: bool) -> String {
        let mut text = String::new();
        for (index, report) in &self.failures {
            let name = printable(&tests[*index].name);
            text += &format!("{} {name}\n{report}\n", paint(RED, "FAIL", is_colored));
        }
        let (passed, failed) = (self.passed, self.failures.len());
        let mut summary = format!("{passed} passed, {failed} failed");
        for (count, what) in
            [(found - tests.len(), "left out"), (tests.len() - passed - failed, "not run")]
        {
            if count > 0 {
                summary += &format!(", {count} {what}");
            }
        }
        text + &paint(if passed == tests.len() { GREEN } else { RED }, &summary, is_colored) + "\n"
    }
}
