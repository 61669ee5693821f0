//! A request's fields, and the parts that all answers share.

use coho::diagnostic::{Diagnostic, Format};
use coho::internals::{CheckOptions, Dialect};
use coho::source::{Source, Span};
use serde_json::{Value, json};

use crate::wording::for_playground;

const MOST_REPORTS: usize = 20;

pub struct Request {
    fields: Value,
    pub source: Source,
    pub is_strict: bool,
}

impl Request {
    pub fn parse(bytes: &[u8]) -> Request {
        let fields: Value = serde_json::from_slice(bytes).expect("a request is JSON");
        let source = Source::new("main.lox", fields["code"].as_str().unwrap_or_default());
        Request { source, is_strict: fields["strict"] == true, fields }
    }

    pub fn text(&self, name: &str) -> &str {
        self.fields[name].as_str().unwrap_or_default()
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.fields[name].as_u64().map(|number| number.try_into().unwrap_or(usize::MAX))
    }

    pub fn flag(&self, name: &str) -> bool {
        self.fields[name] == true
    }

    pub fn dialect(&self) -> Dialect {
        Dialect::of_file(self.is_strict)
    }

    /// For the views of syntax, in which a last expression needs no `;`.
    pub fn lenient_dialect(&self) -> Dialect {
        Dialect::of_snippet(self.is_strict)
    }

    pub fn check_options(&self) -> CheckOptions {
        CheckOptions { strict: self.is_strict, allows_result: false, denies_imports: true }
    }

    /// As a terminal would get them.
    pub fn reports(&self, diagnostics: &[Diagnostic]) -> String {
        let (format, gap) =
            if self.flag("bookReports") { (Format::Book, "") } else { (Format::Colored, "\n") };
        let shown = diagnostics
            .iter()
            .take(MOST_REPORTS)
            .map(|it| for_playground(it, &self.source).render(format));
        let rest = diagnostics.len().checked_sub(MOST_REPORTS).filter(|&rest| rest > 0);
        shown
            .chain(rest.map(|rest| format!("... and {rest} more.\n")))
            .collect::<Vec<_>>()
            .join(gap)
    }

    /// An answer that only a valid program has.
    pub fn outcome(&self, result: Result<Value, Vec<Diagnostic>>) -> Value {
        match result {
            Ok(value) => json!({ "value": value }),
            Err(errors) => json!({ "report": self.reports(&errors) }),
        }
    }
}

pub fn place(span: Span) -> Value {
    json!({ "start": span.start(), "end": span.end() })
}
