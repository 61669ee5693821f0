//! Recovery from syntax errors: one mistake, one error.
//!
//! The book's parsers enter panic mode, and skip tokens to the next statement. That loses the code
//! in between, and often reports a second error for the same mistake. Here, when the grammar
//! refuses the tokens, small repairs are tried around the place: a token is inserted, deleted or
//! replaced. The one that lets the real parser get furthest is taken for what the author meant (the
//! method of Burke and Fisher). Indentation counts as evidence too, so a lost brace is reported
//! where it was lost.
//!
//! Panic mode is the last resort. What no small repair can mend is skipped, as far as `extent`
//! says, and becomes an error node.

mod advise;
mod candidates;
mod certainty;
mod describe;
mod early;
pub(crate) mod extent;
mod guess;
mod keywords_as_names;
mod layout;
mod search;
mod strictness;
mod text;

use foldhash::HashSet;

use super::build::Lox;
use super::lexer::{Lexed, runaway_strings};
use super::{Parsed, run};
use crate::diagnostic::{Diagnostic, code};
use crate::pratt::{Failure, Problem, State};
use crate::source::{Source, Span};
use candidates::ODD_LAYOUT;
pub(crate) use candidates::{EVERYDAY, HABIT, Habits, Repair};
pub(crate) use describe::RENAME;
pub(crate) use describe::{FIELDS, unknown_character};
pub(super) use keywords_as_names::blame_demotion;
use search::{Mended, Search};
pub(super) use strictness::blame_strictness;
pub(crate) use text::{REACH, Text};

/// Parses tokens that are known to fail at `first`.
pub(super) fn recover(source: &Source, lexed: Lexed, first: Failure, habits: Habits) -> Parsed {
    let runaway = runaway_strings(source, &lexed).next();
    let mend = |heeds_layout| {
        Search::new(source, &lexed.dialect, lexed.tokens.clone(), habits, heeds_layout).run()
    };
    let mut mended = mend(true);
    // Odd indentation is not an error, so the repairs that rely on it are dropped if ignoring it
    // explains the file at much less cost.
    if mended.followed_layout {
        let without = mend(false);
        if without.cost + ODD_LAYOUT < mended.cost {
            mended = without;
        }
    }
    let Mended { tokens, errors: repairs, guesses, foreign, .. } = mended;

    let mut state = State::new(Lox::default(), source);
    run(&mut state, &lexed.dialect, &tokens);
    state.recovered.extend(state.failure);
    let mut errors = repairs;
    let skipped = describe::failures(source, &tokens, &state.recovered);
    let mut skipped_lines: Vec<_> =
        skipped.iter().map(|it| source.line_of(it.span().start())).collect();
    skipped_lines.sort_unstable();
    errors.extend(skipped);
    // A misuse on the same line as a syntax error was probably caused by the repair, so it is
    // dropped.
    let line = |error: &Diagnostic| source.line_of(error.span().start());
    let lines: HashSet<_> = errors.iter().map(line).collect();
    errors.extend(state.reports.into_iter().filter(|misuse| !lines.contains(&line(misuse))));
    let ast = state.language.ast;

    let after_guess = |error: &Diagnostic| {
        let at = error.span().start();
        let earlier = lexed.guessed.partition_point(|guess| guess.start() <= at);
        lexed.guessed[..earlier].last().is_some_and(|guess| {
            source.text().get(guess.end()..at).is_none_or(|gap| gap.trim_start().is_empty())
        })
    };
    errors.retain(|error| !after_guess(error));
    if first.problem == Problem::TooDeep {
        errors.truncate(1);
    }
    // A construct that is not Lox is one mistake, whatever is in it. But with a lost quote in it,
    // it only looks foreign.
    let construct = |error: &Diagnostic| foreign.iter().find(|it| it.contains(error.span()));
    let has_guess =
        |construct: &Span| lexed.guessed.iter().any(|it| construct.contains(it.after()));
    errors.retain(|error| !construct(error).is_some_and(has_guess));
    let is_inside = |slip: &Diagnostic| {
        slip.code() == Some(code::FOREIGN_SPELLING)
            && construct(slip).is_some_and(|it| !has_guess(it))
    };
    errors.extend(lexed.errors.into_iter().filter(|error| !is_inside(error)));
    errors.sort_by_cached_key(|error| error.span().start());
    early::blame_early_use(source, &mut errors, &lexed.dialect.operators);
    // After a lost quote, what looks like code may be the inside of a string.
    let inside_out =
        errors.iter_mut().filter(|error| runaway.is_some_and(|at| error.span().start() > at));
    inside_out.filter_map(|error| error.0.fix.as_mut()).for_each(|fix| fix.is_sure = false);
    certainty::doubt_edits_near_guesses(source, &tokens, &mut errors, &skipped_lines);

    let mut doubtful = lexed.guessed;
    doubtful.extend(guesses.into_iter().map(|guess| guess.reach(&ast)));
    Parsed { ast, errors, doubtful, dialect: lexed.dialect }
}
