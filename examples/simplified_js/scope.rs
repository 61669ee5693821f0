//! What each word is in the scopes that are open: a variable, a reserved keyword or neither.

use std::collections::HashMap;

use coho::pratt::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Variable,
    Keyword,
}

struct Binding {
    meaning: Meaning,
    span: Span,
    /// How many scopes are around the one that has it.
    depth: usize,
}

/// Bindings are kept by word, so a look-up does not walk through the scopes.
#[derive(Default)]
pub struct Scopes {
    /// Innermost last.
    bindings: HashMap<String, Vec<Binding>>,
    /// The words that each scope inside the program's own has bound.
    open: Vec<Vec<String>>,
}

impl Scopes {
    pub fn enter(&mut self) {
        self.open.push(Vec::new());
    }

    pub fn leave(&mut self) {
        for word in self.open.pop().into_iter().flatten() {
            self.bindings.get_mut(&word).and_then(Vec::pop);
        }
    }

    pub fn meaning(&self, word: &str) -> Option<Meaning> {
        Some(self.bindings.get(word)?.last()?.meaning)
    }

    /// Gives the word at `span` its meaning in the innermost scope, unless it has one there.
    pub fn bind(
        &mut self,
        source: &Source,
        span: Span,
        meaning: Meaning,
    ) -> Result<(), Diagnostic> {
        let (word, depth) = (source.slice(span), self.open.len());
        let bindings = self.bindings.entry(word.to_owned()).or_default();
        let Some(earlier) = bindings.last().filter(|earlier| earlier.depth == depth) else {
            bindings.push(Binding { meaning, span, depth });
            if let Some(scope) = self.open.last_mut() {
                scope.push(word.to_owned());
            }
            return Ok(());
        };
        let (state, here, there) = match (earlier.meaning, meaning) {
            (Meaning::Keyword, Meaning::Keyword) => return Ok(()),
            (Meaning::Variable, Meaning::Variable) => ("defined", "defined again", "first defined"),
            (Meaning::Variable, Meaning::Keyword) => ("defined", "used as a keyword", "defined"),
            (Meaning::Keyword, Meaning::Variable) => ("reserved", "defined", "used as a keyword"),
        };
        let error = Diagnostic::error(format!("'{word}' is already {state} in this scope."))
            .at(source, span, format!("{here} here"))
            .at(source, earlier.span, format!("{there} here"));
        Err(match earlier.meaning == meaning {
            true => error,
            false => error.with_note("a scope that uses a word as a keyword reserves it"),
        })
    }
}
