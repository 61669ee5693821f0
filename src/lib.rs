//! Coho: a fast interpreter for Lox, the language of *Crafting Interpreters*, and for a superset
//! of it that is enough for real scripts.
//!
//! ```
//! let mut engine = coho::Engine::new();
//! engine.register("double", |n: f64| 2.0 * n);
//! engine.eval::<()>("fun area(w, h) { return double(w * h); }")?;
//! assert_eq!(engine.call::<f64>("area", (3, 7))?, 42.0);
//! # Ok::<(), coho::Error>(())
//! ```
//!
//! Start at [`Engine`] to run scripts, and at [`pratt`] to parse a language of your own with the
//! parser and the error reports that Lox has here.

// The debugger and the profiler are the only users of some of the VM, and pausing is of some more.
#![cfg_attr(any(not(feature = "cli"), target_family = "wasm"), allow(dead_code))]

mod advice;
mod bytecode;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod console;
#[cfg(feature = "cli")]
mod debug;
pub mod diagnostic;
mod driver;
mod engine;
mod format;
#[cfg(feature = "cli")]
mod grade;
mod heap;
mod ide;
mod inspect;
#[doc(hidden)]
pub mod internals;
mod lower;
#[cfg(feature = "cli")]
mod lsp;
mod model;
mod native_stack;
mod optimise;
pub mod pratt;
#[cfg(feature = "cli")]
mod profile;
mod repl;
mod resolve;
pub mod source;
mod stdlib;
mod syntax;
#[cfg(feature = "cli")]
mod testing;
mod vm;

#[cfg(feature = "serde")]
pub use engine::Serde;
pub use engine::{
    Arguments, AsyncHostFunction, Bytes, Captured, Context, Engine, Error, ErrorKind, Fits,
    FromValue, Handle, HostFunction, Interrupter, IntoValue, Local, ModuleBuilder, Operator, Rest,
    Result, Rule, Run, Scope, Script, Sendable, SharedEngine, TypeBuilder, Value,
};
#[doc(hidden)]
pub use engine::{Given, Parameter};
pub use stdlib::Permission;
pub use vm::HostType;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
