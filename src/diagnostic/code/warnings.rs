//! Valid code that is probably a mistake. `docs/warnings.md` explains them.

pub const UNUSED_LOCAL: &str = "W0001";
pub const UNREACHABLE: &str = "W0002";
pub const NEVER_DEFINED: &str = "W0003";
pub const WRONG_COUNT: &str = "W0004";
pub const NO_EFFECT: &str = "W0005";
pub const ASSIGNMENT_AS_CONDITION: &str = "W0006";
pub const ESCAPE_IN_RAW_STRING: &str = "W0007";
pub const VALUE_IN_RAW_STRING: &str = "W0008";
pub const NEVER_EQUAL: &str = "W0009";
pub const ALWAYS_TRUE: &str = "W0010";
pub const UNUSED_TO_STRING: &str = "W0011";
pub const HIDDEN_KEY: &str = "W0012";

#[cfg(feature = "cli")]
pub(crate) const WARNINGS: [&str; 12] = [
    UNUSED_LOCAL,
    UNREACHABLE,
    NEVER_DEFINED,
    WRONG_COUNT,
    NO_EFFECT,
    ASSIGNMENT_AS_CONDITION,
    ESCAPE_IN_RAW_STRING,
    VALUE_IN_RAW_STRING,
    NEVER_EQUAL,
    ALWAYS_TRUE,
    UNUSED_TO_STRING,
    HIDDEN_KEY,
];
