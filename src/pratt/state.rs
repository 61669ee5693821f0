//! What a parse keeps beside its position.

use std::ops::{Deref, DerefMut};

use chumsky::input::{Checkpoint, Cursor};
use chumsky::inspector::Inspector;
use foldhash::HashMap;

use super::lookahead::Lookahead;
use super::trace::Event;
use super::{Language, Token, Tokens};
use crate::diagnostic::{Diagnostic, quote};
use crate::source::{Source, Span};

/// How many operators, brackets and statements may be open at once.
pub(crate) const MAX_DEPTH: usize = 12_000;

/// How many times over [`Rule::recover`](super::Rule::recover) may scan the input before it gives up.
pub(super) const MOST_RESCANS: usize = 100;

/// The [`Language`] value during a parse, with the source and the errors so far. It
/// dereferences to that value, so the grammar's own fields and methods are at hand.
pub struct State<L: Language> {
    pub(crate) language: L,
    pub(crate) source: Source,
    /// The error that no recovery has taken up yet. While there is one, no token matches.
    pub(crate) failure: Option<Failure>,
    pub(crate) recovered: Vec<Failure>,
    /// Only failures before this token are recovered from.
    pub(crate) recover_before: usize,
    pub(crate) trace: Option<Vec<Event<L::Kind>>>,
    pub(crate) reports: Vec<Diagnostic>,
    /// For each failure to close a bracket, where the bracket was opened.
    unclosed: HashMap<usize, usize>,
    /// How many more tokens [`Rule::recover`](super::Rule::recover) may go back over.
    pub(super) rescans_left: usize,
    pub(super) depth: usize,
    pub(super) lookahead: Lookahead<L>,
    /// The index of the operator that is being folded.
    pub(super) folding: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Failure {
    /// The index of the token at fault, or the number of tokens if the input ended.
    pub at: usize,
    pub problem: Problem,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    Expected(&'static str),
    /// The operator cannot follow the one at this index without parentheses.
    Clash(usize),
    /// The operator cannot apply to the operand at this span.
    BadOperand(Span),
    TooDeep,
}

impl<L: Language> State<L> {
    pub(crate) fn new(language: L, source: &Source) -> State<L> {
        State {
            language,
            source: source.clone(),
            failure: None,
            recovered: Vec::new(),
            recover_before: usize::MAX,
            trace: None,
            reports: Vec::new(),
            unclosed: HashMap::default(),
            rescans_left: 0,
            depth: 0,
            lookahead: Lookahead::default(),
            folding: 0,
        }
    }

    /// The text being parsed.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Notes an error that leaves the parse able to go on, such as a name defined twice. It is
    /// dropped if a syntax error is waiting for recovery, since what was built is then a fragment.
    pub fn report(&mut self, error: Diagnostic) {
        if self.is_sound() {
            self.reports.push(error);
        }
    }

    /// Every error of a finished run, in source order.
    pub(super) fn into_errors(self, tokens: Tokens<'_, L>) -> Vec<Diagnostic> {
        let describe = |failure: &Failure| {
            let error = failure.describe(&self.source, tokens);
            match (failure.problem, self.unclosed.get(&failure.at)) {
                (Problem::Expected(_), Some(&opened_at)) => {
                    error.at(&self.source, tokens[opened_at].span, "to go with this")
                }
                (Problem::TooDeep, _) => error.with_note(format!(
                    "at most {MAX_DEPTH} operators, brackets and statements can be open at once"
                )),
                _ => error,
            }
        };
        let mut errors: Vec<_> = self.recovered.iter().chain(&self.failure).map(describe).collect();
        errors.extend(self.reports);
        errors.sort_by_cached_key(|error| error.span().start());
        // A rule that two alternatives share has run, and reported, once for each.
        errors.dedup_by(|a, b| a.span() == b.span() && a.message() == b.message());
        errors
    }

    #[inline]
    pub(crate) fn is_sound(&self) -> bool {
        self.failure.is_none()
    }

    #[cold]
    pub(crate) fn fail(&mut self, at: usize, problem: Problem) {
        self.failure.get_or_insert(Failure { at, problem });
    }

    #[cold]
    pub(super) fn fail_to_close(&mut self, at: usize, opened_at: usize, what: &'static str) {
        if self.is_sound() {
            self.unclosed.entry(at).or_insert(opened_at);
            self.fail(at, Problem::Expected(what));
        }
    }

    /// Allows recovery to go back over this many tokens, within a budget. Errors at every level
    /// of a deep nest would otherwise have its text scanned once for each.
    pub(super) fn rescan(&mut self, tokens: usize) -> Option<()> {
        self.rescans_left = self.rescans_left.checked_sub(tokens)?;
        Some(())
    }

    /// Fails at the operator that is being folded.
    pub(crate) fn reject(&mut self, problem: Problem) {
        self.fail(self.folding, problem);
    }

    #[inline]
    pub(super) fn descend(&mut self, at: usize) {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            self.fail(at, Problem::TooDeep);
        }
    }

    #[inline]
    pub(super) fn record(&mut self, event: impl FnOnce() -> Event<L::Kind>) {
        if let Some(trace) = &mut self.trace {
            trace.push(event());
        }
    }
}

impl Failure {
    /// Where the token at fault is. The end of the input is just after the last token.
    pub(crate) fn span<K>(&self, tokens: &[Token<K>]) -> Span {
        let end = || tokens.last().map_or(Span::default(), |last| last.span.after());
        tokens.get(self.at).map_or_else(end, |token| token.span)
    }

    pub(crate) fn describe<K>(&self, source: &Source, tokens: &[Token<K>]) -> Diagnostic {
        let span = self.span(tokens);
        let found = match tokens.get(self.at) {
            Some(_) => quote(source.slice(span)),
            None => "the end of the input".to_owned(),
        };
        match self.problem {
            Problem::Expected(what) => Diagnostic::error(format!(
                "Expected {what}, found {found}."
            ))
            .at(source, span, format!("expected {what}")),
            Problem::Clash(other) => {
                let other = tokens[other].span;
                let earlier = quote(source.slice(other));
                Diagnostic::error(format!("{found} cannot follow {earlier} without parentheses."))
                    .at(source, span, "this could apply first")
                    .at(source, other, "and so could this")
                    .with_help("put parentheses around the part that goes first")
            }
            Problem::BadOperand(operand) => {
                Diagnostic::error(format!("{found} cannot apply here."))
                    .at(source, span, "this operator")
                    .at(source, operand, "cannot take this operand")
            }
            Problem::TooDeep => Diagnostic::error("This is nested too deeply.").at(
                source,
                span,
                "the limit is reached here",
            ),
        }
    }
}

impl<L: Language> Deref for State<L> {
    type Target = L;

    fn deref(&self) -> &L {
        &self.language
    }
}

impl<L: Language> DerefMut for State<L> {
    fn deref_mut(&mut self) -> &mut L {
        &mut self.language
    }
}

/// Nothing is undone when chumsky rewinds: a failure must outlive the alternative it was in.
impl<'t, L: Language> Inspector<'t, Tokens<'t, L>> for State<L> {
    type Checkpoint = ();

    fn on_token(&mut self, _: &Token<L::Kind>) {}

    fn on_save<'p>(&self, _: &Cursor<'t, 'p, Tokens<'t, L>>) {}

    fn on_rewind<'p>(&mut self, _: &Checkpoint<'t, 'p, Tokens<'t, L>, ()>) {}
}
