//! The inputs that start with `:`.

use std::path::PathBuf;
use std::time::Instant;

use super::Repl;
use crate::console::exit::{Exit, Outcome};
use crate::console::input::Input;
use crate::console::output::print;
use crate::console::report::{report, warn_person};
use crate::diagnostic::Diagnostic;
use crate::driver::Dialect;
use crate::inspect::{self, TreeFormat};
use crate::source::Source;

pub struct Command {
    pub name: &'static str,
    pub takes: Takes,
    summary: &'static str,
    action: fn(&Repl, &str) -> Outcome,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Takes {
    Nothing,
    /// It may be left out.
    Name,
    File,
    Code,
}

pub const COMMANDS: [Command; 7] = [
    Command {
        name: "help",
        takes: Takes::Name,
        summary: "Show this, or describe a function, a module, a type or a member",
        action: help,
    },
    Command {
        name: "load",
        takes: Takes::File,
        summary: "Run a file, and keep what it defines",
        action: load,
    },
    Command {
        name: "ast",
        takes: Takes::Code,
        summary: "Show the syntax tree",
        action: |repl, code| {
            inspect(repl, code, |source, dialect| {
                inspect::syntax_tree(source, dialect, TreeFormat::Sexp)
            })
        },
    },
    Command {
        name: "bytecode",
        takes: Takes::Code,
        summary: "Show the bytecode",
        action: |repl, code| {
            inspect(repl, code, |source, dialect| {
                inspect::bytecode(source, dialect, !repl.options.sandbox, !repl.options.no_optimize)
            })
        },
    },
    Command {
        name: "pratt",
        takes: Takes::Code,
        summary: "Show how the operators bind, step by step",
        action: |repl, code| inspect(repl, code, inspect::explain_binding),
    },
    Command {
        name: "time",
        takes: Takes::Code,
        summary: "Run the code, and say how long it took",
        action: time,
    },
    Command {
        name: "quit",
        takes: Takes::Nothing,
        summary: "Leave, as Ctrl-D does",
        action: |_, _| Err(Exit::SUCCESS),
    },
];

impl Command {
    /// Any start of a name will do.
    pub fn named(word: &str) -> Option<&'static Command> {
        let word = if word == "exit" { "quit" } else { word };
        COMMANDS.iter().find(|command| !word.is_empty() && command.name.starts_with(word))
    }

    fn usage(&self) -> String {
        let argument = match self.takes {
            Takes::Nothing => "",
            Takes::Name => " [NAME]",
            Takes::File => " FILE",
            Takes::Code => " CODE",
        };
        format!(":{}{argument}", self.name)
    }
}

/// The word after the `:` and the rest, if `input` is a command. A declared operator may start with
/// a `:` too, but it has no letters.
pub fn split(input: &str) -> Option<(&str, &str)> {
    let command = input.trim_start().strip_prefix(':')?;
    let (word, rest) =
        command.split_at(command.find(|c: char| !c.is_alphabetic()).unwrap_or(command.len()));
    (!word.is_empty()).then_some((word, rest))
}

/// The end of `input` that is Lox, if it has one.
pub fn code_in(input: &str) -> Option<&str> {
    let Some((word, rest)) = split(input) else { return Some(input) };
    Command::named(word).filter(|command| command.takes == Takes::Code).map(|_| rest)
}

impl Repl<'_> {
    pub fn obey(&self, input: &str) -> Outcome {
        let bare =
            || bare_command(input).filter(|(word, _)| !self.session.borrow_mut().defines(word));
        let Some((word, rest)) = split(input).or_else(bare) else {
            warn_person(|| self.session.borrow().likely_bugs(input), self.options);
            return self.evaluate(|session| session.run(input));
        };
        let error = match (Command::named(word), rest.trim()) {
            (Some(command), argument)
                if command.takes == Takes::Name
                    || argument.is_empty() == (command.takes == Takes::Nothing) =>
            {
                return (command.action)(self, argument);
            }
            (Some(command), _) => {
                Diagnostic::error(format!("Write this as '{}'.", command.usage()))
            }
            (None, _) => Diagnostic::error(format!("There is no command ':{word}'."))
                .with_help("':help' lists the commands"),
        };
        report(&[error], self.options);
        Ok(())
    }
}

/// `exit`, `quit()`, `help range` or `help(range)`, which a newcomer types and Lox has no use for.
fn bare_command(input: &str) -> Option<(&str, &str)> {
    let input = input.trim().trim_end_matches(';');
    let (word, rest) = input.split_at(input.find([' ', '(']).unwrap_or(input.len()));
    let rest = rest.trim_matches([' ', '(', ')', '"']);
    let is_name = rest.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '.'));
    match word {
        "exit" | "quit" if rest.is_empty() => Some((word, rest)),
        "help" if is_name => Some((word, rest)),
        _ => None,
    }
}

fn help(repl: &Repl, name: &str) -> Outcome {
    if !name.is_empty() {
        return match repl.session.borrow_mut().describe(name) {
            Ok(text) => print(&text),
            Err(error) => {
                report(&[error], repl.options);
                Ok(())
            }
        };
    }
    let lines = COMMANDS.iter().map(|it| format!("  {:<16} {}\n", it.usage(), it.summary));
    print(&format!(
        "Type Lox to run it. An expression's value is shown, and the last ';' can be left out.\n\
         '_' is the last value. Tab completes. Ctrl-C clears the input, or stops the running code.\n\n{}",
        lines.collect::<String>()
    ))
}

fn load(repl: &Repl, argument: &str) -> Outcome {
    let unquoted = argument.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    // Tab writes a space in a name as a shell would.
    let name = unquoted.map_or_else(|| argument.replace("\\ ", " "), String::from);
    let in_home = name.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    match Input::File(in_home.unwrap_or_else(|| PathBuf::from(&name))).read(repl.options) {
        Ok(source) => repl.evaluate(|session| session.load(&source)),
        Err(_reported) => Ok(()),
    }
}

fn inspect(
    repl: &Repl,
    code: &str,
    show: impl Fn(&Source, &Dialect) -> Result<String, Vec<Diagnostic>>,
) -> Outcome {
    let session = repl.session.borrow();
    match show(&session.source("<input>", code), session.dialect()) {
        Ok(text) => return print(&text),
        Err(errors) => report(&errors, repl.options),
    }
    Ok(())
}

fn time(repl: &Repl, code: &str) -> Outcome {
    let mut elapsed = Default::default();
    repl.evaluate(|session| {
        let start = Instant::now();
        let outcome = session.run(code);
        elapsed = start.elapsed();
        outcome
    })?;
    print(&format!("Took {elapsed:.2?}.\n"))
}
