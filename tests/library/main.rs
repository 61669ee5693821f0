//! The standard library where it meets the system: its reference, the sandbox, files, other
//! programs and the limits. What a Lox program can check by itself is in `tests/lox/library`.

#![cfg(unix)]

mod arguments;
mod csv;
mod files;
mod flags;
mod folder;
mod limits;
mod pipes;
mod reference;
mod sandbox;
