//! No optimisation may change what a program prints, which error it raises or where that error
//! points. These tests run seeded random programs on Coho and on a plain tree-walking evaluator.
//!
//! - `COHO_SEEDS=20000` tries more programs, and `COHO_SEEDS=417..418` just the one.
//! - `COHO_BINARY=target/release/coho` tests another build of the command. A release build
//!   dispatches instructions differently from the one that `cargo test` makes.

#![cfg(feature = "cli")]

mod evaluate;
mod formatter;
mod generate;
mod optimiser;
mod outcome;
mod print;
mod shrink;
mod subject;
mod tree;

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use evaluate::evaluate;
use generate::generate;
use outcome::Outcome;
use print::{Layout, print};
use tree::Block;

const QUICK_SEEDS: Range<u64> = 0..300;
/// If the fault is an endless loop, each attempt lasts until a limit stops it.
const LONGEST_SHRINKING: Duration = Duration::from_secs(30);

#[test]
fn the_command_agrees() {
    compare(|statements| subject::command(statements, &[]));
}

#[test]
fn the_command_agrees_while_collecting_at_every_allocation() {
    compare(|statements| subject::command(statements, &["--gc-stress"]));
}

#[test]
fn the_command_agrees_without_the_optimiser() {
    compare(|statements| subject::command(statements, &["--no-optimize"]));
}

#[test]
fn an_engine_agrees() {
    compare(|statements| subject::engine(&[statements.concat()]));
}

/// As in a REPL, each piece is compiled with no knowledge of the later ones.
#[test]
fn an_engine_agrees_piece_by_piece() {
    compare(|statements| {
        let pieces = statements.chunks(1 + statements.len() % 12);
        subject::engine(&pieces.map(<[String]>::concat).collect::<Vec<_>>())
    });
}

/// Agreement would mean little if most programs were skipped, or stopped at their first line.
#[test]
fn programs_run_far_and_meet_every_error() {
    let outcomes: Vec<Outcome> = (0..1000).filter_map(|seed| evaluate(&generate(seed))).collect();
    let finished = outcomes.iter().filter(|outcome| outcome.error.is_none()).count();
    let talkative = outcomes.iter().filter(|outcome| outcome.output.lines().count() >= 10).count();
    let errors = outcomes.iter().filter_map(|outcome| outcome.error.as_ref());
    let codes: BTreeSet<&str> = errors.map(|error| error.code.as_str()).collect();
    assert!(outcomes.len() >= 900, "only {} programs are usable", outcomes.len());
    assert!(finished >= 500, "only {finished} programs run to their end");
    assert!(talkative >= 600, "only {talkative} programs print ten lines");
    for code in
        ["E0301", "E0302", "E0303", "E0304", "E0305", "E0306", "E0309", "E0313", "E0330", "E0331"]
    {
        assert!(codes.contains(code), "no program ends with {code}");
    }
}

#[test]
fn programs_use_every_form() {
    let programs = (0..200).map(generate).map(|it| (print(&it, Layout::Readable).concat(), it));
    let usable: Vec<_> = programs.filter(|(_, program)| evaluate(program).is_some()).collect();
    let forms = "var [|var {|] = |match (| if |=>|...|?.|??| in | is |fun *|yield |yield* |.next(|\
                 .close(|static |get size|.size|operator +|operator str|operator iter";
    for form in forms.split('|') {
        let count = usable.iter().filter(|(text, _)| text.contains(form)).count();
        assert!(count >= 10, "only {count} programs have '{form}'");
    }
}

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("COHO_SEEDS") else { return QUICK_SEEDS };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    let parse = |number: &str| number.parse().expect("COHO_SEEDS is COUNT or FIRST..END");
    parse(first)..parse(end)
}

fn compare(run: impl Fn(&[String]) -> Outcome) {
    for seed in seeds() {
        let check = |program: &Block, layout| {
            let statements = print(program, layout);
            let expected = evaluate(program)?;
            let actual = run(&statements);
            Some((expected.difference(&actual)?, actual.is_refusal()))
        };
        let program = generate(seed);
        let layout = if seed % 2 == 0 { Layout::Readable } else { Layout::Tall };
        let Some((first_seen, was_refused)) = check(&program, layout) else { continue };

        let layout = check(&program, Layout::Readable).map_or(layout, |_| Layout::Readable);
        let started = Instant::now();
        let program = shrink::shrink(program, |candidate| {
            // A cut can make a program that rightly fails to compile, which is not the fault.
            started.elapsed() < LONGEST_SHRINKING
                && check(candidate, layout).is_some_and(|(_, is_refused)| is_refused == was_refused)
        });
        let difference = check(&program, layout).map_or(first_seen, |(difference, _)| difference);
        panic!("seed {seed}, cut down:\n\n{}\n{difference}\n", print(&program, layout).concat());
    }
}
