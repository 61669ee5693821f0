//! Jump threading. A jump to a jump goes straight on, a jump to a return is that return, and a test
//! that only skips a jump is turned round.

use super::Setting;
use super::regions::Regions;
use crate::bytecode::{Instr, Label, Program};

pub(super) fn run(program: &mut Program, _: Setting) {
    for function in &mut program.functions {
        let mut regions = None;
        for at in 1..function.code.len() {
            let test = function.code[at - 1];
            if let Instr::Jump { to } = function.code[at]
                && test.target() == Some(Label::at(at + 1))
                && let Some(inverted) = test.inverted(to)
                && regions.get_or_insert_with(|| Regions::of(function)).has_one_entry(at - 1..=at)
            {
                function.code[at - 1] = inverted;
                function.code[at] = Instr::Jump { to: Label::at(at + 1) };
            }
        }
        // Going backward shortens a forward chain of any length in one sweep.
        let code = &mut function.code;
        for at in (0..code.len()).rev() {
            let Some(target) = code[at].target() else { continue };
            match (code[target.index()], &mut code[at]) {
                // The next pass removes a jump to the next instruction.
                (_, Instr::Jump { .. }) if target.index() == at + 1 => {}
                (Instr::Jump { to }, instr) => {
                    instr.target_mut().into_iter().for_each(|label| *label = to)
                }
                (leave @ Instr::Return { .. }, instr @ Instr::Jump { .. }) => *instr = leave,
                _ => {}
            }
        }
    }
}
