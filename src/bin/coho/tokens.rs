//! `coho tokens`.

use coho::tooling;

use crate::exit::Outcome;
use crate::input::Input;
use crate::options::Options;
use crate::output::print;
use crate::report::stop_on_errors;

pub fn tokens(input: &Input, options: &Options) -> Outcome {
    let (table, errors) = tooling::tokens(&input.read(options)?, input.check_options(options));
    print(&table)?;
    stop_on_errors(&errors, options)
}
