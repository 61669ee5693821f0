//! Differential testing: generated programs of book Lox, for which Coho says what is right.
//!
//! Neither the generator nor the shrinker has to make only valid programs. Coho runs each one first,
//! and it is thrown away if it fails, runs long, or does what the book's two interpreters disagree on.

mod generate;
mod phrase;

use std::time::{Duration, Instant};

use super::case::Case;
use super::chapter::{Chapter, Form};
use super::forms;
use crate::Engine;
use crate::format::{DEFAULT_WIDTH, format};
use crate::source::Source;
use crate::syntax::lexer::book_tokens;
use crate::syntax::token::Kind;
use crate::testing::{Expectations, Expected, Runner};
use phrase::Phrase;

/// clox has room for 256 constants in a function and for 64 calls.
const MOST_CONSTANTS: usize = 250;
const MOST_CALLS: usize = 40;
const MOST_STEPS: u64 = 3000;
const MOST_BYTES: usize = 1 << 20;
const MOST_OUTPUT: usize = 1 << 14;

const LONGEST_SHRINKING: Duration = Duration::from_secs(30);

/// Fails on NaN and on -0, which jlox and clox compare differently.
const GUARD: &str = "fun guard(x) { if (x != x or x == 0 and 1 / x < 0) nil(); return x; }";

pub(super) struct Program(Phrase);

impl Program {
    pub fn generate(seed: u64, chapter: Chapter) -> (Program, Case) {
        let mut random = fastrand::Rng::with_seed(seed);
        loop {
            if let Some(phrase) = generate::program(&mut random, chapter)
                && let Some(case) = case_of(&phrase, chapter)
            {
                return (Program(phrase), case);
            }
        }
    }

    /// Offers ever smaller programs to `fails`, and goes on from each one that does.
    pub fn shrink(mut self, chapter: Chapter, mut fails: impl FnMut(Case) -> bool) {
        let start = Instant::now();
        let is_over = || start.elapsed() > LONGEST_SHRINKING || Runner::is_stopped();
        let (mut at, mut has_shrunk) = (0, false);
        while !is_over() {
            let Some(candidates) = self.0.smaller_at(at) else {
                if !std::mem::take(&mut has_shrunk) {
                    return;
                }
                at = 0;
                continue;
            };
            let mut candidates = candidates.into_iter().take_while(|_| !is_over());
            match candidates.find(|it| case_of(it, chapter).is_some_and(&mut fails)) {
                Some(smaller) => (self.0, has_shrunk) = (smaller, true),
                None => at += 1,
            }
        }
    }
}

/// Nothing, if it would not be a fair test.
fn case_of(phrase: &Phrase, chapter: Chapter) -> Option<Case> {
    let is_expression = matches!(chapter.form(), Form::Tree | Form::Value);
    let as_program = |code: String| if is_expression { format!("print {code};") } else { code };
    let code = phrase.text(false);
    let is_constant = |kind| matches!(kind, Kind::Name | Kind::Number | Kind::String);
    if book_tokens(&code).iter().filter(|token| is_constant(token.kind)).count() > MOST_CONSTANTS {
        return None;
    }
    output_of(&format!("{GUARD}{}", as_program(phrase.text(true))))?;
    let source = match is_expression {
        true => code,
        false => format(&Source::new("", code), true, DEFAULT_WIDTH).ok()?,
    };
    let expectations = match chapter.form() {
        Form::Tokens(flavor) => forms::tokens(&Source::new("", &*source), flavor),
        Form::Tree => forms::expected_tree(&source)?,
        Form::Value | Form::Program => {
            let output = output_of(&as_program(source.clone()))?;
            let output = output.lines().map(|text| Expected { text: text.to_owned(), line: None });
            Expectations { output: output.collect(), ..Expectations::default() }
        }
    };
    let advice = Some("What is expected is what Coho gives for this generated program.".to_owned());
    let case = Case { source, expectations, advice, ..Case::default() };
    (matches!(chapter.form(), Form::Tokens(_)) || case.suits(chapter)).then_some(case)
}

fn output_of(code: &str) -> Option<String> {
    let mut engine = Engine::strict();
    engine.set_depth_limit(MOST_CALLS);
    engine.set_work_limit(Some(MOST_STEPS));
    engine.set_memory_limit(Some(MOST_BYTES));
    let output = engine.capture_output();
    output.set_limit(Some(MOST_OUTPUT));
    engine.eval::<()>(code).ok()?;
    Some(output.take())
}

/// `output`, with each number that is right written as Coho writes it. jlox has Java's spellings,
/// such as `1.0E7` and `Infinity`, and clox rounds to six digits.
pub(super) fn respell_numbers(output: &str, expected: &[Expected]) -> String {
    let is_same = |printed: &str, expected: &str| {
        let (printed, exact) = (printed.parse::<f64>().ok()?, expected.parse::<f64>().ok()?);
        let rounded = format!("{exact:.5e}").parse().ok()?;
        let is_either = [exact, rounded].map(f64::to_bits).contains(&printed.to_bits());
        Some(is_either || printed.is_nan() && exact.is_nan())
    };
    let lines = output.lines().enumerate().map(|(at, line)| match expected.get(at) {
        Some(Expected { text, .. }) if is_same(line, text) == Some(true) => text,
        _ => line,
    });
    lines.flat_map(|line| [line, "\n"]).collect()
}
