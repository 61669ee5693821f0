//! The REPL. A `session` runs one input after another, and needs no terminal. The `prompt` gets
//! the inputs from a line editor or a pipe.

#[cfg(feature = "cli")]
mod prompt;
mod session;

#[cfg(feature = "cli")]
pub(crate) use prompt::repl;
pub use session::{PipedLine, Session};
