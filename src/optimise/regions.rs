//! Stretches of code that can only be entered at their first instruction.

use std::ops::RangeInclusive;

use crate::bytecode::{Function, Reg};

/// No pass looks further from an instruction than this, so that none takes quadratic time.
pub(super) const FURTHEST: usize = 256;

/// For each instruction, the first and the last of those that may jump to it.
pub(super) struct Regions(Vec<Option<(u32, u32)>>);

impl Regions {
    pub fn of(function: &Function) -> Regions {
        let mut sources = vec![None; function.code.len()];
        let mut add = |to: usize, first: u32, last: u32| {
            sources[to] = Some(
                sources[to].map_or((first, last), |(a, b): (u32, u32)| (a.min(first), b.max(last))),
            );
        };
        for (at, &instr) in (0..).zip(&function.code) {
            function.targets(instr).for_each(|target| add(target.index(), at, at));
        }
        for handler in &function.handlers {
            add(handler.target.index(), handler.start.0, handler.end.0);
        }
        add(function.entry.index(), 0, u32::MAX);
        Regions(sources)
    }

    /// Whether every way into the code goes through its first instruction.
    pub fn has_one_entry(&self, code: RangeInclusive<usize>) -> bool {
        let mut sources = self.0[code.start() + 1..=*code.end()].iter().flatten();
        sources.all(|&(first, last)| {
            code.contains(&(first as usize)) && code.contains(&(last as usize))
        })
    }

    /// The instruction that last used `register`, whichever way `at` is reached.
    pub fn last_use(
        &self,
        (function, inner): (&Function, &[Function]),
        register: Reg,
        at: usize,
    ) -> Option<usize> {
        let found =
            (at.saturating_sub(FURTHEST)..at).rfind(|&it| uses(function, inner, it, register))?;
        self.has_one_entry(found..=at).then_some(found)
    }
}

/// Whether an instruction reads, writes or takes the register.
pub(super) fn uses(function: &Function, inner: &[Function], at: usize, register: Reg) -> bool {
    let instr = function.code[at];
    let mut uses = instr.on_next().replaces(register) || instr.on_jump().replaces(register);
    instr.for_each_read(|read| uses |= read.contains(&register.index()));
    uses || instr.captured_registers(inner).any(|captured| captured == register)
}
