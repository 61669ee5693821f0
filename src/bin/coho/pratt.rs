//! `coho pratt`.

use clap::Args;
use coho::tooling::{Dialect, explain_binding, operator_table};

use crate::ast::show;
use crate::exit::Outcome;
use crate::input::Input;
use crate::options::Options;

#[derive(Args)]
pub struct Arguments {
    /// The expression, after any operator declarations ('-' for standard input)
    #[arg(value_name = "EXPR", allow_hyphen_values = true, required_unless_present = "table")]
    code: Option<String>,
    /// Print the operator table instead, with the operators that EXPR declares
    #[arg(long)]
    table: bool,
}

pub fn pratt(arguments: &Arguments, options: &Options) -> Outcome {
    let input = match arguments.code.as_deref().unwrap_or_default() {
        "-" => Input::Stdin,
        code => Input::Code(code.to_owned()),
    };
    let (source, dialect) = (input.read(options)?, Dialect::of_snippet(options.strict));
    let text = match arguments.table {
        true => dialect.after(&source).map(|dialect| operator_table(&dialect)),
        false => explain_binding(&source, &dialect),
    };
    show(text, options)
}
