//! The arms of a `match` that take a list apart in the same way share that work, as in a decision
//! tree. A list of the wrong length skips all of them, and one that only fails on a literal is not
//! unpacked again.

use super::Setting;
use super::regions::Regions;
use crate::bytecode::{Instr, Label, Parts, Program, Reg};

pub(super) fn run(program: &mut Program, _: Setting) {
    for function in
        program.functions.iter_mut().filter(|it| it.code.iter().any(|&it| unpacking(it).is_some()))
    {
        let (regions, code) = (Regions::of(function), &mut function.code);
        // The sweep goes backward, so the jumps of later arms have been shortened already.
        for at in (0..code.len()).rev() {
            let Some((own, to)) = unpacking(code[at]) else { continue };
            let repeat =
                |code: &[Instr], to: Label| unpacking(code[to.index()]).filter(|it| it.0 == own);
            if let Some((_, further)) = repeat(code, to) {
                code[at] = Instr::TryUnpack { parts: own.0, src: own.1, to: further };
            }
            // A test of a literal writes nothing and runs no code, and nothing else jumps to it.
            let mut test = at + 1;
            while let Instr::Branch { is_mirrored: true, op, to, .. } = code[test]
                && op.is_equality()
                && regions.has_one_entry(test - 1..=test)
            {
                if repeat(code, to).is_some() {
                    code[test].target_mut().into_iter().for_each(|to| to.0 += 1);
                }
                test += 1;
            }
        }
    }
}

/// What an instruction takes apart and how, and where it goes if that does not fit.
fn unpacking(instr: Instr) -> Option<((Parts, Reg), Label)> {
    let Instr::TryUnpack { parts: parts @ Parts { rest: None, .. }, src, to } = instr else {
        return None;
    };
    (src < parts.first).then_some(((parts, src), to))
}
