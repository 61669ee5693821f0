//! What stops the normal flow: a thrown value, an error, a limit.

use std::borrow::Cow;
use std::sync::Arc;

use super::seen::{Candidates, Seen};
use crate::bytecode::{self, Site, Verified};
use crate::diagnostic::{Diagnostic, Frame, Label, code};
use crate::heap::{NoRoom, Text, Value};

pub(crate) type Outcome<T> = Result<T, Fault>;

/// One pointer wide, so that an [`Outcome`] of a value fits two machine registers.
#[derive(Clone)]
pub(crate) struct Fault(pub(in crate::vm) Box<Raised>);

#[derive(Clone)]
pub(in crate::vm) struct Raised {
    pub cause: Cause,
    /// The frames that it has left so far, innermost first.
    pub trace: Vec<Step>,
}

/// Why the flow stopped. A script can catch only the first two, and `finally` blocks do not run for
/// the others.
#[derive(Clone)]
pub(crate) enum Cause {
    Thrown(Value),
    Error(Problem),
    Limit(Limit),
    Exit(u8),
    /// What the script printed could not be written.
    Output(Arc<std::io::Error>),
    /// A host function panicked, with this message.
    Panic(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// Calls went too deep. It has the limit on their number, or `None` if the stack ran out of
    /// room first.
    Depth(Option<usize>),
    Memory,
    /// The system refused memory.
    System,
    Work(u64),
    Time(std::time::Duration),
    Interrupt,
}

/// A runtime error, which gets its place from the instruction that raised it.
#[derive(Clone, Default)]
pub(crate) struct Problem {
    pub code: &'static str,
    pub message: String,
    /// The first is the primary one.
    pub(in crate::vm) labels: Vec<(Part, String)>,
    /// A place other than the instruction's, such as a declaration.
    pub(in crate::vm) related: Option<Label>,
    /// A cure that is always the same. One that has to be worked out comes of `seen`.
    pub(in crate::vm) help: Option<String>,
    pub seen: Box<Seen>,
    pub candidates: Candidates,
    /// The host's own error, if that is what this is.
    pub source: Option<Arc<dyn std::error::Error + Send + Sync>>,
    /// What clox says, where that differs.
    pub(in crate::vm) book: Option<Cow<'static, str>>,
}

/// One of the spans of a [`Site`](crate::bytecode::Site).
#[derive(Clone, Copy)]
pub(in crate::vm) enum Part {
    Whole,
    Left,
    Right,
}

/// An instruction that was running, in `count` frames in a row.
#[derive(Clone)]
pub(in crate::vm) struct Step {
    pub program: Arc<Verified>,
    pub function: u32,
    pub instruction: u32,
    pub count: usize,
}

impl Step {
    /// Adds a frame to the end of a trace.
    pub fn add(trace: &mut Vec<Step>, program: &Arc<Verified>, function: u32, at: bytecode::Label) {
        match trace.last_mut() {
            Some(last)
                if (last.function, last.instruction) == (function, at.0)
                    && Arc::ptr_eq(&last.program, program) =>
            {
                last.count += 1;
            }
            _ => {
                trace.push(Step { program: program.clone(), function, instruction: at.0, count: 1 })
            }
        }
    }

    pub fn site(&self) -> Site {
        self.program.functions[self.function as usize].sites[self.instruction as usize]
    }

    pub fn frame(&self) -> Frame {
        let function = &self.program.functions[self.function as usize];
        Frame {
            function: self.program.function_name(function).map(String::from),
            source: self.program.source.clone(),
            span: self.site().span,
            count: self.count,
        }
    }
}

impl Fault {
    /// For what this build of Coho has left out.
    #[allow(dead_code, reason = "a build may have every feature")]
    pub fn needs_feature(feature: &str) -> Fault {
        let message = format!("This needs Coho's cargo feature '{feature}'.");
        Problem::new(code::NOT_GRANTED, message).here("not in this build").into()
    }

    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }

    /// The heap value in it, which whoever keeps the fault across a collection must keep alive.
    pub fn held(&self) -> Option<Value> {
        match *self.cause() {
            Cause::Thrown(value) => Some(value),
            Cause::Error(Problem { candidates: Candidates::Of(value), .. }) => Some(value),
            _ => None,
        }
    }

    /// The memory that it holds. This is counted, since a script controls the size of the message
    /// and the trace.
    pub(in crate::vm) fn bytes(&self) -> usize {
        let message = if let Cause::Error(it) = self.cause() { it.message.len() } else { 0 };
        size_of::<Raised>() + size_of::<Seen>() + message + size_of_val(&*self.0.trace)
    }
}

impl Problem {
    pub fn new(code: &'static str, message: impl Into<String>) -> Problem {
        Problem { code, message: message.into(), ..Problem::default() }
    }

    /// Adds a label on the operator, name or call that failed.
    pub fn here(self, text: impl Into<String>) -> Problem {
        self.on(Part::Whole, text)
    }

    pub(in crate::vm) fn on(mut self, part: Part, text: impl Into<String>) -> Problem {
        self.labels.push((part, text.into()));
        self
    }

    pub fn with_help(self, help: impl Into<String>) -> Problem {
        Problem { help: Some(help.into()), ..self }
    }

    pub fn seeing(mut self, seen: Seen) -> Problem {
        *self.seen = seen;
        self
    }

    pub(in crate::vm) fn among(self, candidates: Candidates) -> Problem {
        Problem { candidates, ..self }
    }

    pub fn without_place(self) -> Diagnostic {
        Fault::from(Problem::default()).report(&self)
    }

    /// An error from outside the running code, such as the host's own.
    pub fn of_report(report: &Diagnostic) -> Problem {
        let problem = Problem::new(report.code().unwrap_or(code::HOST), report.message());
        let (related, help) = (report.labels().first().cloned(), report.help().map(String::from));
        Problem { related, help, ..problem.here("in this call") }
    }
}

impl From<Cause> for Fault {
    #[cold]
    fn from(cause: Cause) -> Fault {
        Fault(Box::new(Raised { cause, trace: Vec::new() }))
    }
}

impl From<Problem> for Fault {
    #[cold]
    fn from(problem: Problem) -> Fault {
        Cause::Error(problem).into()
    }
}

impl From<NoRoom> for Fault {
    #[cold]
    fn from(cause: NoRoom) -> Fault {
        match cause {
            NoRoom::Limit => Cause::Limit(Limit::Memory).into(),
            NoRoom::System => Cause::Limit(Limit::System).into(),
            NoRoom::TooLong => {
                let most = Text::MOST_BYTES >> 30;
                Problem::new(code::VALUE_TOO_LARGE, "The result would be too large.")
                    .here("made here")
                    .with_help(format!(
                        "a string has at most {most} GiB, a list 2^30 items, a map 2^28"
                    ))
                    .into()
            }
        }
    }
}

impl From<std::io::Error> for Fault {
    #[cold]
    fn from(error: std::io::Error) -> Fault {
        Cause::Output(Arc::new(error)).into()
    }
}
