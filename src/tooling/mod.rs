//! What the `coho` command needs of the crate's insides. None of it is promised to stay.

mod check;
pub mod files;
mod tokens;

pub use check::{CheckOptions, check};
pub use tokens::tokens;
