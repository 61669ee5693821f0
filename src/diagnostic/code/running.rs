//! Errors of a running program. `docs/runtime-errors.md` explains them.

pub const OPERAND_TYPE: &str = "E0301";
pub const UNDEFINED_VARIABLE: &str = "E0302";
pub const UNDEFINED_PROPERTY: &str = "E0303";
pub const NOT_CALLABLE: &str = "E0304";
pub const ARGUMENT_COUNT: &str = "E0305";
pub const NO_PROPERTIES: &str = "E0306";
pub const BAD_SUPERCLASS: &str = "E0307";
pub const STACK_OVERFLOW: &str = "E0308";
pub const BAD_INDEX: &str = "E0309";
pub const MISSING_KEY: &str = "E0310";
pub const BAD_ARGUMENT: &str = "E0311";
pub const NOT_ITERABLE: &str = "E0312";
pub const UNCAUGHT: &str = "E0313";
pub const ASSERTION: &str = "E0314";
pub const INPUT_OUTPUT: &str = "E0315";
pub const JSON: &str = "E0316";
pub const CHANGED_DURING_SORT: &str = "E0317";
pub const VALUE_TOO_LARGE: &str = "E0318";
pub const LIMIT: &str = "E0319";
pub const NOT_GRANTED: &str = "E0320";
pub const HOST: &str = "E0321";
#[cfg(feature = "csv")]
pub const CSV: &str = "E0322";
pub const PATTERN_MISMATCH: &str = "E0330";
pub const NO_ARM_FITS: &str = "E0331";
pub const READ_ONLY: &str = "E0332";
pub const GENERATOR: &str = "E0333";

/// The manual's examples in Rust. `tests/command` runs the others.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/runtime-errors.md")]
struct Manual;
