//! Dead code elimination: instructions that nothing leads to go, and so do jumps that skip only those.

use super::Setting;
use crate::bytecode::{Instr, Label, Nesting, Program};

pub(super) fn run(program: &mut Program, _: Setting) {
    for function in &mut program.functions {
        let (nesting, mut waiting) = (Nesting::of(function), vec![Label(0), function.entry]);
        let mut is_kept = vec![false; function.code.len()];
        let mut is_needed = vec![false; function.handlers.len()];
        while let Some(start) = waiting.pop() {
            for (at, &instr) in function.code.iter().enumerate().skip(start.index()) {
                if std::mem::replace(&mut is_kept[at], true) {
                    break;
                }
                let around = nesting.outward(nesting.innermost(at));
                let new = around.take_while(|&it| !std::mem::replace(&mut is_needed[it], true));
                waiting.extend(
                    function.targets(instr).chain(new.map(|it| function.handlers[it].target)),
                );
                if !instr.falls_through() {
                    break;
                }
            }
        }
        let mut next_kept = function.code.len();
        for (at, instr) in function.code.iter().enumerate().rev() {
            is_kept[at] &=
                !matches!(instr, Instr::Jump { to } if (at + 1..=next_kept).contains(&to.index()));
            next_kept = if is_kept[at] { at } else { next_kept };
        }
        let mut is_needed = is_needed.into_iter();
        function.handlers.retain(|_| is_needed.next() == Some(true));
        function.remove((0..is_kept.len()).filter(|&at| !is_kept[at]));
    }
}
