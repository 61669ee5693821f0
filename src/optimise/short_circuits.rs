//! In `a < b or c`, the comparison becomes a jump and makes no boolean. When it decides the result,
//! it jumps to a new instruction at the end of the expression, which stores true or false.

use std::cell::LazyCell;

use super::Setting;
use super::regions::Regions;
use crate::bytecode::{Constant, Instr, Label, Liveness, Nesting, Operand, Program, Reg};

/// A jump's target, a register, and the boolean that this register must hold on arrival.
type Landing = (Label, Reg, bool);

pub(super) fn run(program: &mut Program, _: Setting) {
    program.for_each_function(|function, inner, tables| {
        thread_tests(&mut function.code);
        let known = LazyCell::new(|| (Regions::of(function), Liveness::of(function, inner)));
        let nesting = Nesting::of(function);
        let decisive = |(at, code): (usize, &[Instr])| {
            let &[Instr::Compare { op, is_mirrored, dst, a, b }, Instr::JumpIf { when, src, to }] =
                code
            else {
                return None;
            };
            let is_kept = known.1.as_ref()?.before(Label::at(at + 2)).has(dst.index());
            let is_alone =
                src == dst && !is_kept && to.index() > at + 2 && known.0.has_one_entry(at..=at + 1);
            // The new store is covered by the same exception handlers as the instruction before it.
            (is_alone && nesting.innermost(to.index() - 1) == nesting.innermost(at)).then_some((
                at,
                Instr::Branch { when, op, is_mirrored, a, b, to },
                (to, dst, when),
            ))
        };
        let mut found: Vec<_> = function.code.windows(2).enumerate().filter_map(decisive).collect();
        // Only one store can be put in before each instruction.
        let mut landings: Vec<Landing> = found.iter().map(|it| it.2).collect();
        landings.sort_by_cached_key(|it| it.0.index());
        landings.dedup_by_key(|it| it.0);
        found.retain(|it| landings.binary_search(&it.2).is_ok());

        let mut replacements = Vec::new();
        for &(to, dst, truth) in &landings {
            let src =
                Operand::Constant(tables.constants.insert_full(Constant::Bool(truth)).0 as u32);
            let (last, site) = (to.index() - 1, function.sites[to.index() - 1]);
            replacements.push((
                last,
                [function.code[last], Instr::Jump { to }, Instr::Move { dst, src }]
                    .map(|it| (it, site))
                    .into(),
            ));
        }
        function.replace(replacements);
        // Each store that was put in earlier has moved the code down by two instructions.
        let moved = |at: usize| at + 2 * landings.partition_point(|it| it.0.index() <= at);
        for &(at, mut branch, _) in &found {
            branch.target_mut().into_iter().for_each(|to| *to = Label::at(moved(to.index()) - 1));
            function.code[moved(at)] = branch;
        }
        function.remove(found.iter().map(|it| moved(it.0 + 1)));
    });
}

/// In `a or b or c`, a true `a` need not be tested again for the second `or`.
fn thread_tests(code: &mut [Instr]) {
    for at in (0..code.len()).rev() {
        if let Instr::JumpIf { when, src, to } = code[at]
            && let next @ Instr::JumpIf { when: next_when, src: next_src, .. } = code[to.index()]
            && (when, src) == (next_when, next_src)
        {
            code[at] = next;
        }
    }
}
