//! Why a conversion stopped, and where in the value.

use std::fmt::{self, Display};

use crate::diagnostic::code;
use crate::engine::{Context, Error};
use crate::heap::NoRoom;
use crate::vm::Fault;

/// The most steps of a path that a message shows.
const LONGEST_PATH: usize = 12;

pub(super) type Converted<T> = Result<T, Failure>;

pub(super) struct Failure(Box<Reason>);

enum Reason {
    /// A limit.
    Fault(Fault),
    Misfit {
        code: &'static str,
        cause: String,
        /// Such as `.price` and `[2]`, innermost first.
        path: Vec<String>,
    },
}

impl Failure {
    /// For a value that no serde type could take.
    pub fn formless(cause: String) -> Failure {
        Failure(Box::new(Reason::Misfit { code: code::JSON, cause, path: Vec::new() }))
    }

    #[cold]
    pub fn at_index(self, index: usize) -> Failure {
        self.inside(format!("[{index}]"))
    }

    #[cold]
    pub fn at_key(self, key: &str) -> Failure {
        let key = &key[..key.floor_char_boundary(60)];
        let is_name = key.starts_with(|it: char| !it.is_numeric())
            && key.chars().all(|it| it.is_alphanumeric() || it == '_');
        self.inside(if is_name { format!(".{key}") } else { format!("[{key:?}]") })
    }

    fn inside(mut self, step: String) -> Failure {
        if let Reason::Misfit { path, .. } = &mut *self.0 {
            path.push(step);
        }
        self
    }

    /// `error` makes one of a code and of the end of a sentence.
    pub fn report(
        self,
        context: &mut Context,
        error: impl FnOnce(&'static str, String) -> Error,
    ) -> Error {
        match *self.0 {
            Reason::Fault(fault) => context.error(fault),
            Reason::Misfit { code, cause, path } if path.is_empty() => {
                error(code, format!(": {cause}."))
            }
            Reason::Misfit { code, cause, path } => {
                let shown: String =
                    path.iter().rev().take(LONGEST_PATH).map(String::as_str).collect();
                let more = if path.len() > LONGEST_PATH { "…" } else { "" };
                error(code, format!(" at '{}{more}': {cause}.", shown.trim_start_matches('.')))
            }
        }
    }
}

impl From<Fault> for Failure {
    #[cold]
    fn from(fault: Fault) -> Failure {
        Failure(Box::new(Reason::Fault(fault)))
    }
}

impl From<NoRoom> for Failure {
    fn from(cause: NoRoom) -> Failure {
        Fault::from(cause).into()
    }
}

impl serde::de::Error for Failure {
    #[cold]
    fn custom<T: Display>(cause: T) -> Failure {
        let (code, cause) = (code::BAD_ARGUMENT, cause.to_string());
        Failure(Box::new(Reason::Misfit { code, cause, path: Vec::new() }))
    }
}

impl serde::ser::Error for Failure {
    fn custom<T: Display>(cause: T) -> Failure {
        serde::de::Error::custom(cause)
    }
}

impl std::error::Error for Failure {}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &*self.0 {
            Reason::Fault(_) => f.write_str("a limit was passed"),
            Reason::Misfit { cause, .. } => f.write_str(cause),
        }
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}
