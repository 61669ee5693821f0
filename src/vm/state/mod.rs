//! The machine's state: the registers and call frames on one stack, the globals, the collector's
//! roots, and the limits. Nothing here runs Lox code.
//!
//! A run that can pause is a *fiber* (`fiber.rs`): a stack of frames and a native stack of its own,
//! which trade places with the VM's. So it can stop inside a native's callback, and an async host
//! function is a host function that pauses until its future is ready.

mod checks;
pub(super) mod code;
pub(super) mod cpu;
pub(super) mod debugging;
pub(super) mod environment;
pub(super) mod fault;
#[cfg_attr(target_family = "wasm", path = "no_fiber.rs")]
pub(super) mod fiber;
pub(super) mod frames;
pub(super) mod globals;
pub(super) mod host;
pub(super) mod limits;
pub(super) mod native;
pub(super) mod object;
mod roots;
pub(super) mod sampling;
pub(super) mod seen;
pub(super) mod stack;
mod ticker;
pub(super) mod unit;
