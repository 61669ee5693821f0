//! The Pratt toolkit, the tools that show Lox's parser at work, and the two example grammars.

mod binding;
#[cfg(feature = "cli")]
mod command;
mod lox;
mod minipratt;
mod round_trip;
mod simplified_js;
mod toolkit;
mod trees;

use coho::internals::{Dialect, TreeFormat, syntax_tree};
use coho::source::Source;

const MANUAL: &str = include_str!("../../docs/pratt.md");

/// The tree of some Lox, or the message of its first error.
fn lox_tree(code: &str, format: TreeFormat) -> Result<String, String> {
    syntax_tree(&Source::new("test", code), &Dialect::of_snippet(false), format)
        .map_err(|errors| errors[0].message().to_owned())
}

/// `1 + 1 + ...`, which is as deep a tree as it is long.
fn long_sum(terms: usize) -> String {
    vec!["1"; terms].join(" + ")
}
