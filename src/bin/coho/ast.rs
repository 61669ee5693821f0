//! `coho ast`.

use clap::{Args, ValueEnum};
use coho::diagnostic::Diagnostic;
use coho::tooling::{TreeFormat, syntax_tree};

use crate::exit::Outcome;
use crate::options::{Options, Program};
use crate::output::print;
use crate::report::stop_on_errors;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    pub program: Program,
    /// How the tree is shown
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(ValueEnum, Clone, Copy, Default)]
enum Format {
    /// An S-expression for each statement
    #[default]
    Sexp,
    /// A drawing, with a node on each line
    Tree,
    /// Nodes with their kinds and places, for programs
    Json,
    /// A graph for Graphviz
    Dot,
}

pub fn ast(arguments: &Arguments, options: &Options) -> Outcome {
    let input = arguments.program.input();
    let format = match arguments.format {
        Format::Sexp => TreeFormat::Sexp,
        Format::Tree => TreeFormat::Tree,
        Format::Json => TreeFormat::Json,
        Format::Dot => TreeFormat::Dot,
    };
    show(syntax_tree(&input.read(options)?, &input.dialect(options), format), options)
}

/// Prints a tool's text, or reports why there is none.
pub fn show(text: Result<String, Vec<Diagnostic>>, options: &Options) -> Outcome {
    text.map_or_else(|errors| stop_on_errors(&errors, options), |text| print(&text))
}
