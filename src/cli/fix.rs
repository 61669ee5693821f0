//! `coho check --fix`.

use std::io;
use std::path::Path;

use crate::console::exit::{Exit, Outcome};
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::output::print_bytes;
use crate::console::report::{fail, note};
use crate::diagnostic::Diagnostic;
use crate::driver;
use crate::source::Source;
use crate::stdlib::replace_file;

/// Makes the sure edits and returns the new text. Input that is no file goes to standard output.
pub fn fix(input: &Input, options: &Options) -> Outcome<Source> {
    let original = input.bytes(options)?;
    let source = input.decode(original.clone(), options)?;
    let fixed = driver::fix(&source, input.check_options(options));
    let (bytes, count) = (fixed.encoded_like(original), fixed.count);
    match input {
        Input::File(_) if count == 0 => {}
        Input::File(path) => {
            rewrite(path, &bytes, options)?;
            let plural = if count == 1 { "" } else { "s" };
            note(&format!("Fixed {count} mistake{plural} in {}.", source.name()), options);
        }
        Input::Stdin | Input::Code(_) => print_bytes(&bytes)?,
    }
    Ok(fixed.source)
}

/// Gives a file new contents, all at once or not at all. A failure has been reported.
pub fn rewrite(path: &Path, bytes: &[u8], options: &Options) -> Outcome {
    replace(path, bytes).map_err(|error| {
        let error = Diagnostic::file_error("write", &path.display().to_string(), &error);
        fail(&error, Exit::INPUT_OUTPUT, options)
    })
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match path.metadata()?.is_file() {
        true => replace_file(path, bytes),
        false => Err(io::Error::other("it is not a regular file")),
    }
}
