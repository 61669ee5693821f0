//! `coho check`.

use super::arguments::Check;
use super::fix::fix;
use crate::console::exit::{Exit, Outcome};
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::report::{fail_to_list, note, stop_on_errors};
use crate::driver::Checker;

/// Checks every input, and ends with the gravest of their exit codes.
pub fn check(arguments: &Check, options: &Options) -> Outcome {
    let (mut checker, inputs) = (Checker::default(), arguments.inputs());
    if inputs.is_empty() {
        note("There is no .lox file to check.", options);
    }
    let failures = inputs.into_iter().filter_map(|input| match input {
        Ok(input) => check_one(&mut checker, &input, arguments, options).err(),
        Err(unlisted) => Some(fail_to_list(unlisted, options)),
    });
    failures.max().map_or(Ok(()), Err)
}

fn check_one(
    checker: &mut Checker,
    input: &Input,
    arguments: &Check,
    options: &Options,
) -> Outcome {
    let source = if arguments.fix { fix(input, options)? } else { input.read(options)? };
    // What was said of a module before may have been fixed since.
    if arguments.fix {
        *checker = Checker::default();
    }
    let mut diagnostics = checker.check(&source, input.check_options(options));
    diagnostics.retain(|diagnostic| !options.allows(diagnostic));
    stop_on_errors(&diagnostics, options)?;
    if arguments.deny_warnings && !diagnostics.is_empty() {
        return Err(Exit::COMPILE_ERROR);
    }
    Ok(())
}
