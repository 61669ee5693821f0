//! The subcommands that print a stage of the compiler: `tokens`, `ast`, `pratt` and `bytecode`.

use super::arguments::{Ast, AstFormat, Pratt};
use crate::console::exit::Outcome;
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::output::print;
use crate::console::report::stop_on_errors;
use crate::diagnostic::Diagnostic;
use crate::driver::Dialect;
use crate::inspect::{self, TreeFormat};

pub fn tokens(input: &Input, options: &Options) -> Outcome {
    let (table, errors) = inspect::tokens(&input.read(options)?, input.check_options(options));
    print(&table)?;
    stop_on_errors(&errors, options)
}

pub fn ast(arguments: &Ast, options: &Options) -> Outcome {
    let input = arguments.program.input();
    let format = match arguments.format {
        AstFormat::Sexp => TreeFormat::Sexp,
        AstFormat::Tree => TreeFormat::Tree,
        AstFormat::Json => TreeFormat::Json,
        AstFormat::Dot => TreeFormat::Dot,
    };
    show(inspect::syntax_tree(&input.read(options)?, &input.dialect(options), format), options)
}

pub fn pratt(arguments: &Pratt, options: &Options) -> Outcome {
    let input = match arguments.code.as_deref().unwrap_or_default() {
        "-" => Input::Stdin,
        code => Input::Code(code.to_owned()),
    };
    let (source, dialect) = (input.read(options)?, Dialect::of_snippet(options.strict));
    let text = match arguments.table {
        true => dialect.after(&source).map(|dialect| inspect::operator_table(&dialect)),
        false => inspect::explain_binding(&source, &dialect),
    };
    show(text, options)
}

pub fn bytecode(input: &Input, options: &Options) -> Outcome {
    let (source, dialect) = (input.read(options)?, input.dialect(options));
    show(inspect::bytecode(&source, &dialect, !options.sandbox, !options.no_optimize), options)
}

/// Prints a text, or reports why there is none.
fn show(text: Result<String, Vec<Diagnostic>>, options: &Options) -> Outcome {
    text.map_or_else(|errors| stop_on_errors(&errors, options), |text| print(&text))
}
