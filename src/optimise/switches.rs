//! A long chain of tests of one register against literals becomes one `Switch`, which looks the
//! value up in a table.

use super::Setting;
use crate::bytecode::{Function, Instr, Label, Operand, Program, Reg, Relation};

/// Fewer literals in a row are quicker to compare one by one than to look up.
const FEWEST_CASES: usize = 8;

pub(super) fn run(program: &mut Program, _: Setting) {
    for function in &mut program.functions {
        let (mut replacements, mut is_taken) = (Vec::new(), Vec::new());
        for first in 0..function.code.len() {
            let Some((src, ..)) = test(function, first) else { continue };
            is_taken.resize(function.code.len(), false);
            let (mut cases, mut at) = (Vec::new(), first);
            while let Some((_, case, next)) =
                test(function, at).filter(|it| it.0 == src && it.2 > at)
                && !std::mem::replace(&mut is_taken[at], true)
            {
                cases.push(case);
                at = next;
            }
            if cases.len() >= FEWEST_CASES {
                let switch = Instr::Switch { src, cases: function.switches.len() as u32 };
                let both = [switch, Instr::Jump { to: Label::at(at) }];
                replacements.push((first, both.map(|it| (it, function.sites[first])).into()));
                function.switches.push(cases);
            }
        }
        function.replace(replacements);
    }
}

/// For a test against a literal: the register, the constant with where a match goes, and where
/// anything else goes.
fn test(function: &Function, at: usize) -> Option<(Reg, (u32, Label), usize)> {
    let Instr::Branch {
        when,
        op: Relation::Equal,
        is_mirrored: true,
        a,
        b: Operand::Constant(constant),
        to,
    } = function.code[at]
    else {
        return None;
    };
    let [equal, other] = if when { [to, Label::at(at + 1)] } else { [Label::at(at + 1), to] };
    Some((a, (constant, equal), other.index()))
}
