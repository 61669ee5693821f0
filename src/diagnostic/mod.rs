//! An error as data, and the ways to show it.
//!
//! ```
//! use coho::diagnostic::{Diagnostic, Format};
//! use coho::source::{Source, Span};
//!
//! let source = Source::new("sum.txt", "1 + two");
//! let error = Diagnostic::error("Only numbers can be added.")
//!     .at(&source, Span::new(4, 7), "this is a word")
//!     .with_help("write it as 2");
//! assert_eq!(error.render(Format::Short), "sum.txt:1:5: error: Only numbers can be added.\n");
//! ```

pub(crate) mod code;
mod excerpt;
mod file;
mod json;
mod plain;
mod rich;
mod suggest;

use std::fmt;

use crate::source::{Source, Span};
pub(crate) use excerpt::printable;
pub(crate) use file::io_cause;
pub(crate) use suggest::nearest;

/// One error or warning.
#[derive(Clone, Debug)]
pub struct Diagnostic(pub(crate) Box<Parts>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Parts {
    pub is_warning: bool,
    pub code: Option<&'static str>,
    pub message: String,
    /// The first is the primary one.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub fix: Option<Fix>,
    /// The calls under way, innermost first. Only a runtime error has any.
    pub stack: Vec<Frame>,
    /// The line that clox prints, where it cannot be derived from the rest.
    pub book: Option<String>,
}

/// A remark on a place in a source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// The text that the span is in.
    pub source: Source,
    /// What is underlined. An empty span marks the gap before a character.
    pub span: Span,
    /// What is said about it.
    pub text: String,
}

/// A change to the primary label's source that would mend the problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// The replacements, which do not overlap.
    pub edits: Vec<Edit>,
    /// Whether this is certainly what the author meant, so that a tool may apply it unasked.
    pub is_sure: bool,
}

/// One replacement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edit {
    /// The bytes to replace: none, for an insertion.
    pub span: Span,
    /// What takes their place.
    pub text: String,
}

/// A call under way, or several identical ones in a row.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    /// `None` for a file's top level.
    pub function: Option<String>,
    pub source: Source,
    pub span: Span,
    pub count: usize,
}

/// A way to show a [`Diagnostic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Source lines with labels, for people.
    Rich,
    /// [`Format::Rich`] with a terminal's colours.
    Colored,
    /// One `PATH:LINE:COLUMN: error...` line.
    Short,
    /// The wording and layout of clox, the book's interpreter.
    Book,
    /// One JSON object on one line.
    Json,
}

impl Diagnostic {
    /// An error that points nowhere yet.
    pub fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Parts { message: message.into(), ..Parts::default() }))
    }

    /// A warning that points nowhere yet.
    pub fn warning(message: impl Into<String>) -> Diagnostic {
        let mut warning = Diagnostic::error(message);
        warning.0.is_warning = true;
        warning
    }

    /// Adds a label. The first one added says where the problem is.
    #[must_use]
    pub fn at(mut self, source: &Source, span: Span, text: impl Into<String>) -> Diagnostic {
        self.0.labels.push(Label { source: source.clone(), span, text: text.into() });
        self
    }

    /// Sets the stable name of this kind of problem.
    #[must_use]
    pub fn with_code(mut self, code: &'static str) -> Diagnostic {
        self.0.code = Some(code);
        self
    }

    /// Adds a fact that explains the problem.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.0.notes.push(note.into());
        self
    }

    /// Says what to do about the problem.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.0.help = Some(help.into());
        self
    }

    /// Adds an edit to the fix, which is sure only if all its edits are.
    #[must_use]
    pub(crate) fn with_edit(mut self, span: Span, text: impl Into<String>, is_sure: bool) -> Self {
        let fix = self.0.fix.get_or_insert(Fix { edits: Vec::new(), is_sure });
        fix.is_sure &= is_sure;
        fix.edits.push(Edit { span, text: text.into() });
        self
    }

    /// Sets what clox says of `token`. An empty span stands for the end of the input.
    #[must_use]
    pub(crate) fn with_book(mut self, source: &Source, token: Span, message: &str) -> Diagnostic {
        self.0.book = Some(plain::book_line(source, token, message));
        self
    }

    /// Sets what clox's scanner says, which quotes no token.
    #[must_use]
    pub(crate) fn with_book_scan(mut self, source: &Source, at: usize, message: &str) -> Self {
        self.0.book = Some(format!("[line {}] Error: {message}", source.line_of(at)));
        self
    }

    /// The problem, in a sentence.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The stable name of this kind of problem, such as `E0102`.
    pub fn code(&self) -> Option<&'static str> {
        self.0.code
    }

    /// Whether the program can run in spite of this.
    pub fn is_warning(&self) -> bool {
        self.0.is_warning
    }

    /// The places that matter, the primary one first.
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// Facts that explain the problem.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// What to do about the problem.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The change that the help describes, if a tool can make it.
    pub fn fix(&self) -> Option<&Fix> {
        self.0.fix.as_ref()
    }

    /// The report, ending in a newline. No control character of the source gets through raw.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Rich => rich::render(self, false),
            Format::Colored => rich::render(self, true),
            Format::Short => plain::short(self),
            Format::Book => plain::book(self),
            Format::Json => json::render(self),
        }
    }

    /// Where the primary label is, for sorting.
    pub(crate) fn span(&self) -> Span {
        self.labels().first().map_or(Span::default(), |label| label.span)
    }

    fn severity(&self) -> &'static str {
        if self.is_warning() { "warning" } else { "error" }
    }

    /// `error[E0102]`, say.
    fn heading(&self) -> String {
        match self.code() {
            Some(code) => format!("{}[{code}]", self.severity()),
            None => self.severity().to_owned(),
        }
    }
}

/// The [`Format::Rich`] report.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(Format::Rich).trim_end())
    }
}

impl std::error::Error for Diagnostic {}

/// `text` in quotes for a message, cut short if it is long or has several lines.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let kept: String = text.chars().take_while(|&c| c != '\n').take(LONGEST).collect();
    let cut = if kept.len() < text.len() { "…" } else { "" };
    format!("'{kept}{cut}'")
}

/// `1 argument`, `2 arguments`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
