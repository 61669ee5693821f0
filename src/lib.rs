//! Coho.
mod bytecode;
pub mod diagnostic;
mod heap;
mod lower;
pub mod pratt;
mod resolve;
pub mod source;
mod syntax;
#[doc(hidden)]
pub mod tooling;
