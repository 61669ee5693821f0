//! The compiler's stages one by one, for `benches/stages.rs` to time.

use crate::lower::{Exposure, File};
use crate::resolve::Resolution;
use crate::source::Source;
use crate::syntax::{self, Dialect, Parsed};

/// A parsed program.
pub struct Tree(Source, Parsed);

/// What its names mean.
pub struct Names(Resolution);

/// Cuts a text into tokens, and counts them.
pub fn lex(source: &Source) -> usize {
    syntax::lexer::lex(source, &Dialect::default()).tokens.len()
}

/// Lexes and parses.
pub fn parse(source: &Source) -> Tree {
    Tree(source.clone(), crate::advice::parse(source, &Dialect::default()))
}

/// Binds the names.
pub fn resolve(Tree(source, parsed): &Tree) -> Names {
    Names(crate::resolve::resolve(source, parsed))
}

/// Lowers and verifies a program that has no errors and no imports, and counts its functions.
pub fn lower(Tree(source, parsed): Tree, Names(resolution): &Names) -> usize {
    let optimiser = crate::engine::compile::whole_program(&parsed.dialect);
    let file =
        File { source, path: None, exposure: Exposure::Closed, optimiser, imports: Vec::new() };
    let program = crate::lower::lower(file, parsed.ast, resolution);
    program.expect("the program is within the limits").functions.len()
}
