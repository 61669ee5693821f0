//! `coho check`.

use super::arguments::Check;
use super::fix::fix;
use crate::console::exit::{Exit, Outcome};
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::report::stop_on_errors;
use crate::driver;

/// Checks every input, and ends with the gravest of their exit codes.
pub fn check(arguments: &Check, options: &Options) -> Outcome {
    let inputs = arguments.inputs();
    let failures = inputs.iter().filter_map(|input| check_one(input, arguments, options).err());
    failures.max().map_or(Ok(()), Err)
}

fn check_one(input: &Input, arguments: &Check, options: &Options) -> Outcome {
    let source = if arguments.fix { fix(input, options)? } else { input.read(options)? };
    let mut diagnostics = driver::check(&source, input.check_options(options));
    diagnostics.retain(|diagnostic| !options.allows(diagnostic));
    stop_on_errors(&diagnostics, options)?;
    if arguments.deny_warnings && !diagnostics.is_empty() {
        return Err(Exit::COMPILE_ERROR);
    }
    Ok(())
}
