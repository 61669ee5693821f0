//! The compiler's stages one by one, for `benches/stages.rs` to time.

use crate::resolve::{Resolution, resolve};
use crate::source::Source;
use crate::syntax::{self, Dialect, Parsed};

/// Cuts a text into tokens, and counts them.
pub fn lex(source: &Source) -> usize {
    syntax::lexer::lex(source, &Dialect::default()).tokens.len()
}

/// A parsed program.
pub struct Tree(Source, Parsed);

impl Tree {
    /// Lexes and parses.
    pub fn parse(source: &Source) -> Tree {
        Tree(source.clone(), syntax::parse(source, &Dialect::default()))
    }
}

/// A program whose names are bound.
pub struct Resolved<'t>(&'t Tree, Resolution);

impl Resolved<'_> {
    /// Binds the names.
    pub fn new(tree: &Tree) -> Resolved<'_> {
        Resolved(tree, resolve(&tree.0, &tree.1))
    }
}
