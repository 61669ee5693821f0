//! The language's semantics for values of any type: equality, order, property lookup, iteration and
//! printing, and the runtime error for each misuse. These are the slow, general cases, on which the
//! fast paths in `ops` fall back.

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
