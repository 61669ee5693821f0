//! Loop inversion. The jump back to a loop's test becomes a copy of that test, which jumps back to
//! the body. So a turn takes one jump, and not two.

use super::Setting;
use crate::bytecode::{Function, Instr, Label, Nesting, Program, Replacement};

/// The most instructions that are copied for one loop.
const LONGEST_TEST: usize = 24;

pub(super) fn run(program: &mut Program, _: Setting) {
    for function in &mut program.functions {
        let nesting = Nesting::of(function);
        let rotated = (0..function.code.len()).filter_map(|at| rotated(function, &nesting, at));
        function.replace(rotated.collect());
    }
}

fn rotated(function: &Function, nesting: &Nesting, at: usize) -> Option<Replacement> {
    let Instr::Jump { to: start } = function.code[at] else { return None };
    // Each function's closures are made in one place, and an error in the copy needs the same handlers.
    let may_copy = |&it: &usize| {
        function.code[it].falls_through()
            && function.code[it].function().is_none()
            && nesting.innermost(it) == nesting.innermost(at)
    };
    let exit = |it: usize| {
        let instr = function.code[it];
        (instr.target() == Some(Label::at(at + 1)))
            .then(|| Some((it, instr.inverted(Label::at(it + 1))?)))?
    };
    let (last, turn) =
        (start.index()..at).take(LONGEST_TEST).take_while(may_copy).filter_map(exit).last()?;
    let code = function.code[start.index()..last].iter().copied().chain([turn]);
    Some((at, code.zip(function.sites[start.index()..].iter().copied()).collect()))
}
