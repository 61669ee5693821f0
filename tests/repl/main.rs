//! `coho repl`, through a pipe and through a pseudo-terminal.

mod pipe;
#[cfg(unix)]
mod terminal;
