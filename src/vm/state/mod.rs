//! The machine's state, and the types that it is made of. Nothing here runs Lox code.

mod checks;
pub(super) mod code;
pub(super) mod cpu;
pub(super) mod debugging;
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
