//! The command line.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};

use crate::exit::{Exit, Outcome};
use crate::input::Input;

/// Runs Lox, the language of Crafting Interpreters, and a superset of it for real scripts.
#[derive(Parser)]
#[command(
    name = "coho",
    version,
    override_usage = "coho [OPTIONS] [FILE [ARGS]...]\n       coho [OPTIONS] <COMMAND>"
)]
pub struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    script: Script,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program (the default)
    Run(Script),
    /// Run code as it is typed (the default on a terminal, with no FILE)
    Repl,
    /// Report a program's errors and warnings without running it
    Check(Check),
    /// Print a program's tokens
    Tokens(Program),
    /// Print a program's syntax tree
    Ast(crate::ast::Arguments),
    /// Print a program's bytecode, with its source lines
    Bytecode(Program),
    /// Show how an expression binds: its powers, the parser's steps and the tree
    Pratt(crate::pratt::Arguments),
    /// Explain an error code, with a wrong and a right example
    Explain {
        /// Such as E0102; without one, all codes are listed
        code: Option<String>,
    },
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Changes nothing, but some editors insist on passing it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// Whether it looks at a program, and would fall back on standard input for it.
    fn names_no_program(&self) -> bool {
        match self {
            Command::Check(check) => check.code.is_none() && check.files.is_empty(),
            Command::Tokens(program)
            | Command::Bytecode(program)
            | Command::Ast(crate::ast::Arguments { program, .. }) => {
                program.code.is_none() && program.file.is_none()
            }
            _ => false,
        }
    }
}

#[derive(Args, Default)]
pub struct Script {
    /// Run CODE instead of a file; a last expression with no ';' is printed
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
    pub code: Option<String>,
    /// The program ('-' for standard input), and then its own arguments
    #[arg(value_name = "FILE", trailing_var_arg = true, value_hint = ValueHint::FilePath)]
    pub words: Vec<OsString>,
}

impl Script {
    pub fn input(&self) -> Input {
        Input::new(self.code.as_deref(), self.words.first().map(AsRef::as_ref))
    }

    /// What the script finds in `os.args`.
    pub fn arguments(&self) -> Vec<String> {
        let own = self.words.iter().skip(usize::from(self.code.is_none()));
        own.map(|word| word.to_string_lossy().into_owned()).collect()
    }

    /// Whether neither a file nor `-e` was given.
    pub fn is_empty(&self) -> bool {
        self.code.is_none() && self.words.is_empty()
    }
}

// One program to look at.
#[derive(Args)]
pub struct Program {
    /// Take CODE instead of a file
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true, conflicts_with = "file")]
    code: Option<String>,
    /// The program ('-' for standard input)
    file: Option<PathBuf>,
}

impl Program {
    pub fn input(&self) -> Input {
        Input::new(self.code.as_deref(), self.file.as_deref())
    }
}

#[derive(Args)]
pub struct Check {
    /// Check CODE instead of files
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true, conflicts_with = "files")]
    code: Option<String>,
    /// The programs ('-' for standard input)
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Make the edits that are sure; input that is not a file goes to standard output
    #[arg(long)]
    pub fix: bool,
    /// Fail if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
}

impl Check {
    pub fn inputs(&self) -> Vec<Input> {
        if self.files.is_empty() {
            return vec![Input::new(self.code.as_deref(), None)];
        }
        self.files.iter().map(|file| Input::new(None, Some(file))).collect()
    }
}

// These may stand before or after the subcommand.
#[derive(Args, Clone, Default)]
pub struct Options {
    /// Accept only the Lox of the book
    #[arg(long, global = true)]
    pub strict: bool,
    /// How errors are shown
    #[arg(long, global = true, value_enum, default_value_t, value_name = "FORMAT")]
    pub error_format: ErrorFormat,
    /// When to use colour; 'auto' means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_enum, default_value_t, value_name = "WHEN")]
    pub color: Color,
    /// Deny the program files, the environment, standard input, imports and exit()
    #[arg(long, global = true, help_heading = RUNNING)]
    pub sandbox: bool,
    /// Stop the program after this long
    #[arg(long, global = true, help_heading = RUNNING, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop the program if it holds more memory than this, such as 64M
    #[arg(long, global = true, help_heading = RUNNING, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<usize>,
    /// Show each instruction and its registers as it runs
    #[arg(long, global = true, help_heading = RUNNING)]
    pub trace: bool,
    /// Collect garbage at every allocation, to test the collector
    #[arg(long, global = true, help_heading = RUNNING)]
    pub gc_stress: bool,
}

const RUNNING: &str = "Options for running";

#[derive(ValueEnum, Clone, Copy, Default, PartialEq, Eq)]
pub enum ErrorFormat {
    #[default]
    Rich,
    Short,
    Book,
    Json,
}

#[derive(ValueEnum, Clone, Copy, Default, PartialEq, Eq)]
pub enum Color {
    #[default]
    Auto,
    Always,
    Never,
}

impl Color {
    pub fn is_used_on(self, stream: &impl IsTerminal) -> bool {
        let is_wanted = || {
            std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        };
        self == Color::Always || (self == Color::Auto && stream.is_terminal() && is_wanted())
    }
}

impl CommandLine {
    /// What the process was asked to do. No subcommand means `run`.
    pub fn read() -> Outcome<(Command, Options)> {
        // Setting clap up takes a third of a short run, and `coho FILE` has no need of it.
        let words: Vec<_> = std::env::args_os().skip(1).collect();
        if matches!(&words[..], [file] if file.to_str().is_some_and(|file| file.ends_with(".lox") && !file.starts_with('-')))
        {
            return Ok((Command::Run(Script { code: None, words }), Options::default()));
        }
        let CommandLine { command, script, options } = CommandLine::try_parse().map_err(show)?;
        match command {
            None => Ok((Command::Run(script), options)),
            Some(command)
                if command.names_no_program() && script.is_empty() && io::stdin().is_terminal() =>
            {
                Err(show(CommandLine::command().error(
                    ErrorKind::MissingRequiredArgument,
                    "give a FILE, '-e CODE', or '-' to type the program",
                )))
            }
            Some(command) if script.is_empty() => Ok((command, options)),
            Some(_) => Err(show(CommandLine::command().error(
                ErrorKind::ArgumentConflict,
                "'-e' goes after the subcommand; to pass that word to the code, put '--' before it",
            ))),
        }
    }
}

/// clap hands back `--help` and `--version` as errors too.
fn show(error: clap::Error) -> Exit {
    match error.print() {
        _ if error.use_stderr() => Exit::USAGE,
        Ok(()) => Exit::SUCCESS,
        Err::<_, io::Error>(error) => crate::output::failed(&error),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let positive = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    positive
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a positive number of seconds, such as 5 or 0.5")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let scale = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let size = number.parse::<f64>().ok().zip(scale).map(|(n, scale)| n * f64::from(scale));
    size.filter(|&size| size >= 1.0)
        .map(|size| size as usize)
        .ok_or("give a positive size in bytes, or with K, M or G after it, such as 64M")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        CommandLine::command().debug_assert();
    }

    #[test]
    fn sizes_take_binary_units() {
        assert_eq!(bytes("64M"), Ok(64 << 20));
        assert_eq!(bytes("1.5kb"), Ok(1536));
        assert_eq!(bytes("4096"), Ok(4096));
        for bad in ["", "M", "0", "-1M", "12Q", "inf"] {
            assert!(bytes(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn timeouts_are_positive_and_finite() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        for bad in ["", "0", "-1", "nan", "inf", "5s"] {
            assert!(seconds(bad).is_err(), "{bad}");
        }
    }
}
