//! Entering functions, and leaving them by a fault.

mod call;
pub(super) mod unwind;
