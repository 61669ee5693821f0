//! What goes wrong, as the host sees it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::{Context, Handle, Value};
use crate::advice;
use crate::diagnostic::{Diagnostic, code};
use crate::vm::{Cause, Fault, Limit, Problem};

/// Why a script did not compile or did not finish. It displays as the report that the `coho`
/// command would print; [`Error::diagnostics`] has the same as data.
pub struct Error(Box<Inner>);

/// Its use as a closure's result type, `|n: f64| -> coho::Result<f64>`, lets the closure use `?`.
pub type Result<T, E = Error> = std::result::Result<T, E>;

struct Inner {
    kind: ErrorKind,
    origin: Origin,
    source: Option<Arc<dyn std::error::Error + Send + Sync>>,
    /// Advice reads the source again, and an error may pass through thousands of host functions
    /// that never look at it.
    diagnostics: OnceLock<Vec<Diagnostic>>,
}

enum Origin {
    /// All that there is to say is in the diagnostics.
    Elsewhere,
    /// If a host function hands it back to that engine, it goes on as it was.
    Script {
        engine: u64,
        fault: Fault,
        problem: Box<Problem>,
        is_strict: bool,
        thrown: Option<Thrown>,
    },
}

struct Thrown {
    value: Value,
    /// The fault points to the script's own string, of which `value` is only a copy.
    _pin: Handle,
}

/// The sort of an [`Error`]. A script can catch only a `Runtime` error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text, or a file that it imports, is not a valid program.
    Compile,
    /// A runtime error or a thrown value that nothing caught, or a value of the wrong type.
    Runtime,
    /// The bound on memory, depth, work or time was passed.
    Limit,
    /// An [`Interrupter`](super::Interrupter) stopped the script.
    Interrupted,
    /// The script called `exit` with this status.
    Exit(u8),
    /// What the script printed could not be written.
    Output(std::io::ErrorKind),
    /// A host function panicked.
    Panic,
}

impl Error {
    /// An error for a host function to return. The script can catch it, with this message.
    pub fn new(message: impl fmt::Display) -> Error {
        Error::coded(code::HOST, message.to_string())
    }

    /// [`Error::new`], for the host's own type of error. If no script catches it, it is the
    /// [`source`](std::error::Error::source) of the error that ends the run.
    pub fn external(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        let source = error.into();
        let mut error = Error::new(&source);
        error.0.source = Some(source.into());
        error
    }

    /// What sort of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The first diagnostic's sentence.
    pub fn message(&self) -> &str {
        match &self.0.origin {
            Origin::Script { problem, .. } => &problem.message,
            Origin::Elsewhere => self.diagnostics()[0].message(),
        }
    }

    /// One for each compile error, and otherwise just one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.0.diagnostics.get_or_init(|| match &self.0.origin {
            Origin::Script { fault, problem, is_strict, .. } => {
                vec![advice::report(fault, problem, *is_strict)]
            }
            Origin::Elsewhere => unreachable!("such an error is made with its diagnostics"),
        })
    }

    /// The value of the `throw` that nothing caught, if that is what this is.
    pub fn thrown(&self) -> Option<&Value> {
        match &self.0.origin {
            Origin::Script { thrown, .. } => thrown.as_ref().map(|thrown| &thrown.value),
            Origin::Elsewhere => None,
        }
    }

    pub(crate) fn coded(code: &'static str, message: String) -> Error {
        Error::of(ErrorKind::Runtime, vec![Diagnostic::error(message).with_code(code)])
    }

    pub(crate) fn of(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Error {
        Error(Box::new(Inner {
            kind,
            origin: Origin::Elsewhere,
            source: None,
            diagnostics: diagnostics.into(),
        }))
    }
}

impl Context<'_> {
    pub(crate) fn error(&mut self, fault: impl Into<Fault>) -> Error {
        let (mut fault, mut thrown) = (fault.into(), None);
        let kind = match fault.cause() {
            &Cause::Thrown(value) => {
                thrown = Some(Thrown { value: self.export(value), _pin: self.pin(value) });
                ErrorKind::Runtime
            }
            Cause::Error(_) => ErrorKind::Runtime,
            Cause::Limit(Limit::Interrupt) => ErrorKind::Interrupted,
            Cause::Limit(_) => ErrorKind::Limit,
            &Cause::Exit(status) => ErrorKind::Exit(status),
            Cause::Output(error) => ErrorKind::Output(error.kind()),
            Cause::Panic(_) => ErrorKind::Panic,
        };
        let problem = Box::new(self.vm.release(&mut fault));
        let (engine, is_strict, source) = (self.engine, self.vm.is_strict, problem.source.clone());
        let origin = Origin::Script { engine, fault, problem, is_strict, thrown };
        Error(Box::new(Inner { kind, origin, source, diagnostics: OnceLock::new() }))
    }

    /// What a host function's error is to the script that called it.
    pub(super) fn fault(&self, error: Error) -> Fault {
        match error.0.origin {
            // No collection comes between here and the handler, so the pin has done its job.
            Origin::Script { engine, fault, thrown: _pin, .. } if engine == self.engine => fault,
            _ => {
                let mut problem = Problem::of_report(&error.diagnostics()[0]);
                problem.source = error.0.source;
                problem.into()
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_SHOWN: usize = 20;
        let shown: Vec<_> =
            self.diagnostics().iter().take(MOST_SHOWN).map(Diagnostic::to_string).collect();
        f.write_str(&shown.join("\n\n"))?;
        match self.diagnostics().len() - shown.len() {
            0 => Ok(()),
            rest => write!(f, "\n\n... and {rest} more."),
        }
    }
}

/// The report too, since this is what `unwrap` and `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}\n{self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}

macro_rules! from_displayable {
    ($($type:ty),*) => {$(
        impl From<$type> for Error {
            fn from(error: $type) -> Error {
                Error::new(error)
            }
        }
    )*};
}

from_displayable!(&str, String);

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::external(error)
    }
}

/// An `Error` that was boxed on its way comes out as it was, so that a limit stays a limit.
impl From<Box<dyn std::error::Error>> for Error {
    fn from(error: Box<dyn std::error::Error>) -> Error {
        error.downcast().map_or_else(Error::new, |own| *own)
    }
}

impl From<Box<dyn std::error::Error + Send + Sync>> for Error {
    fn from(error: Box<dyn std::error::Error + Send + Sync>) -> Error {
        error.downcast().map_or_else(Error::external, |own| *own)
    }
}
