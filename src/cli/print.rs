//! The subcommands that print a stage of the compiler: `tokens`, `ast`, `pratt` and `bytecode`.

use super::arguments::{Ast, AstFormat, Pratt, Tokens, TokensFormat};
use crate::console::exit::{Exit, Outcome};
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::output::{print, print_error};
use crate::console::report::stop_on_errors;
use crate::diagnostic::{Diagnostic, printable};
use crate::driver::Dialect;
use crate::grade::forms;
use crate::inspect::{self, TreeFormat};
use crate::testing::Flavor;

pub fn tokens(arguments: &Tokens, options: &Options) -> Outcome {
    let input = arguments.program.input();
    let source = input.read(options)?;
    let flavor = match arguments.format {
        TokensFormat::Book => Flavor::Java,
        TokensFormat::Clox => Flavor::C,
        TokensFormat::Table => {
            let (table, errors) = inspect::tokens(&source, input.check_options(options));
            print(&table)?;
            return stop_on_errors(&errors, options);
        }
    };
    let scanned = forms::tokens(&source, flavor);
    print(&scanned.output.iter().map(|line| printable(&line.text) + "\n").collect::<String>())?;
    scanned.compile_errors.iter().for_each(|(error, _)| print_error(&format!("{}\n", error.text)));
    if scanned.compile_errors.is_empty() { Ok(()) } else { Err(Exit::COMPILE_ERROR) }
}

/// A program with syntax errors still has a tree: the one that recovery made of it.
pub fn ast(arguments: &Ast, options: &Options) -> Outcome {
    let source = arguments.program.input().read(options)?;
    let format = match arguments.format {
        AstFormat::Sexp => TreeFormat::Sexp,
        AstFormat::Tree => TreeFormat::Tree,
        AstFormat::Json => TreeFormat::Json,
        AstFormat::Dot => TreeFormat::Dot,
        AstFormat::Book => return show(forms::tree(&source), options),
    };
    let parsed = forms::parse(&source, &arguments.program.input().dialect(options));
    // A program at the other end of a pipe would take a guess for the real tree.
    if parsed.errors.is_empty() || format != TreeFormat::Json {
        print(&format.show(&source, &parsed.ast))?;
    }
    stop_on_errors(&parsed.errors, options)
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
