//! What can be done with any value, and what is raised when it cannot.

pub(super) mod compare;
pub(super) mod display;
mod host;
pub(super) mod member;
mod misuse;
pub(super) mod problems;
mod report;
pub(super) mod sequence;
