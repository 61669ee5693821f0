//! `coho test`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use crate::console::exit::{Exit, Outcome};
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::report::fail;
use crate::diagnostic::{Diagnostic, counted, printable};
use crate::testing::{self, Flavor, Interpreter, RED, Runner, paint, run_all};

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
    /// Require the errors marked '[c line N]' or '[java line N]', and refuse the others; 'java' leaves out the tests that only clox can pass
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
    let runner = Runner::new(options, arguments.with.as_ref(), arguments.flavor);
    let tally = run_all(&tests, arguments.jobs, |test| runner.run(test))
        .map_err(|error| fail(&error, Exit::INPUT_OUTPUT, options))?;
    let mark = paint(RED, "FAIL", runner.is_colored);
    let reports = (tally.failures.iter())
        .map(|(index, report)| format!("{mark} {}\n{report}\n", printable(&tests[*index].name)));
    tally.conclude(&reports.collect::<String>(), found - tests.len(), runner.is_colored)
}

impl Test {
    fn selects(&self, test: &testing::Test) -> bool {
        let is_among = |texts: &[String]| texts.iter().any(|text| test.name.contains(text));
        (self.filter.is_empty() || is_among(&self.filter) || test.is_broken())
            && !is_among(&self.skip)
            && !(self.flavor == Some(Flavor::Java) && test.is_for_clox_only())
    }
}

fn nothing_to_run(arguments: &Test, found: usize) -> Diagnostic {
    let help = match (found, &arguments.with) {
        (0, Some(_)) => "'--with' runs the .lox files that have '// expect: ' comments".to_owned(),
        (0, None) => "a test is a top-level 'fun test…()' in a file named *_test.lox, or a .lox \
                      file with '// expect: ' comments"
            .to_owned(),
        _ => format!("'--filter', '--skip' or '--flavor' left out {}", counted(found, "test")),
    };
    Diagnostic::error("There are no tests to run.").with_help(help)
}
