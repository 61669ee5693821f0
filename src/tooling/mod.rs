//! What the `coho` command needs of the crate's insides. None of it is promised to stay.

pub mod analysis;
mod check;
pub mod files;
mod fix;
mod run;
mod session;
pub mod stages;
mod tokens;

pub use check::{CheckOptions, check};
pub use fix::fix;
pub use run::{bytecode, engine, reworded, run_program, trace};
pub use session::{Draft, PipedLine, Session};
pub use tokens::tokens;

mod binding;
mod dialect;
mod tree;

pub use binding::{explain_binding, operator_table};
pub use dialect::Dialect;
pub use tree::{TreeFormat, syntax_tree};
