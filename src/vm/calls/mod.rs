//! The calling convention: entering functions and generators, and unwinding the stack for an
//! exception.
//!
//! A generator runs in an ordinary call frame. `yield` copies the registers in use to the heap and
//! returns, and resuming copies them back. In a chain of `yield*` only the innermost generator has
//! a frame, and the outermost remembers which that is. Closing a generator unwinds it with a fault
//! that only `finally` blocks see.

pub(super) mod call;
mod generator;
pub(super) mod unwind;
