//! Finds each mistake in turn, and the repair that gets furthest past it.
//!
//! A trial does not parse the file again. It parses a *skeleton*, which is the tokens before the
//! repair without the statements that were finished there, and then a short way past the repair.

use std::cmp::Reverse;

use super::candidates::{EVERYDAY, Repair, Text};
use super::describe;
use super::layout::{Misfit, first_misfit};
use crate::diagnostic::Diagnostic;
use crate::pratt::{Failure, Problem, State};
use crate::source::{Source, Span};
use crate::syntax::build::Lox;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Dialect, grammar, run};

/// How many tokens past a mistake a repair is followed.
const HORIZON: usize = 120;
/// With [`MOST_TOKENS`], this keeps the time linear. Later mistakes are skipped, not mended.
const MOST_SEARCHES: usize = 200;
/// How many tokens all searches together may look at.
const MOST_TOKENS: usize = 30_000_000;
/// After this many lines that no brace explains, indentation is taken to mean nothing.
const MOST_ODD_LINES: usize = 10;

#[derive(Default)]
pub(super) struct Mended {
    pub tokens: Vec<Token>,
    /// One for each repair.
    pub errors: Vec<Diagnostic>,
    /// The tokens beside each repair that is not sure.
    pub guesses: Vec<Span>,
    /// How many mistakes were met, mended or not.
    pub mistakes: usize,
    /// Whether any repair was made for the indentation's sake alone.
    pub followed_layout: bool,
}

pub(super) struct Search<'a> {
    source: &'a Source,
    dialect: &'a Dialect,
    mended: Mended,
    /// For a token that follows finished statements, where the run of them starts.
    finished_since: Vec<Option<u32>>,
    /// Failures before this token could not be mended, and are left to the grammar's recovery.
    given_up_before: usize,
    /// Indentation is checked from this token on, if at all.
    layout_from: Option<usize>,
    odd_lines: usize,
    tokens_left: usize,
}

/// A skeleton, a repair and what follows it, as one input for the grammar.
struct Trial {
    tokens: Vec<Token>,
    /// Where each token of the skeleton is in the file.
    skeleton: Vec<usize>,
    /// Where in the file the tokens after the repair start, and where in the trial.
    rest_in_file: usize,
    rest_in_trial: usize,
}

impl Trial {
    fn to_file(&self, at: usize) -> usize {
        self.skeleton
            .get(at)
            .copied()
            .unwrap_or(self.rest_in_file + at.saturating_sub(self.rest_in_trial))
    }

    fn to_trial(&self, at: usize) -> usize {
        match at.checked_sub(self.rest_in_file) {
            Some(past) if past > 0 => self.rest_in_trial + past,
            _ => self.skeleton.partition_point(|&kept| kept < at),
        }
    }
}

impl<'a> Search<'a> {
    pub fn new(
        source: &'a Source,
        dialect: &'a Dialect,
        tokens: Vec<Token>,
        heeds_layout: bool,
    ) -> Search<'a> {
        Search {
            source,
            dialect,
            mended: Mended { tokens, ..Mended::default() },
            finished_since: Vec::new(),
            given_up_before: 0,
            layout_from: heeds_layout.then_some(0),
            odd_lines: 0,
            tokens_left: MOST_TOKENS,
        }
    }

    pub fn run(mut self) -> Mended {
        let mut resume = 0;
        for _ in 0..MOST_SEARCHES {
            let Some(failure) = self.next_failure(resume) else { break };
            if failure.is_some_and(|failure| failure.problem == Problem::TooDeep) {
                break;
            }
            let mended_at = self.mend_layout(failure).or_else(|| self.mend_failure(failure?));
            resume = match (mended_at, failure) {
                (Some(at), _) => at,
                (None, Some(failure)) if failure.at >= self.given_up_before => {
                    self.given_up_before = failure.at + 1;
                    self.layout_from = self.layout_from.map(|from| from.max(failure.at + 1));
                    failure.at
                }
                (None, _) => break,
            };
            self.mended.mistakes += 1;
        }
        self.mended
    }

    fn text(&self) -> Text<'_> {
        Text { source: self.source, tokens: &self.mended.tokens, is_strict: self.dialect.strict }
    }

    fn spend(&mut self, tokens: usize) -> Option<()> {
        self.tokens_left = self.tokens_left.checked_sub(tokens)?;
        Some(())
    }

    fn skeleton(&self, before: usize) -> Vec<usize> {
        let mut kept = Vec::new();
        let mut next = before;
        // The statement that ends right here stays, since an `else` could still extend it.
        while let Some(at) = next.checked_sub(1) {
            kept.push(at);
            next =
                self.finished_since.get(at).copied().flatten().map_or(at, |start| start as usize);
        }
        kept.reverse();
        kept
    }

    fn trial(&self, at: usize, remove: usize, insert: &[Token], end: usize) -> Trial {
        let (all, skeleton) = (&self.mended.tokens, self.skeleton(at));
        let rest = all.get(at + remove..end).unwrap_or_default();
        let mut tokens = Vec::with_capacity(skeleton.len() + insert.len() + rest.len());
        tokens.extend(skeleton.iter().map(|&kept| all[kept]));
        tokens.extend_from_slice(insert);
        let rest_in_trial = tokens.len();
        tokens.extend_from_slice(rest);
        Trial { tokens, skeleton, rest_in_file: at + remove, rest_in_trial }
    }

    fn state_for(&self, trial: &Trial) -> State<Lox> {
        let mut state = State::new(Lox::default(), self.source);
        state.recover_before = trial.to_trial(self.given_up_before);
        state
    }

    /// Parses on from `resume`. The outer `None` means that the search has used up its share.
    fn next_failure(&mut self, resume: usize) -> Option<Option<Failure>> {
        let trial = self.trial(resume, 0, &[], self.mended.tokens.len());
        self.spend(trial.tokens.len())?;
        let mut state = self.state_for(&trial);
        state.finished = Some(Vec::new());
        run(&mut state, self.dialect, &trial.tokens);

        self.finished_since.truncate(resume);
        self.finished_since.resize(self.mended.tokens.len() + 1, None);
        for range in state.finished.iter().flatten().filter(|range| !range.is_empty()) {
            let (start, end) = (trial.to_file(range.start), trial.to_file(range.end - 1) + 1);
            self.finished_since[end] = self.finished_since[start].or(Some(start as u32));
        }
        Some(state.failure.map(|Failure { at, problem }| match problem {
            Problem::Clash(other) => {
                Failure { at: trial.to_file(at), problem: Problem::Clash(trial.to_file(other)) }
            }
            _ => Failure { at: trial.to_file(at), problem },
        }))
    }

    fn misfit_before(&self, end: usize) -> Option<Misfit> {
        first_misfit(self.source, &self.mended.tokens[..end], self.layout_from?)
    }

    /// Mends a brace whose loss shows in the indentation before it makes the grammar fail.
    fn mend_layout(&mut self, failure: Option<Failure>) -> Option<usize> {
        let end = failure.map_or(self.mended.tokens.len(), |failure| failure.at);
        loop {
            self.spend(end)?;
            let misfit = self.misfit_before(end)?;
            // If the grammar fails on the same line, both are likely to be one mistake.
            let text = self.text();
            if failure.is_some()
                && end < text.tokens.len()
                && !(misfit.at + 1..=end).any(|at| text.starts_line(at))
            {
                return None;
            }
            if let Some(repair) = self.best(text.brace_repairs(misfit), misfit.at) {
                let failure =
                    Failure { at: misfit.at, problem: Problem::Expected("'}' after block") };
                self.mended.followed_layout = true;
                return Some(self.apply(repair, failure));
            }
            self.odd_lines += 1;
            self.layout_from = (self.odd_lines < MOST_ODD_LINES).then_some(misfit.at + 1);
        }
    }

    fn mend_failure(&mut self, failure: Failure) -> Option<usize> {
        if matches!(failure.problem, Problem::Clash(_)) {
            return None;
        }
        let text = self.text();
        let suspects =
            text.suspects(failure.at).into_iter().filter(|&at| at >= self.given_up_before);
        let mut repairs: Vec<_> = suspects
            .flat_map(|at| text.habits_at(at).chain(text.repairs_at(at, failure.at)))
            .collect();
        if let Some(misfit) = self.misfit_before(text.tokens.len().min(failure.at + 1)) {
            repairs.extend(text.brace_repairs(misfit));
        }
        let repair = self.best(repairs, failure.at)?;
        Some(self.apply(repair, failure))
    }

    /// The repair that gets furthest past the token `failed_at`, if any gets far enough.
    fn best(&mut self, repairs: Vec<Repair>, failed_at: usize) -> Option<Repair> {
        let first = repairs.iter().map(|repair| repair.at).min()?;
        self.spend(repairs.len() * (self.skeleton(first).len() + failed_at - first + HORIZON))?;
        let length = self.mended.tokens.len();
        let end = length.min(failed_at + HORIZON);
        let trials: Vec<_> = repairs
            .iter()
            .map(|repair| self.trial(repair.at, repair.remove, &repair.insert, end))
            .collect();
        let grammar = grammar::program(self.dialect);
        let scored = repairs.into_iter().zip(&trials).filter_map(|(repair, trial)| {
            let mut state = self.state_for(trial);
            state.run(&grammar, &trial.tokens);
            let parses_to = state.failure.map_or(end + 1, |failure| trial.to_file(failure.at));
            let parses_to = if end < length { parses_to.min(end) } else { parses_to };
            if !self.is_far_enough(&repair, failed_at, parses_to) {
                return None;
            }
            let misfit = self
                .layout_from
                .and_then(|from| first_misfit(self.source, &trial.tokens, trial.to_trial(from)));
            let fits_to =
                misfit.map_or(parses_to, |misfit| parses_to.min(trial.to_file(misfit.at)));
            Some(((repair.habit.is_some(), fits_to, parses_to, Reverse(repair.cost)), repair))
        });
        let ((_, fits_to, ..), repair) = scored.rev().max_by_key(|(score, _)| *score)?;
        let explains_layout = self.is_far_enough(&repair, failed_at, fits_to);
        let grammar_fails_here = self.next_failure_is(failed_at);
        (explains_layout || grammar_fails_here).then_some(repair)
    }

    /// Whether the unrepaired tokens fail at `at`, rather than just look odd there.
    fn next_failure_is(&self, at: usize) -> bool {
        let trial = self.trial(at, 0, &[], self.mended.tokens.len().min(at + HORIZON));
        let mut state = self.state_for(&trial);
        run(&mut state, self.dialect, &trial.tokens);
        state.failure.is_some_and(|failure| trial.to_file(failure.at) == at)
    }

    /// A repair that fails again within its statement has not found the mistake.
    fn is_far_enough(&self, repair: &Repair, failed_at: usize, reach: usize) -> bool {
        let text = self.text();
        let from = failed_at.max(repair.at + repair.remove);
        if reach > text.tokens.len() || (repair.cost <= EVERYDAY && reach > failed_at) {
            return true;
        }
        let passed = text.tokens.get(from..reach).unwrap_or_default();
        let ends_statement = passed.iter().any(|token| {
            matches!(token.kind, Kind::Semicolon | Kind::LeftBrace | Kind::RightBrace)
        });
        let leaves_line = (from..reach).any(|at| text.starts_line(at + 1));
        passed.len() >= HORIZON / 2 || (ends_statement && leaves_line)
    }

    /// Makes the repair, and returns where to parse on from.
    fn apply(&mut self, repair: Repair, failure: Failure) -> usize {
        let error = describe::repair(self.text(), &repair, failure);
        let Repair { at, remove, insert, .. } = repair;
        let shift = |index: usize| {
            if index > at { (index + insert.len()).saturating_sub(remove) } else { index }
        };
        self.given_up_before = shift(self.given_up_before);
        self.layout_from = self.layout_from.map(|from| shift(from).max(at));

        let tokens = &mut self.mended.tokens;
        tokens.splice(at..at + remove, insert.iter().copied());
        if !error.fix().is_some_and(|fix| fix.is_sure) {
            let beside = at.saturating_sub(1)..tokens.len().min(at + insert.len() + 1);
            self.mended.guesses.extend(tokens[beside].iter().map(|token| token.span));
        }
        self.mended.errors.push(error);
        at
    }
}
