//! What can be done with any value, and what is raised when it cannot.

pub(super) mod display;
pub(super) mod problems;
mod report;
