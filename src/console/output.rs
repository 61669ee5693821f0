//! Standard output and standard error, without `println!`'s panic on a closed pipe.

use std::io::{self, Write};

use super::exit::{Exit, Outcome};

pub fn print(text: &str) -> Outcome {
    print_bytes(text.as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> Outcome {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(|error| failed(&error))
}

/// If standard error cannot be written, there is nowhere left to say so.
pub fn print_error(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// How to end when standard output cannot be written. A reader that left has what it wanted.
pub fn failed(error: &io::Error) -> Exit {
    if error.kind() == io::ErrorKind::BrokenPipe {
        return Exit::SUCCESS;
    }
    print_error(&format!("error: Cannot write the output: {error}.\n"));
    Exit::INPUT_OUTPUT
}
