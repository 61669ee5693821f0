//! Coho.
pub mod diagnostic;
pub mod pratt;
mod resolve;
pub mod source;
mod syntax;
#[doc(hidden)]
pub mod tooling;
