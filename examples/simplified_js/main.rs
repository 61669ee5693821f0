//! Simplified JavaScript, from Douglas Crockford's "Top Down Operator Precedence", on
//! `coho::pratt`. It prints a program's tree as JSON, or reports its errors and exits with 65.
//!
//! ```text
//! cargo run --example simplified_js -- examples/simplified_js/spreadsheet.js
//! ```

mod expression;
mod language;
mod lexer;
mod literal;
mod scope;
mod statement;
mod tree;

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use coho::pratt::prelude::*;

use language::Js;

const MOST_REPORTS: usize = 200;

/// The JSON tree of a program, or all its errors.
pub fn parse(source: &Source) -> Result<String, Vec<Diagnostic>> {
    let tokens = lexer::tokens(source.text());
    let program = statement::program().build(|root, _, js| js.tree.json(root));
    Js::new(&tokens).parse(program, source, &tokens)
}

/// Prints the tree or the errors of the file at `path`, and gives the exit code.
pub fn run(
    path: &Path,
    format: Format,
    out: &mut impl Write,
    err: &mut impl Write,
) -> io::Result<u8> {
    let name = path.display().to_string();
    let source = match read(path).map(|bytes| Source::decode(&name, bytes)) {
        Ok(Ok(source)) => source,
        Ok(Err(error)) => return writeln!(err, "error: {name} is not text: {error}").map(|()| 65),
        Err(error) => return writeln!(err, "error: Cannot read {name}: {error}").map(|()| 74),
    };
    let errors = match parse(&source) {
        Ok(json) => return writeln!(out, "{json}").map(|()| 0),
        Err(errors) => errors,
    };
    for error in errors.iter().take(MOST_REPORTS) {
        writeln!(err, "{}", error.render(format))?;
    }
    if errors.len() > MOST_REPORTS {
        writeln!(err, "... and {} more.", errors.len() - MOST_REPORTS)?;
    }
    Ok(65)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if path != "-" {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [path] = &arguments[..] else {
        eprintln!("usage: simplified_js FILE ('-' for standard input)");
        return ExitCode::from(64);
    };
    let has_color = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let format = if has_color { Format::Colored } else { Format::Rich };
    match run(path.as_ref(), format, &mut io::stdout(), &mut io::stderr()) {
        Ok(code) => ExitCode::from(code),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: Cannot write the output: {error}");
            ExitCode::from(74)
        }
    }
}
