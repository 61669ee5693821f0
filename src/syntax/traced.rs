//! A run of the grammar with the Pratt loop's recorder switched on.

use super::build::Lox;
use super::token::{Kind, Token};
use super::{Dialect, lexer, run};
use crate::pratt::State;
use crate::pratt::trace::Event;
use crate::source::Source;

/// The tokens of a text that has no syntax error, and what the parser does with them.
pub(crate) fn trace(source: &Source, dialect: &Dialect) -> (Vec<Token>, Vec<Event<Kind>>) {
    let lexed = lexer::lex(source, dialect);
    let mut state = State::new(Lox::default(), source);
    state.trace = Some(Vec::new());
    run(&mut state, &lexed.dialect, &lexed.tokens);
    (lexed.tokens, state.trace.unwrap_or_default())
}
