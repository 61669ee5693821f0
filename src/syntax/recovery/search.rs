//! Finds each mistake in turn, and the repair that gets furthest past it.
//!
//! A trial does not parse the file again. It parses a *skeleton*, which is the tokens before the
//! repair without the statements and items that were finished there, and then a short way past it.

use std::cell::OnceCell;
use std::cmp::Ordering;

use super::candidates::{EVERYDAY, HABIT, Habits, LOOK_BACK, Repair, UNMENDED};
use super::guess::Guess;
use super::layout::{Misfit, Scan};
use super::text::Text;
use super::{advise, describe};
use crate::diagnostic::{Diagnostic, code};
use crate::pratt::{Failure, Problem, State};
use crate::source::{Source, Span};
use crate::syntax::build::Lox;
use crate::syntax::operators::Occurring;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Dialect, grammar, run};

/// How many tokens past a mistake a repair is followed.
const HORIZON: usize = 120;
/// Later mistakes are skipped, not mended.
const MOST_SEARCHES: usize = 200;
/// All searches together may parse this many tokens, and this many for each token of the file.
/// That keeps the time linear.
const BUDGET: (usize, usize) = (3_000_000, 8);
/// Scanning or copying this many tokens takes about as long as parsing one.
const SCANNED_PER_PARSED: usize = 8;
/// After this many lines that no brace explains, indentation is taken to mean nothing.
const MOST_ODD_LINES: usize = 10;

#[derive(Default)]
pub(super) struct Mended {
    pub tokens: Vec<Token>,
    /// One for each repair, but for those that only make up for an earlier one.
    pub errors: Vec<Diagnostic>,
    /// The repairs that are not sure.
    pub guesses: Vec<Guess>,
    /// The constructs of other languages that a guess has replaced whole.
    pub foreign: Vec<Span>,
    /// The cost of all the mistakes that were met, mended or not.
    pub cost: usize,
    /// Whether any repair was made for the indentation's sake alone.
    pub followed_layout: bool,
}

pub(super) struct Search<'a> {
    source: &'a Source,
    dialect: &'a Dialect,
    habits: Habits,
    mended: Mended,
    /// For a token that follows finished statements, where the run of them starts.
    finished_since: Vec<Option<u32>>,
    /// Failures before this token could not be mended, and are left to the grammar's recovery.
    given_up_before: usize,
    /// Indentation is checked from this token on, if at all.
    layout_from: Option<usize>,
    /// The layout of the tokens well before the last repair.
    layout: Scan,
    odd_lines: usize,
    /// How many more `{` than `}` the file has.
    brace_excess: isize,
    budget: usize,
}

/// How well a repair did, most important first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// Whether the whole trial parses. If the repair of a known habit fails again, the habit may
    /// have been misread.
    parses_all: bool,
    is_habit: bool,
    /// The token up to which both the grammar and the indentation agree with it.
    fits_to: usize,
    /// The token up to which the grammar agrees with it.
    parses_to: usize,
}

/// A skeleton, a repair and what follows it, as one input for the grammar.
struct Trial {
    tokens: Vec<Token>,
    /// Where each token of the skeleton is in the file.
    skeleton: Vec<usize>,
    repair_in_file: usize,
    /// Where in the file the tokens after the repair start, and where in the trial.
    rest_in_file: usize,
    rest_in_trial: usize,
}

impl Trial {
    fn to_file(&self, at: usize) -> usize {
        if let Some(&kept) = self.skeleton.get(at) {
            return kept;
        }
        match at.checked_sub(self.rest_in_trial) {
            Some(past) => self.rest_in_file + past,
            None => (self.repair_in_file + at - self.skeleton.len()).min(self.rest_in_file),
        }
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
        habits: Habits,
        heeds_layout: bool,
    ) -> Search<'a> {
        Search {
            source,
            dialect,
            habits,
            brace_excess: brace_excess(&tokens),
            budget: BUDGET.0 + BUDGET.1 * tokens.len(),
            mended: Mended { tokens, ..Mended::default() },
            finished_since: Vec::new(),
            given_up_before: 0,
            layout_from: heeds_layout.then_some(0),
            layout: Scan::default(),
            odd_lines: 0,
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
                    self.mended.cost += UNMENDED;
                    self.given_up_before = failure.at + 1;
                    self.layout_from = self.layout_from.map(|from| from.max(failure.at + 1));
                    failure.at
                }
                (None, _) => break,
            };
        }
        self.mended
    }

    fn text(&self) -> Text<'_> {
        Text { source: self.source, tokens: &self.mended.tokens, is_strict: self.dialect.strict }
    }

    fn spend(&mut self, tokens: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(tokens);
        (self.budget > 0).then_some(())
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
        Trial { tokens, skeleton, repair_in_file: at, rest_in_file: at + remove, rest_in_trial }
    }

    fn state_for(&self, trial: &Trial) -> State<Lox> {
        let mut state = State::new(Lox::default(), self.source);
        state.recover_before = trial.to_trial(self.given_up_before);
        state
    }

    /// Parses on from `resume`. The outer `None` means that the search has used up its share.
    fn next_failure(&mut self, resume: usize) -> Option<Option<Failure>> {
        let trial = self.trial(resume, 0, &[], self.mended.tokens.len());
        self.spend(trial.tokens.len() / SCANNED_PER_PARSED + trial.skeleton.len())?;
        let mut state = self.state_for(&trial);
        state.finished = Some(Vec::new());
        run(&mut state, self.dialect, &trial.tokens);

        self.finished_since.truncate(resume);
        self.finished_since.resize(self.mended.tokens.len() + 1, None);
        for range in state.finished.iter().flatten().filter(|range| !range.is_empty()) {
            let (start, end) = (trial.to_file(range.start), trial.to_file(range.end - 1) + 1);
            // An item of a list or a map goes with its comma.
            let end = end + usize::from(self.text().kind(end) == Some(Kind::Comma));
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
        self.layout.first_misfit(self.source, &self.mended.tokens[..end], self.layout_from?)
    }

    /// Mends a brace whose loss shows in the indentation before it makes the grammar fail.
    fn mend_layout(&mut self, failure: Option<Failure>) -> Option<usize> {
        let end = failure.map_or(self.mended.tokens.len(), |failure| failure.at);
        loop {
            self.spend(end.saturating_sub(self.layout.scanned) / SCANNED_PER_PARSED)?;
            let misfit = self.misfit_before(end)?;
            // If the grammar fails on the same line, both are likely to be one mistake.
            let text = self.text();
            if failure.is_some() && end < text.tokens.len() && text.on_one_line(misfit.at, end) {
                return None;
            }
            if let Some((repair, score)) = self.best(text.brace_repairs(misfit), misfit.at)
                && self.is_far_enough(&repair, misfit.at, score.fits_to)
            {
                let seen = Failure { at: misfit.at, problem: Problem::Expected("'}' after block") };
                // clox would report this mistake only later, where the braces run out.
                let by_clox = failure.filter(|failure| {
                    matches!(self.text().kind(failure.at), None | Some(Kind::RightBrace))
                });
                self.mended.followed_layout = true;
                return Some(self.apply(repair, seen, by_clox.unwrap_or(seen)));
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
        let mut repairs = (self.habits)(text, failure.at);
        repairs.extend(text.suspects(failure.at).into_iter().flat_map(|at| text.repairs_at(at)));
        if let Some(misfit) = self.misfit_before(text.tokens.len().min(failure.at + 1)) {
            repairs.extend(text.brace_repairs(misfit));
        }
        let (repair, _) = self.best(repairs, failure.at)?;
        Some(self.apply(repair, failure, failure))
    }

    /// The repair's own cost, with what its place and the count of braces say about it.
    fn cost_here(&self, repair: &Repair, failed_at: usize) -> usize {
        let removed = &self.mended.tokens[repair.at..repair.at + repair.remove];
        let excess = self.brace_excess + brace_excess(&repair.insert) - brace_excess(removed);
        let imbalance = match excess.abs().cmp(&self.brace_excess.abs()) {
            Ordering::Less => 0,
            Ordering::Equal => 6,
            Ordering::Greater => 16,
        };
        repair.cost + failed_at.saturating_sub(repair.at).min(LOOK_BACK) + imbalance
    }

    /// The cheapest of the repairs that get furthest past the token `failed_at`, if any gets far
    /// enough.
    fn best(&mut self, mut repairs: Vec<Repair>, failed_at: usize) -> Option<(Repair, Score)> {
        repairs.retain(|repair| repair.at >= self.given_up_before);
        repairs
            .sort_by_cached_key(|repair| (repair.cost != HABIT, self.cost_here(repair, failed_at)));
        let length = self.mended.tokens.len();
        let end = length.min(failed_at + HORIZON);
        let furthest = if end < length { end } else { length + 1 };
        // The grammar borrows its inputs, so they are kept as long as it is.
        let trials: Vec<OnceCell<Trial>> = repairs.iter().map(|_| OnceCell::new()).collect();
        let grammar = grammar::program(self.dialect, Occurring::ALL);
        let mut best: Option<(Repair, Score)> = None;
        for (repair, trial) in repairs.into_iter().zip(&trials) {
            let trial =
                trial.get_or_init(|| self.trial(repair.at, repair.remove, &repair.insert, end));
            let mut state = self.state_for(trial);
            state.run(&grammar, &trial.tokens);
            let parsed = state.failure.map_or(trial.tokens.len(), |failure| failure.at);
            self.spend(parsed + cost_of_depth(&trial.tokens[..parsed]))?;
            let parses_to =
                state.failure.map_or(furthest, |failure| trial.to_file(failure.at).min(furthest));
            let is_phantom = parses_to < furthest
                && leaves_open(&repair, &trial.tokens[..parsed], trial.skeleton.len());
            if is_phantom || !self.is_far_enough(&repair, failed_at, parses_to) {
                continue;
            }
            let misfit = self.layout_from.and_then(|from| {
                Scan::default().first_misfit(self.source, &trial.tokens, trial.to_trial(from))
            });
            let fits_to =
                misfit.map_or(parses_to, |misfit| parses_to.min(trial.to_file(misfit.at)));
            let is_habit = repair.cost == HABIT;
            // In the REPL, `let a = 1` also lacks its `;`. That must not make `let.a = 1` look like
            // the better repair.
            let parses_all =
                parses_to == furthest || is_habit && parses_to == self.mended.tokens.len();
            let score = Score { parses_all, is_habit, fits_to, parses_to };
            if best.as_ref().is_none_or(|&(_, other)| score > other) {
                best = Some((repair, score));
            }
            if fits_to == furthest {
                break;
            }
        }
        best
    }

    /// A repair that fails again within its statement has not found the mistake.
    fn is_far_enough(&self, repair: &Repair, failed_at: usize, reach: usize) -> bool {
        let text = self.text();
        let from = failed_at.max(repair.at + repair.remove);
        let is_believed = repair.cost <= EVERYDAY || repair.report.is_some();
        if reach > text.tokens.len() || (is_believed && reach > failed_at) {
            return true;
        }
        let passed = text.tokens.get(from..reach).unwrap_or_default();
        let ends_statement = passed.iter().any(|token| token.kind.parts_statements());
        let leaves_line = (from..reach).any(|at| text.starts_line(at + 1));
        passed.len() >= HORIZON / 2 || (ends_statement && leaves_line)
    }

    /// Makes the repair, and returns where to parse on from.
    fn apply(&mut self, repair: Repair, failure: Failure, by_clox: Failure) -> usize {
        let text = self.text();
        let error = describe::with_book(advise::repair(text, &repair, failure), text, by_clox);
        let is_follow_on = follows_from_guess(text, &repair, failure);
        if is_follow_on || !error.fix().is_some_and(|fix| fix.is_sure) {
            let guess = Guess::new(text, &repair);
            self.mended.guesses.push(guess);
            if error.code() == Some(code::FOREIGN_SPELLING) {
                let removed = self.mended.tokens[repair.at..][..repair.remove].iter();
                self.mended.foreign.extend(removed.map(|token| token.span).reduce(Span::to));
            }
        }
        if !is_follow_on {
            self.mended.errors.push(error);
        }
        self.mended.cost += repair.cost;

        let Repair { at, remove, insert, .. } = repair;
        let shift = |index: usize| {
            if index > at { (index + insert.len()).saturating_sub(remove) } else { index }
        };
        self.given_up_before = shift(self.given_up_before);
        self.layout_from = self.layout_from.map(|from| shift(from).max(at));
        self.brace_excess +=
            brace_excess(&insert) - brace_excess(&self.mended.tokens[at..at + remove]);
        self.mended.tokens.splice(at..at + remove, insert);
        if at < self.layout.scanned {
            self.layout = Scan::default();
        }
        self.layout.skip(self.source, &self.mended.tokens[..at.saturating_sub(HORIZON)]);
        at
    }
}

/// Whether the repair is of a token that an earlier one made up.
fn follows_from_guess(text: Text<'_>, repair: &Repair, failure: Failure) -> bool {
    let closed = repair.insert.first().and_then(|new| text.opener(repair.at, new.kind));
    let mut concerned = (repair.at..repair.at + repair.remove).chain(closed).chain([failure.at]);
    repair.report.is_none() && concerned.any(|at| text.is_invented(at))
}

/// Whether the repair adds a bracket, at `at`, that `parsed` does not close. The next error would
/// then be about a token that is not in the file.
fn leaves_open(repair: &Repair, parsed: &[Token], at: usize) -> bool {
    let [Token { kind: open @ (Kind::LeftParen | Kind::LeftBracket), .. }] = repair.insert[..]
    else {
        return false;
    };
    let mut depth = 0;
    parsed.iter().skip(at).all(|token| {
        depth += i32::from(token.kind == open) - i32::from(token.kind.opener() == Some(open));
        depth > 0
    })
}

fn brace_excess(tokens: &[Token]) -> isize {
    let count = |kind| tokens.iter().filter(|token| token.kind == kind).count() as isize;
    count(Kind::LeftBrace) - count(Kind::RightBrace)
}

/// What deep nesting adds to the time that a parse takes, in tokens: it needs new stack.
fn cost_of_depth(tokens: &[Token]) -> usize {
    const FREE_LEVELS: usize = 64;
    const TOKENS_PER_LEVEL: usize = 100;
    let (mut depth, mut deepest) = (0_usize, 0);
    for token in tokens {
        depth += usize::from(token.kind.is_opener());
        depth = depth.saturating_sub(usize::from(token.kind.opener().is_some()));
        deepest = deepest.max(depth);
    }
    deepest.saturating_sub(FREE_LEVELS) * TOKENS_PER_LEVEL
}
