//! The `simplified_js` example.

mod errors;
#[expect(dead_code, reason = "its `main` is not called")]
#[path = "../../../examples/simplified_js/main.rs"]
mod example;
mod robustness;
mod trees;

use coho::source::Source;

const SPREADSHEET: &str = include_str!("../../../examples/simplified_js/spreadsheet.js");

/// The JSON text of a valid program.
fn json(code: &str) -> String {
    example::parse(&Source::new("test", code)).unwrap_or_else(|errors| panic!("{}", errors[0]))
}

/// Each error's line, the text that it points at, and its message.
fn errors(code: &str) -> Vec<(usize, String, String)> {
    let source = Source::new("test", code);
    let errors = example::parse(&source).err().unwrap_or_default();
    let describe = |error: &coho::diagnostic::Diagnostic| {
        let span = error.labels()[0].span;
        (source.location(span.start()).line, source.slice(span).into(), error.message().into())
    };
    errors.iter().map(describe).collect()
}
