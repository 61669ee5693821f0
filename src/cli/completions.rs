//! `coho completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::CommandLine;
use crate::console::exit::Outcome;
use crate::console::output::print;

pub fn completions(shell: Shell) -> Outcome {
    // Given standard output itself, clap_complete would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "coho", &mut script);
    print(&String::from_utf8_lossy(&script))
}
