//! The command line.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{
    Args, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint,
};

use crate::console::exit::{Exit, Outcome};
use crate::console::files::{Unlisted, lox_files};
use crate::console::input::Input;
use crate::console::options::{Color, Options};
use crate::console::report::note;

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
    /// Format programs in the one style
    Fmt(super::fmt::Fmt),
    /// Run test functions, and programs with '// expect' comments
    Test(super::test::Test),
    /// Test your own Lox interpreter, as far as a chapter of Crafting Interpreters
    Grade(super::grade::Grade),
    /// Be the process of one test, for 'coho test'
    #[command(hide = true)]
    TestFunction { name: String, file: PathBuf },
    /// Print a program's tokens
    Tokens(Tokens),
    /// Print a program's syntax tree
    Ast(Ast),
    /// Print a program's bytecode, with its source lines
    Bytecode(Program),
    /// Show how an expression binds: its powers, the parser's steps and the tree
    Pratt(Pratt),
    /// Explain an error code, with a wrong and a right example, or a bytecode instruction
    Explain {
        /// Such as E0102 or CallGlobal, or 'instructions' for all of those; without one, the codes are listed
        code: Option<String>,
    },
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Changes nothing, but some editors insist on passing it
        #[arg(long, hide = true)]
        stdio: bool,
        /// End when the process with this id is gone
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process_id: Option<NonZeroU32>,
    },
    /// Serve a debugger by the Debug Adapter Protocol, on standard input and output
    Dap,
    /// Run a program, and show where its time went
    Profile {
        /// Also draw a flame graph, in this file
        #[arg(long, value_name = "OUT.svg", value_hint = ValueHint::FilePath)]
        flamegraph: Option<PathBuf>,
        #[command(flatten)]
        script: Script,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// Whether it looks at a program, and would fall back on standard input for it.
    fn names_no_program(&self) -> bool {
        match self {
            Command::Check(check) => check.code.is_none() && check.files.is_empty(),
            Command::Tokens(Tokens { program, .. })
            | Command::Bytecode(program)
            | Command::Ast(Ast { program, .. }) => program.code.is_none() && program.file.is_none(),
            Command::Profile { script, .. } => script.is_empty(),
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
    /// The programs, and folders of them ('-' for standard input)
    #[arg(value_name = "PATH")]
    files: Vec<PathBuf>,
    /// Make the edits that are sure; input that is not a file goes to standard output
    #[arg(long)]
    pub fix: bool,
    /// Fail if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
}

impl Check {
    pub fn inputs(&self) -> Vec<Result<Input, Unlisted>> {
        if self.files.is_empty() {
            return vec![Ok(Input::new(self.code.as_deref(), None))];
        }
        lox_files(&self.files).into_iter().map(|file| Ok(Input::new(None, Some(&file?)))).collect()
    }
}

#[derive(Args)]
pub struct Tokens {
    #[command(flatten)]
    pub program: Program,
    /// How the tokens are shown
    #[arg(long, value_enum, default_value_t)]
    pub format: TokensFormat,
}

#[derive(ValueEnum, Clone, Copy, Default)]
pub enum TokensFormat {
    /// The line, column, kind and text of each
    #[default]
    Table,
    /// As jlox prints them in chapter 4 of the book
    Book,
    /// As clox prints them in chapter 16
    Clox,
}

#[derive(Args)]
pub struct Ast {
    #[command(flatten)]
    pub program: Program,
    /// How the tree is shown
    #[arg(long, value_enum, default_value_t)]
    pub format: AstFormat,
}

#[derive(ValueEnum, Clone, Copy, Default)]
pub enum AstFormat {
    /// An S-expression for each statement
    #[default]
    Sexp,
    /// A drawing, with a node on each line
    Tree,
    /// Nodes with their kinds and places, for programs
    Json,
    /// A graph for Graphviz
    Dot,
    /// As jlox prints an expression in chapter 6 of the book
    Book,
}

#[derive(Args)]
pub struct Pratt {
    /// The expression, after any operator declarations ('-' for standard input)
    #[arg(value_name = "EXPR", allow_hyphen_values = true, required_unless_present = "table")]
    pub code: Option<String>,
    /// Print the operator table instead, with the operators that EXPR declares
    #[arg(long)]
    pub table: bool,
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
        let mut definition = CommandLine::command();
        let matches = definition.try_get_matches_from_mut(std::env::args_os()).map_err(show)?;
        let CommandLine { command, script, mut options } =
            CommandLine::from_arg_matches(&matches).map_err(show)?;
        if let Some(name) = matches.subcommand_name().filter(|name| Path::new(name).is_file()) {
            let advice = format!("To run the file '{name}', use 'coho run {name}'.");
            note(&format!("note: '{name}' is a subcommand. {advice}"), &options);
        }
        options.subcommands = definition.get_subcommands().map(|it| it.get_name().into()).collect();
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
    let color = color_among(std::env::args_os().skip(1));
    let is_colored = match error.use_stderr() {
        true => color.is_used_on(&io::stderr()),
        false => color.is_used_on(&io::stdout()),
    };
    let choice = if is_colored { ColorChoice::Always } else { ColorChoice::Never };
    let error = error.with_cmd(&CommandLine::command().color(choice));
    match error.print() {
        _ if error.use_stderr() => Exit::USAGE,
        Ok(()) => Exit::SUCCESS,
        Err::<_, io::Error>(error) => crate::console::output::failed(&error),
    }
}

/// The last `--color` of a command line that clap gave up on, perhaps before it got that far.
fn color_among(words: impl Iterator<Item = OsString>) -> Color {
    let mut words = words.map(|it| it.to_string_lossy().into_owned()).take_while(|it| it != "--");
    let mut color = Color::Auto;
    while let Some(word) = words.next() {
        let value = match word.as_str() {
            "-e" => words.next().and(None),
            "--color" => words.next(),
            _ => word.strip_prefix("--color=").map(String::from),
        };
        color = value.and_then(|value| Color::from_str(&value, false).ok()).unwrap_or(color);
    }
    color
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        CommandLine::command().debug_assert();
    }
}
