//! No optimisation may change what a program prints, which error it raises or where that error
//! points. These tests run seeded random programs on Coho and on a plain tree-walking evaluator.
//!
//! - `COHO_SEEDS=20000` tries more programs, and `COHO_SEEDS=417..418` just the one.
//! - `COHO_BINARY=target/release/coho` tests another build of the command. A release build
//!   dispatches instructions differently from the one that `cargo test` makes.
//! - `COHO_WRAPPER="valgrind -q --error-exitcode=99"` puts those words before the command.

#![cfg(feature = "cli")]

mod coverage;
mod endless;
mod evaluate;
mod formatter;
mod fusion;
mod generate;
mod metamorphic;
mod optimiser;
mod outcome;
mod print;
mod rearrange;
mod shrink;
mod subject;
mod tree;
mod walk;

use std::ops::Range;
use std::sync::{Mutex, OnceLock};
use std::thread;

use evaluate::evaluate;
use generate::generate;
use outcome::Outcome;
use print::{Files, Layout, print};
use tree::Block;

const QUICK_SEEDS: Range<u64> = 0..300;

#[test]
fn the_command_agrees() {
    compare(|files| subject::command(files, &[]));
}

#[test]
fn the_command_agrees_while_collecting_at_every_allocation() {
    compare(|files| subject::command(files, &["--gc-stress"]));
}

#[test]
fn the_command_agrees_without_the_optimiser() {
    compare(|files| subject::command(files, &["--no-optimize"]));
}

#[test]
fn an_engine_agrees() {
    compare(|files| subject::engine(files, files.statements.len().max(1)));
}

/// As in a REPL, each piece is compiled with no knowledge of the later ones.
#[test]
fn an_engine_agrees_piece_by_piece() {
    compare(|files| subject::engine(files, 1 + files.statements.len() % 12));
}

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("COHO_SEEDS") else { return QUICK_SEEDS };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    let parse = |number: &str| number.parse().expect("COHO_SEEDS is COUNT or FIRST..END");
    parse(first)..parse(end)
}

/// The text of a seed's program and what it should do, unless the evaluator gives up on it.
/// Such a program may never end.
fn case(seed: u64) -> Option<(Files, Outcome)> {
    let program = generate(seed);
    Some((print(&program, layout_of(seed)), evaluate(&program)?))
}

fn layout_of(seed: u64) -> Layout {
    if seed.is_multiple_of(2) { Layout::Readable } else { Layout::Tall }
}

/// Shares the seeds among the processor's cores, and fails with the first fault that is found.
fn for_each_seed(find_fault: impl Fn(u64) -> Option<String> + Sync) {
    let (seeds, fault) = (Mutex::new(seeds()), OnceLock::new());
    let next_seed = || seeds.lock().expect("taking a seed cannot panic").next();
    let work = || {
        while let (None, Some(seed)) = (fault.get(), next_seed()) {
            if let Some(report) = find_fault(seed) {
                fault.get_or_init(|| format!("seed {seed}, cut down:\n\n{report}\n"));
            }
        }
    };
    thread::scope(|scope| {
        (0..thread::available_parallelism().map_or(1, usize::from))
            .for_each(|_| _ = scope.spawn(work));
    });
    if let Some(report) = fault.get() {
        panic!("{report}");
    }
}

fn compare(run: impl Fn(&Files) -> Outcome + Sync) {
    let check = |program: &Block, layout| {
        let files = print(program, layout);
        let expected = evaluate(program)?;
        let actual = run(&files);
        Some((expected.difference(&actual)?, actual.is_refusal()))
    };
    for_each_seed(|seed| {
        let (program, layout) = (generate(seed), layout_of(seed));
        let (first_seen, was_refused) = check(&program, layout)?;
        let layout = check(&program, Layout::Readable).map_or(layout, |_| Layout::Readable);
        // A cut can make a program that rightly fails to compile, which is not the fault.
        let program = shrink::shrink(program, |candidate| {
            check(candidate, layout).is_some_and(|(_, is_refused)| is_refused == was_refused)
        });
        let difference = check(&program, layout).map_or(first_seen, |(difference, _)| difference);
        Some(format!("{}\n{difference}", print(&program, layout)))
    });
}
