//! Entering functions and generators, and leaving them by a fault.

pub(super) mod call;
mod generator;
pub(super) mod unwind;
