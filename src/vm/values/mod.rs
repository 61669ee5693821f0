//! What can be done with any value, and what is raised when it cannot.

#[cfg_attr(not(feature = "bigint"), path = "no_bigint.rs")]
mod bigint;
pub(super) mod compare;
pub(super) mod display;
mod error;
mod host;
mod layout;
pub(super) mod member;
mod misuse;
pub(super) mod problems;
mod report;
pub(super) mod sequence;
