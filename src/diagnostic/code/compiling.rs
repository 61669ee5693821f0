//! Errors found before anything runs. `docs/errors.md` explains them.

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
pub const BAD_ARROW_BODY: &str = "E0113";
pub const BAD_PATTERN: &str = "E0114";
pub const BAD_PARAMETER: &str = "E0115";
pub const BAD_MEMBER: &str = "E0116";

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
pub const MISPLACED_YIELD: &str = "E0212";
pub const UNEVEN_ALTERNATIVES: &str = "E0213";
pub const NOT_A_RULE: &str = "E0220";

/// The manual's examples in Rust. `tests/command` runs the others.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/errors.md")]
struct Manual;
