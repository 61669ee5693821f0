//! Which Lox the tools take a text to be written in.

use crate::advice;
use crate::diagnostic::Diagnostic;
use crate::model::{File, Model};
use crate::source::Source;
use crate::syntax::{self, Parsed, with_stack};

/// Book Lox or the superset, with whatever earlier input has declared.
#[derive(Clone, Debug)]
pub struct Dialect(pub(crate) syntax::Dialect);

impl Dialect {
    /// For a whole program. `strict` is book Lox only.
    pub fn of_file(strict: bool) -> Dialect {
        Dialect(syntax::Dialect { strict, ..Default::default() })
    }

    /// For typed-in code, which may end in an expression with no `;`.
    pub fn of_snippet(strict: bool) -> Dialect {
        Dialect(syntax::Dialect { strict, allows_result: true, ..Default::default() })
    }

    /// The dialect of the input after `source`, which has the operators that it declares.
    pub fn after(&self, source: &Source) -> Result<Dialect, Vec<Diagnostic>> {
        self.parse(source).map(|parsed| Dialect(parsed.dialect))
    }

    /// The warnings on what would run without an error, and give a wrong result.
    pub fn likely_bugs(&self, source: &Source) -> Vec<Diagnostic> {
        with_stack(|| {
            let parsed = syntax::parse(source, &self.0, |_, _| Vec::new());
            advice::likely_bugs(
                &Model::alone(File::new(Default::default(), source.clone(), parsed)).program(),
            )
        })
    }

    pub(crate) fn parse(&self, source: &Source) -> Result<Parsed, Vec<Diagnostic>> {
        let parsed = advice::parse(source, &self.0);
        if parsed.errors.is_empty() { Ok(parsed) } else { Err(parsed.errors) }
    }
}
