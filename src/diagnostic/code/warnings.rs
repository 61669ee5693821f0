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
pub const MISSING_MEMBER: &str = "W0013";
pub const WRONG_TYPE: &str = "W0014";
pub const WRONG_ARGUMENT: &str = "W0015";
pub const NO_RESULT: &str = "W0016";
pub const TOO_EARLY: &str = "W0017";
pub const INVALID_LITERAL: &str = "W0018";
pub const ASSERT_OF_TWO: &str = "W0019";
pub const INEXACT_PRODUCT: &str = "W0020";
pub const PAST_THE_END: &str = "W0021";
pub const NO_SUPER_INIT: &str = "W0022";

#[cfg(feature = "cli")]
pub(crate) const WARNINGS: [&str; 22] = [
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
    MISSING_MEMBER,
    WRONG_TYPE,
    WRONG_ARGUMENT,
    NO_RESULT,
    TOO_EARLY,
    INVALID_LITERAL,
    ASSERT_OF_TWO,
    INEXACT_PRODUCT,
    PAST_THE_END,
    NO_SUPER_INIT,
];
