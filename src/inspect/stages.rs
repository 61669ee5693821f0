//! The compiler's stages one by one, for `benches/stages.rs` to time.

use crate::lower::{File, Notes};
use crate::optimise::{Exposure, Passes, Setting, optimise};
use crate::resolve::Resolution;
use crate::source::Source;
use crate::stdlib::is_builtin;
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

/// Lowers, optimises and verifies a program that has no errors and no imports, and counts its functions.
pub fn lower(Tree(source, parsed): Tree, Names(resolution): &Names) -> usize {
    let file = File { source, path: None, notes: Notes::None, imports: Vec::new() };
    let program =
        crate::lower::lower(file, parsed.ast, resolution).expect("it is within the limits");
    let setting = Setting { exposure: Exposure::Closed, is_builtin };
    optimise(program, Passes::all_if(true), setting).expect("the bytecode is sound").functions.len()
}
