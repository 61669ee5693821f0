//! Advice as data, to be added to an error or a warning.

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

pub(super) const DROP_STRICT: &str = "book Lox does not have this: drop --strict to use it";

#[derive(Default)]
pub(super) struct Cure {
    help: Option<String>,
    notes: Vec<String>,
    labels: Vec<(Span, String)>,
    edits: Vec<(Span, String)>,
    is_sure: bool,
}

impl Cure {
    pub fn help(text: impl Into<String>) -> Cure {
        Cure { help: Some(text.into()), ..Cure::default() }
    }

    /// Only points at a place, and leaves the help to other advice.
    pub fn label(span: Span, text: impl Into<String>) -> Cure {
        Cure::default().at(span, text)
    }

    /// Asks whether `name` should stand at `span`.
    pub fn did_you_mean(span: Span, name: &str) -> Cure {
        Cure::help(format!("did you mean '{name}'?")).edit(span, name)
    }

    pub fn at(mut self, span: Span, text: impl Into<String>) -> Cure {
        self.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Cure {
        self.notes.push(text.into());
        self
    }

    pub fn edit(mut self, span: Span, text: impl Into<String>) -> Cure {
        self.edits.push((span, text.into()));
        self
    }

    /// Makes `span` the argument of a call of `function`.
    pub fn wrap(self, span: Span, function: &str) -> Cure {
        self.edit(span.before(), format!("{function}(")).edit(span.after(), ")")
    }

    /// Says whether a tool may make the edits unasked.
    pub fn sure_if(self, is_sure: bool) -> Cure {
        Cure { is_sure, ..self }
    }

    pub fn has_help(&self) -> bool {
        self.help.is_some()
    }

    /// The first of the two that has a help, with the labels of both.
    pub fn or(self, other: Option<Cure>) -> Cure {
        let other = other.unwrap_or_default();
        let (mut chosen, rest) = if self.has_help() { (self, other) } else { (other, self) };
        // A note explains its help, if it has one.
        if !rest.has_help() {
            chosen.notes.extend(rest.notes);
        }
        chosen.labels.extend(rest.labels);
        chosen
    }

    pub fn add_to(self, mut report: Diagnostic, source: &Source) -> Diagnostic {
        for (span, text) in self.labels {
            let same =
                report.0.labels.iter_mut().find(|it| it.span == span && it.source.is(source));
            match same {
                Some(label) => label.text = format!("{}: {text}", label.text),
                None => report = report.at(source, span, text),
            }
        }
        report.0.notes.extend(self.notes);
        report.0.help = self.help.or(report.0.help.take());
        let edits = self.edits.into_iter();
        edits.fold(report, |report, (span, text)| report.with_edit(span, text, self.is_sure))
    }
}
