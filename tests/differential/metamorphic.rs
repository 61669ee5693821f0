//! A program must agree with itself when its declarations are rearranged. Both sides are Coho's
//! own runs, so these tests also compare the messages that the evaluator does not know.

use fastrand::Rng;

use crate::evaluate::evaluate;
use crate::generate::application;
use crate::outcome::Outcome;
use crate::print::{Files, Layout, print};
use crate::rearrange::{as_module, reordered, with_declarations_in_module, with_unused};
use crate::shrink::shrink;
use crate::tree::{Block, Place, Stmt};
use crate::{for_each_seed, subject};

type Rearrangement = fn(&[Stmt], &mut Rng) -> Block;

#[test]
fn the_order_of_declarations_changes_nothing() {
    compare(reordered);
}

#[test]
fn moving_declarations_to_a_module_changes_nothing() {
    compare(with_declarations_in_module);
}

#[test]
fn being_a_module_changes_nothing() {
    compare(as_module);
}

#[test]
fn unused_declarations_change_nothing() {
    compare(with_unused);
}

#[test]
fn most_programs_are_really_rearranged() {
    let count = |rearrange: Rearrangement, is_changed: fn(&Files, &Files) -> bool| {
        let changes = |&seed: &u64| {
            let program = application(seed);
            let other = rearrange(&program, &mut Rng::with_seed(seed));
            is_changed(&print(&program, Layout::Readable), &print(&other, Layout::Readable))
        };
        (0..100).filter(changes).count()
    };
    let shuffled = count(reordered, |old, new| old.main() != new.main());
    let moved = count(with_declarations_in_module, |_, new| new.modules[0].1.contains("class "));
    let joined = count(with_unused, |old, new| {
        let more = |form| new.main().matches(form).count() > old.main().matches(form).count();
        more("operator ==") && more("get size")
    });
    assert!(shuffled >= 90, "only {shuffled} programs are reordered");
    assert!(moved >= 70, "only {moved} programs have a class moved");
    assert_eq!(joined, 100, "each program should gain a getter and an `operator ==`");
}

fn compare(rearrange: Rearrangement) {
    for_each_seed(|seed| {
        let other = |program: &Block| rearrange(program, &mut Rng::with_seed(seed));
        let check = |program: &Block| {
            // Only a program that the evaluator finishes is sure to end.
            evaluate(program)?;
            run(program).difference(&run(&other(program)))
        };
        let program = application(seed);
        let first_seen = check(&program)?;
        // A cut can make a program that rightly depends on its order, which is not the fault.
        let should_agree = |program: &Block| {
            let [a, b] = [program, &other(program)].map(|it| evaluate(it));
            a.zip(b).is_some_and(|(a, b)| a.difference(&b).is_none())
        };
        let program = shrink(program, |it| should_agree(it) && check(it).is_some());
        let difference = check(&program).unwrap_or(first_seen);
        let [old, new] = [&program, &other(&program)].map(|it| print(it, Layout::Readable));
        Some(format!("{old}\nand rearranged:\n\n{new}\n{difference}"))
    });
}

/// Each file is put on one line, since programs print the lines of the errors that they catch.
fn run(program: &[Stmt]) -> Outcome {
    // Printing records places in the tree, where the evaluator would see them, so print a copy.
    let copy = program.to_vec();
    let mut files = print(&copy, Layout::Readable);
    for text in files.statements.iter_mut().chain(files.modules.iter_mut().map(|it| &mut it.1)) {
        *text = text.replace('\n', " ");
    }
    let mut outcome = subject::command(&files, &[]);
    outcome.error.iter_mut().for_each(|error| error.place = Place::default());
    outcome
}
