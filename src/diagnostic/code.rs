//! The stable code of each kind of report. `docs/errors.md` explains every one.

// Characters and tokens.
pub const NOT_TEXT: &str = "E0001";
pub const UNEXPECTED_CHARACTER: &str = "E0002";
pub const UNCLOSED_STRING: &str = "E0003";
pub const UNCLOSED_COMMENT: &str = "E0004";
pub const BAD_ESCAPE: &str = "E0005";

// Grammar.
pub const EXPECTED: &str = "E0101";
pub const MISSING_SEMICOLON: &str = "E0102";
pub const UNCLOSED_DELIMITER: &str = "E0103";
pub const STRAY_TOKEN: &str = "E0104";
pub const NO_LEFT_OPERAND: &str = "E0105";
pub const BAD_ASSIGNMENT_TARGET: &str = "E0106";
pub const FOREIGN_SPELLING: &str = "E0107";
pub const NOT_BOOK_LOX: &str = "E0108";
pub const TOO_MANY_ARGUMENTS: &str = "E0109";
pub const OPERATORS_CLASH: &str = "E0110";
pub const BAD_OPERATOR_DECLARATION: &str = "E0111";
pub const PROGRAM_TOO_LARGE: &str = "E0112";

// Names and modules.
pub const DUPLICATE_VARIABLE: &str = "E0201";
pub const OWN_INITIALIZER: &str = "E0202";
pub const TOP_LEVEL_RETURN: &str = "E0203";
pub const INITIALIZER_RETURN: &str = "E0204";
pub const MISPLACED_THIS: &str = "E0205";
pub const MISPLACED_SUPER: &str = "E0206";
pub const INHERITS_ITSELF: &str = "E0207";
pub const OUTSIDE_LOOP: &str = "E0208";
pub const NOT_TOP_LEVEL: &str = "E0209";
pub const UNREADABLE_FILE: &str = "E0210";
pub const IMPORT_CYCLE: &str = "E0211";

// Running.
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

// Warnings.
pub const UNUSED_LOCAL: &str = "W0001";
pub const UNREACHABLE: &str = "W0002";
pub const NEVER_DEFINED: &str = "W0003";
pub const WRONG_COUNT: &str = "W0004";
pub const NO_EFFECT: &str = "W0005";
pub const ASSIGNMENT_AS_CONDITION: &str = "W0006";

/// The manual's examples in Rust. `tests/command` runs the others.
#[cfg(doctest)]
#[doc = include_str!("../../docs/errors.md")]
struct Manual;
