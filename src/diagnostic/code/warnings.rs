//! Valid code that is probably a mistake. `docs/warnings.md` explains them.

pub const UNUSED_LOCAL: &str = "W0001";
pub const UNREACHABLE: &str = "W0002";
pub const NEVER_DEFINED: &str = "W0003";
pub const WRONG_COUNT: &str = "W0004";
pub const NO_EFFECT: &str = "W0005";
pub const ASSIGNMENT_AS_CONDITION: &str = "W0006";
