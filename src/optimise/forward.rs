//! Forward dataflow: what is true before each instruction, on every path that leads to it.

use smallvec::SmallVec;

use crate::bytecode::{Function, Instr, Label};

/// More facts than this are not kept at once, so that a step takes constant time.
const MOST_FACTS: usize = 24;
/// If the facts have not settled after this many sweeps, as in very deeply nested loops, loops
/// start with no facts.
const MOST_SWEEPS: usize = 12;

pub(super) type Facts<F> = SmallVec<[F; 8]>;

/// A pass that is driven by facts of type `F`.
pub(super) trait Rewriter<F> {
    /// A simpler instruction that does the same, given the facts. Until `is_final`, the facts are
    /// optimistic guesses that a later sweep may withdraw, so nothing may be recorded from them.
    fn rewrite(&mut self, facts: &[F], at: usize, instr: Instr, is_final: bool) -> Instr;

    /// Makes the facts true of the moment after `instr`, when it has jumped or when it has not.
    fn step(&self, facts: &mut Facts<F>, instr: Instr, has_jumped: bool);
}

/// Sweeps through the code until each loop keeps the facts that it starts with, and then rewrites.
pub(super) fn rewrite<F: Copy + PartialEq>(
    function: &mut Function,
    rewriter: &mut impl Rewriter<F>,
) {
    // For each instruction, the facts that hold on every jump to it that has been seen so far.
    let mut arrivals: Vec<Option<Vec<F>>> = vec![None; function.code.len()];
    for entry in function.handlers.iter().map(|it| it.target).chain([Label(0), function.entry]) {
        arrivals[entry.index()] = Some(Vec::new());
    }
    if function.backward_targets().next().is_some()
        && (0..MOST_SWEEPS).all(|_| sweep(function, &mut arrivals, rewriter, false))
    {
        function.backward_targets().for_each(|start| arrivals[start.index()] = Some(Vec::new()));
    }
    sweep(function, &mut arrivals, rewriter, true);
}

/// Gives whether a jump back has changed what is known where it lands.
fn sweep<F: Copy + PartialEq>(
    function: &mut Function,
    arrivals: &mut [Option<Vec<F>>],
    rewriter: &mut impl Rewriter<F>,
    is_final: bool,
) -> bool {
    let (mut facts, mut is_reached, mut is_stale) = (Facts::new(), false, false);
    for at in 0..function.code.len() {
        match &arrivals[at] {
            Some(others) if is_reached => facts.retain(|fact| others.contains(fact)),
            Some(others) => facts = others[..].into(),
            None if is_reached => {}
            None => continue,
        }
        let instr = rewriter.rewrite(&facts, at, function.code[at], is_final);
        if is_final {
            function.code[at] = instr;
        }
        for target in function.targets(instr) {
            let mut facts = Facts::from_slice(&facts);
            rewriter.step(&mut facts, instr, true);
            let before = arrivals[target.index()].as_ref().map(Vec::len);
            let agreed = arrivals[target.index()].get_or_insert_with(|| facts.to_vec());
            agreed.retain(|fact| facts.contains(fact));
            is_stale |= target.index() <= at && before != Some(agreed.len());
        }
        rewriter.step(&mut facts, instr, false);
        if facts.len() > MOST_FACTS {
            facts.remove(0);
        }
        is_reached = instr.falls_through();
    }
    is_stale
}
