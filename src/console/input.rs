//! Where a program's text comes from.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::exit::{Exit, Outcome};
use super::options::Options;
use super::report::fail;
use crate::diagnostic::Diagnostic;
use crate::driver::{self, CheckOptions, Dialect};
use crate::source::Source;

/// Just over the longest text that compiles, so that an endless stream is refused too.
const MOST_BYTES: u64 = (1 << 30) + 4;

pub enum Input {
    File(PathBuf),
    Stdin,
    /// The argument of `-e`.
    Code(String),
}

impl Input {
    pub fn new(code: Option<&str>, file: Option<&Path>) -> Input {
        match (code, file) {
            (Some(code), _) => Input::Code(code.to_owned()),
            (None, Some(file)) if file != "-" => Input::File(file.to_owned()),
            (None, _) => Input::Stdin,
        }
    }

    /// What reports call it.
    pub fn name(&self) -> String {
        match self {
            Input::File(path) => path.display().to_string(),
            Input::Stdin => "<stdin>".to_owned(),
            Input::Code(_) => "<code>".to_owned(),
        }
    }

    pub fn dialect(&self, options: &Options) -> Dialect {
        match self {
            Input::Code(_) => Dialect::of_snippet(options.strict),
            _ => Dialect::of_file(options.strict),
        }
    }

    pub fn check_options(&self, options: &Options) -> CheckOptions {
        CheckOptions {
            strict: options.strict,
            allows_result: matches!(self, Input::Code(_)),
            denies_imports: options.sandbox,
        }
    }

    /// The program's text. A failure has been reported.
    pub fn read(&self, options: &Options) -> Outcome<Source> {
        self.decode(self.bytes(options)?, options)
    }

    pub fn bytes(&self, options: &Options) -> Outcome<Vec<u8>> {
        let bytes = match self {
            Input::File(path) => File::open(path).and_then(|file| {
                let size = file.metadata()?.len();
                read_all(file, size)
            }),
            Input::Stdin => read_all(io::stdin(), 0),
            Input::Code(code) => Ok(code.clone().into_bytes()),
        };
        bytes.map_err(|error| {
            let mut failure = Diagnostic::file_error("read", &self.name(), &error);
            if let Some(meant) =
                self.meant(options).filter(|_| error.kind() == io::ErrorKind::NotFound)
            {
                failure = failure.with_help(format!("did you mean '{meant}'?"));
            }
            fail(&failure, Exit::INPUT_OUTPUT, options)
        })
    }

    /// What a missing file's name may be a slip for: a file with `.lox`, or a subcommand.
    fn meant(&self, options: &Options) -> Option<String> {
        let name = self.name();
        let is_near = |it: &&String| **it != name && strsim::osa_distance(it, &name) == 1;
        let subcommand = options.subcommands.iter().find(is_near);
        Some(format!("{name}.lox")).filter(|file| Path::new(file).is_file()).or(subcommand.cloned())
    }

    pub fn decode(&self, bytes: Vec<u8>, options: &Options) -> Outcome<Source> {
        driver::decode(&self.name(), bytes)
            .map_err(|error| fail(&error, Exit::COMPILE_ERROR, options))
    }
}

fn read_all(reader: impl Read, expected_size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected_size.min(MOST_BYTES) as usize);
    reader.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}
