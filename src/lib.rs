//! Coho.
pub mod diagnostic;
pub mod pratt;
pub mod source;
mod syntax;
#[doc(hidden)]
pub mod tooling;
