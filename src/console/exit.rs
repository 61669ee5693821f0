//! How the command ends. The codes are those of `sysexits.h`, as in the book.

/// An exit code. Whatever had to be said about it has been printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exit(pub u8);

impl Exit {
    pub const SUCCESS: Exit = Exit(0);
    /// A test failed, or a file is not formatted.
    pub const FAILURE: Exit = Exit(1);
    pub const USAGE: Exit = Exit(64);
    pub const COMPILE_ERROR: Exit = Exit(65);
    pub const RUNTIME_ERROR: Exit = Exit(70);
    pub const INPUT_OUTPUT: Exit = Exit(74);
}

/// `Err` ends the command early, which need not be a failure: a closed pipe is none.
pub type Outcome<T = ()> = Result<T, Exit>;
