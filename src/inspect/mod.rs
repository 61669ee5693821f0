//! What each stage of the compiler makes of a program, as text: the tokens, the Pratt parser's
//! steps, the tree and the bytecode.

mod binding;
mod bytecode;
pub mod stages;
mod tokens;
mod tree;

pub use binding::{explain_binding, operator_table};
pub use bytecode::bytecode;
pub use tokens::tokens;
pub use tree::{TreeFormat, syntax_tree};
