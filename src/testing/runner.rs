//! Running one test, and saying why it failed.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::Ordering;
use std::time::Duration;
use std::{env, io};

use clap::ValueEnum;

use super::batch::STOP;
use super::child::{self, Ending, Finished, MOST_MEBIBYTES};
use super::comparison::{Comparison, Ran};
use super::diff::shown;
use super::discover::{Kind, Test};
use super::expectations::Flavor;
use crate::console::engine::too_long;
use crate::console::options::Options;
use crate::console::report::format;
use crate::diagnostic::{Diagnostic, Format, counted, io_cause};

/// How long Coho gets past the timeout, to say where the test was.
const GRACE: Duration = Duration::from_secs(1);

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// Of what a failed test function printed, the last lines are shown.
const MOST_OUTPUT_LINES: usize = 40;
const MOST_ERRORS: usize = 20;

/// A program and its first arguments. No shell is involved, so a file's name is only ever a name.
#[derive(Clone)]
pub struct Interpreter(pub Vec<String>);

impl Interpreter {
    pub fn parse(command: &str) -> Result<Interpreter, &'static str> {
        let words = shlex::split(command).ok_or("a quote in it is not closed")?;
        if words.is_empty() {
            Err("give a program, such as ./clox")
        } else {
            Ok(Interpreter(words))
        }
    }
}

pub struct Runner<'a> {
    pub options: &'a Options,
    /// What runs the programs, if Coho does not.
    pub interpreter: Option<&'a Interpreter>,
    pub flavor: Option<Flavor>,
    timeout: Duration,
    pub is_colored: bool,
}

impl<'a> Runner<'a> {
    pub fn new(
        options: &'a Options,
        interpreter: Option<&'a Interpreter>,
        flavor: Option<Flavor>,
    ) -> Runner<'a> {
        let timeout = options.timeout.unwrap_or(DEFAULT_TIMEOUT);
        let is_colored = options.color.is_used_on(&io::stdout());
        Runner { options, interpreter, flavor, timeout, is_colored }
    }

    /// Whether Ctrl-C has been pressed, after which no result counts.
    pub fn is_stopped() -> bool {
        STOP.load(Ordering::Relaxed)
    }

    /// The report, if the test fails. An error means that the interpreter does not start, so that
    /// no test can run.
    pub fn run(&self, test: &Test) -> Result<Option<String>, Diagnostic> {
        let report = match &test.kind {
            Kind::Broken(errors) => self.render(errors),
            Kind::Function(name) => {
                let command = self.coho(["test-function", name]);
                self.report_on_function(&self.finish(command, &test.path, GRACE)?)
            }
            Kind::Program(expectations, text) => {
                let ran = self.run_program(&test.path)?;
                Comparison::new(expectations, &ran, self.flavor).report(text, self.is_colored)
            }
        };
        Ok(Some(report).filter(|report| !report.is_empty()))
    }

    pub fn run_program(&self, file: &Path) -> Result<Ran, Diagnostic> {
        let (command, grace) = match self.interpreter {
            Some(Interpreter(words)) => (Ok(command(&words[0], &words[1..])), Duration::ZERO),
            None => (self.coho(["run", "--error-format=book"]), GRACE),
        };
        let Finished { ending, output, errors } = self.finish(command, file, grace)?;
        let status = match ending {
            Ending::Exited(status) if let Some(code) = status.code() => Ok(code),
            _ => Err(self.abnormal(&ending)),
        };
        Ok(Ran { output, errors, status })
    }

    /// This very program, with the options that bear on a run.
    fn coho<const N: usize>(&self, words: [&str; N]) -> io::Result<Command> {
        let Options { strict, sandbox, gc_stress, trace, max_memory, error_format, .. } =
            *self.options;
        let flags = [
            (strict, "--strict"),
            (sandbox, "--sandbox"),
            (gc_stress, "--gc-stress"),
            (trace, "--trace"),
            (self.options.no_optimize, "--no-optimize"),
        ];
        let mut command = command(env::current_exe()?, &[]);
        command.args(flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1));
        command.args(max_memory.map(|bytes| format!("--max-memory={bytes}")));
        command.args(
            error_format.to_possible_value().map(|it| format!("--error-format={}", it.get_name())),
        );
        command.arg(if self.is_colored { "--color=always" } else { "--color=never" });
        command.arg(format!("--timeout={}", self.timeout.as_secs_f64())).args(words);
        Ok(command)
    }

    fn finish(
        &self,
        command: io::Result<Command>,
        file: &Path,
        grace: Duration,
    ) -> Result<Finished, Diagnostic> {
        let finished = command.and_then(|mut command| {
            command.arg(as_operand(file));
            child::run(command, self.timeout.saturating_add(grace), &STOP)
        });
        finished.map_err(|error| {
            let program = self.interpreter.map_or("coho", |Interpreter(words)| &words[0]);
            let failure =
                Diagnostic::error(format!("Cannot run '{program}': {}.", io_cause(&error)));
            match !program.contains('/') && Path::new(program).is_file() {
                true => {
                    failure.with_help(format!("for the one in this folder, write './{program}'"))
                }
                false => failure,
            }
        })
    }

    fn report_on_function(&self, Finished { ending, output, errors }: &Finished) -> String {
        let ending = match ending {
            Ending::Exited(status) if status.success() => return String::new(),
            Ending::Exited(status) if errors.is_empty() => format!("It ended with {status}.\n"),
            ending => self.abnormal(ending),
        };
        let mut report = String::new();
        if !output.is_empty() {
            report += &format!(
                "Output:\n{}",
                last_lines(output, MOST_OUTPUT_LINES, |it| format!("  {}", shown(it)))
            );
        }
        // The report on the error is at the end, and takes some lines of its own.
        report + &last_lines(errors, 3 * MOST_OUTPUT_LINES, String::from) + &ending
    }

    /// What there is to say if the process did not end by itself.
    fn abnormal(&self, ending: &Ending) -> String {
        match ending {
            Ending::Exited(status) if status.code().is_some() => String::new(),
            Ending::Exited(status) => format!("It was ended by {status}.\n"),
            Ending::TimedOut => too_long(self.timeout) + "\n",
            Ending::TooMuchOutput => format!("It printed more than {MOST_MEBIBYTES} MiB.\n"),
        }
    }

    fn render(&self, errors: &[Diagnostic]) -> String {
        let format = match format(self.options) {
            Format::Rich | Format::Colored if self.is_colored => Format::Colored,
            Format::Colored => Format::Rich,
            format => format,
        };
        let shown = errors.iter().take(MOST_ERRORS).map(|error| error.render(format));
        let rest = errors.len().saturating_sub(MOST_ERRORS);
        shown
            .chain((rest > 0).then(|| format!("... and {}.\n", counted(rest, "more error"))))
            .collect()
    }
}

fn command(program: impl Into<OsString>, arguments: &[String]) -> Command {
    let mut command = Command::new(program.into());
    command.args(arguments);
    command
}

/// A path that no program takes for an option, or for `@FILE`.
fn as_operand(path: &Path) -> PathBuf {
    match path.as_os_str().as_encoded_bytes() {
        [b'-' | b'+' | b'@', ..] => Path::new(".").join(path),
        _ => path.to_owned(),
    }
}

fn last_lines<'t>(text: &'t str, most: usize, show: impl Fn(&'t str) -> String) -> String {
    let skipped = text.lines().count().saturating_sub(most);
    let note = (skipped > 0).then(|| format!("  ... {}", counted(skipped, "earlier line")));
    note.into_iter().chain(text.lines().skip(skipped).map(show)).map(|line| line + "\n").collect()
}
