//! The `coho` command.

#![forbid(unsafe_code)]

mod ast;
mod check;
mod completions;
mod exit;
mod explain;
mod fix;
mod input;
mod lsp;
mod options;
mod output;
mod pratt;
mod repl;
mod report;
mod run;
mod tokens;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use exit::{Exit, Outcome};
use options::{Command, CommandLine};

fn main() -> ExitCode {
    let Exit(code) = dispatch().err().unwrap_or(Exit::SUCCESS);
    ExitCode::from(code)
}

fn dispatch() -> Outcome {
    let (command, options) = CommandLine::read()?;
    match command {
        Command::Run(script) if script.is_empty() && io::stdin().is_terminal() => {
            repl::repl(&options)
        }
        Command::Run(script) => run::run(&script, &options),
        Command::Bytecode(program) => run::bytecode(&program.input(), &options),
        Command::Check(arguments) => check::check(&arguments, &options),
        Command::Tokens(program) => tokens::tokens(&program.input(), &options),
        Command::Ast(arguments) => ast::ast(&arguments, &options),
        Command::Pratt(arguments) => pratt::pratt(&arguments, &options),
        Command::Explain { code } => explain::explain(code.as_deref(), &options),
        Command::Repl => repl::repl(&options),
        Command::Lsp { .. } => lsp::serve(&options),
        Command::Completions { shell } => completions::completions(shell),
    }
}
