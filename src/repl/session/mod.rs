//! An engine that takes its program one input at a time: the REPL, without the terminal.

mod completion;
mod draft;
mod entry;
mod nesting;
mod piped;

use crate::driver::Dialect;
use crate::heap::Value;
use crate::ide::{Highlight, lexical};
use crate::lower::Exposure;
use crate::source::Source;
use crate::syntax::lexer::lex_so_far;
use crate::syntax::operators::Declared;
use crate::syntax::token::Kind;
use crate::{Engine, Error};
pub use draft::Draft;
use entry::Entry;
pub use piped::PipedLine;

/// The globals and the declared operators that one input leaves to the next.
pub struct Session {
    engine: Engine,
    dialect: Dialect,
    inputs: usize,
}

impl Session {
    /// A session on `engine`, which has run nothing yet.
    pub fn new(engine: Engine) -> Session {
        Session { dialect: Dialect::of_snippet(engine.vm.is_strict), engine, inputs: 0 }
    }

    /// How the next input will be read.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The next input, with no lines yet.
    pub fn draft(&self) -> Draft {
        Draft::new(&self.dialect.0)
    }

    /// Whether there is a global of that name.
    pub fn defines(&mut self, name: &str) -> bool {
        matches!(self.engine.vm.global(name), Ok(Some(_)))
    }

    /// The pieces of `text` that have a colour.
    pub fn highlights(&self, text: &str) -> Vec<Highlight> {
        let source = Source::new("", text);
        // A source drops a byte-order mark, which would put every span off.
        if source.text().len() != text.len() {
            return Vec::new();
        }
        lexical(text, &lex_so_far(&source, &self.dialect.0).tokens)
    }

    /// What was typed, as it would be run.
    pub fn source(&self, name: &str, text: &str) -> Source {
        Source::new(name, Entry::new(text, &self.dialect.0).text)
    }

    /// Runs what was typed, and gives the text to show for its value.
    pub fn run(&mut self, text: &str) -> Result<Option<String>, Error> {
        let Entry { text, is_call } = Entry::new(text, &self.dialect.0);
        self.inputs += 1;
        let source = Source::new(format!("<input {}>", self.inputs), text);
        self.run_as(&source, self.dialect.clone(), is_call)
    }

    /// Runs a file among the session's globals. Loading it again replaces its operators.
    pub fn load(&mut self, source: &Source) -> Result<Option<String>, Error> {
        let mut dialect = self.dialect.clone();
        retain(&mut dialect.0.operators, |operator| operator.source.name() != source.name());
        self.run_as(source, dialect, false)
    }

    fn run_as(
        &mut self,
        source: &Source,
        dialect: Dialect,
        hides_nil: bool,
    ) -> Result<Option<String>, Error> {
        let compiled = self.engine.compile_as(source, &dialect.0, Exposure::Open)?;
        let shown = self.engine.run_then(&compiled.program, |context, value| {
            if !compiled.has_result || (hides_nil && value == Value::NIL) {
                return Ok(None);
            }
            if value.as_text().is_some() {
                return Ok(Some(context.vm.preview(value, usize::MAX)));
            }
            let mut text = String::new();
            context.vm.write_value(&mut text, value).map_err(|fault| context.error(fault))?;
            Ok(Some(text))
        });
        // An operator whose declaration an error kept from running can be declared again.
        self.dialect.0 = compiled.dialect;
        retain(
            &mut self.dialect.0.operators,
            |operator| matches!(self.engine.vm.global(&operator.global()), Ok(Some(it)) if it.is_callable()),
        );
        shown
    }
}

/// Drops operators, and numbers the others' tokens as the lexer would have without those.
fn retain(operators: &mut Vec<Declared>, keep: impl FnMut(&Declared) -> bool) {
    operators.retain(keep);
    for at in 0..operators.len() {
        let first = operators.iter().position(|it| it.symbol() == operators[at].symbol());
        if let (Kind::Declared(number), Some(first)) = (&mut operators[at].kind, first) {
            *number = first as u16;
        }
    }
}
