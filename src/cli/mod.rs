//! The `coho` command: its arguments, and a file for each subcommand. These only read options and
//! print results. The work is done in the other folders.

mod arguments;
mod check;
mod completions;
mod explain;
mod fix;
mod fmt;
mod grade;
mod print;
mod profile;
mod run;
mod test;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use crate::console::exit::{Exit, Outcome};
use crate::{debug, lsp, repl};
use arguments::{Command, CommandLine};

/// Does what the command line says.
pub fn main() -> ExitCode {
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
        Command::Bytecode(program) => print::bytecode(&program.input(), &options),
        Command::Check(arguments) => check::check(&arguments, &options),
        Command::Fmt(arguments) => fmt::fmt(&arguments, &options),
        Command::Test(arguments) => test::test(&arguments, &options),
        Command::Grade(arguments) => grade::grade(&arguments, &options),
        Command::TestFunction { name, file } => {
            crate::testing::run_function(&file, &name, &options)
        }
        Command::Tokens(arguments) => print::tokens(&arguments, &options),
        Command::Ast(arguments) => print::ast(&arguments, &options),
        Command::Pratt(arguments) => print::pratt(&arguments, &options),
        Command::Explain { code } => explain::explain(code.as_deref(), &options),
        Command::Repl => repl::repl(&options),
        Command::Lsp { client_process_id, .. } => lsp::serve(client_process_id, &options),
        Command::Dap => debug::serve(&options),
        Command::Profile { flamegraph, script } => {
            profile::profile(&script, flamegraph.as_deref(), &options)
        }
        Command::Completions { shell } => completions::completions(shell),
    }
}
