//! An engine that takes its program one input at a time: the REPL, without the terminal.

mod completion;
mod draft;
mod entry;
mod help;
mod nesting;
mod piped;

use crate::diagnostic::{Diagnostic, code};
use crate::driver::Dialect;
use crate::heap::Value;
use crate::ide::{Highlight, lexical};
use crate::optimise::Exposure;
use crate::source::Source;
use crate::syntax::lexer::lex_so_far;
use crate::syntax::operators::Declared;
use crate::syntax::token::Kind;
use crate::{Engine, Error, ErrorKind};
pub use draft::Draft;
use entry::Entry;
pub use piped::PipedLine;

/// The globals and the declared operators that one input leaves to the next.
pub struct Session {
    engine: Engine,
    dialect: Dialect,
    inputs: usize,
    last_value: LastValue,
    /// The keywords that could have gone on with the last input, had it not run already.
    too_late: &'static [Kind],
}

/// What the global `_` is.
#[derive(Clone, Copy, PartialEq)]
enum LastValue {
    /// The last value that was shown, if any. It is only compared, never followed.
    Kept(Option<Value>),
    UsersOwn,
}

impl Session {
    /// A session on `engine`, which has run nothing yet.
    pub fn new(engine: Engine) -> Session {
        let dialect = Dialect::of_snippet(engine.vm.is_strict);
        Session { engine, dialect, inputs: 0, last_value: LastValue::Kept(None), too_late: &[] }
    }

    /// How the next input will be read.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The next input, with no lines yet.
    pub fn draft(&self) -> Draft {
        Draft::new(&self.dialect.0)
    }

    /// Whether there is a global of that name that is not the library's.
    pub fn defines(&mut self, name: &str) -> bool {
        let is_own = |value: Value| value.as_native().is_none_or(|native| native.name != name);
        matches!(self.engine.vm.global(name), Ok(Some(value)) if is_own(value))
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

    /// The likely bugs in what was typed, if it is to be run next.
    pub fn likely_bugs(&self, text: &str) -> Vec<Diagnostic> {
        self.dialect.likely_bugs(&self.source(&self.next_name(), text))
    }

    fn next_name(&self) -> String {
        format!("<input {}>", self.inputs + 1)
    }

    /// Runs what was typed, and gives the text to show for its value.
    pub fn run(&mut self, text: &str) -> Result<Option<String>, Error> {
        let Entry { text, is_action, continuations } = Entry::new(text, &self.dialect.0);
        let source = Source::new(self.next_name(), text);
        self.inputs += 1;
        if let Some(error) = self.late_continuation(&source) {
            return Err(Error::of(ErrorKind::Compile, vec![error]));
        }
        self.too_late = continuations;
        self.run_as(&source, self.dialect.clone(), is_action)
    }

    /// An `else` on the line after its `if` has run.
    fn late_continuation(&self, source: &Source) -> Option<Diagnostic> {
        let tokens = lex_so_far(source, &self.dialect.0).tokens;
        let first = tokens.first().filter(|first| self.too_late.contains(&first.kind))?;
        let (word, owner) =
            (source.slice(first.span), if first.kind == Kind::Else { "if" } else { "try" });
        let error =
            Diagnostic::error(format!("The '{owner}' before this '{word}' has run already."))
                .with_code(code::STRAY_TOKEN)
                .at(source, first.span, "too late to go with it")
                .with_note("an input runs as soon as it is whole")
                .with_help(format!(
                    "type them as one input, with '{word}' on the same line as the '}}' before it"
                ));
        Some(error)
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
        let (program, mut result) = (&compiled.program, None);
        let shown = self.engine.run_then(program, |context, value| {
            if !compiled.has_result || (hides_nil && value == Value::NIL) {
                return Ok(None);
            }
            result = Some(context.vm.pin(value));
            let (text, is_cut) = context.vm.lay_out(value).map_err(|fault| context.error(fault))?;
            Ok(Some(if is_cut {
                text + "\n(cut short: 'print' shows all of a value)"
            } else {
                text
            }))
        });
        let declares_it = program.exports.iter().any(|&name| program.name(name) == "_");
        self.keep(result.as_deref().copied(), declares_it);
        // An operator whose declaration an error kept from running can be declared again.
        self.dialect.0 = compiled.dialect;
        retain(
            &mut self.dialect.0.operators,
            |operator| matches!(self.engine.vm.global(&operator.global()), Ok(Some(it)) if it.is_callable()),
        );
        shown
    }

    /// Makes `_` the input's value, unless the user has declared it or assigned to it.
    fn keep(&mut self, value: Option<Value>, is_declared: bool) {
        let now = self.engine.vm.global("_").ok().flatten();
        if is_declared || self.last_value != LastValue::Kept(now) {
            self.last_value = LastValue::UsersOwn;
        } else if let Some(value) = value {
            self.engine.vm.set_global("_", value);
            self.last_value = LastValue::Kept(Some(value));
        }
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
