//! `coho fmt`.

use std::path::{Path, PathBuf};

use clap::{Args, value_parser};

use super::fix::rewrite;
use crate::console::exit::{Exit, Outcome};
use crate::console::files::lox_files;
use crate::console::input::Input;
use crate::console::options::Options;
use crate::console::output::{print, print_bytes};
use crate::console::report::{fail_to_list, note, report};
use crate::diagnostic::printable;
use crate::format::{DEFAULT_WIDTH, format};
use crate::source::encode_like;

#[derive(Args)]
pub struct Fmt {
    /// Files, and folders of .lox files; '-' formats standard input to standard output
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// The columns that a line may take
    #[arg(long, value_name = "COLUMNS", default_value_t = DEFAULT_WIDTH, value_parser = value_parser!(u16).range(1..))]
    width: u16,
}

/// Formats every file, and ends with the gravest of their exit codes.
pub fn fmt(arguments: &Fmt, options: &Options) -> Outcome {
    let files = lox_files(&arguments.paths);
    if files.is_empty() {
        note("There is no .lox file to format.", options);
    }
    let failures = files.into_iter().filter_map(|file| match file {
        Ok(path) => format_one(&path, arguments, options).err(),
        Err(unlisted) => Some(fail_to_list(unlisted, options)),
    });
    failures.max().map_or(Ok(()), Err)
}

fn format_one(path: &Path, arguments: &Fmt, options: &Options) -> Outcome {
    let input = Input::new(None, Some(path));
    let original = input.bytes(options)?;
    let source = input.decode(original.clone(), options)?;
    let text = format(&source, options.strict, arguments.width).map_err(|errors| {
        report(&errors, options);
        Exit::COMPILE_ERROR
    })?;
    let formatted = encode_like(original.clone(), &text);
    match input {
        Input::Stdin if !arguments.check => print_bytes(&formatted),
        _ if formatted == original => Ok(()),
        // A reader that has left must not turn the failure into a success.
        _ if arguments.check => {
            let unwritten = print(&(printable(source.name()) + "\n")).err();
            Err(unwritten.map_or(Exit::FAILURE, |exit| exit.max(Exit::FAILURE)))
        }
        _ => {
            rewrite(path, &formatted, options)?;
            note(&format!("Formatted {}.", source.name()), options);
            Ok(())
        }
    }
}
