//! Reading a global, evaluating arguments and calling it become one `CallGlobal`. That reads the
//! global after the arguments, so it is used only where no program could see the change of order.

use std::cell::LazyCell;

use super::globals::{Globals, Setting};
use super::regions::Regions;
use crate::bytecode::{Instr, Nature, Program};

pub(super) fn run(program: &mut Program, setting: Setting) {
    let globals = Globals::of(program, setting);
    program.for_each_function(|function, inner, tables| {
        let regions = LazyCell::new(|| Regions::of(function));
        let fused = |(at, instr): (usize, &Instr)| {
            let &Instr::Call { window, callee } = instr else { return None };
            (callee == window.start).then_some(())?;
            let read = regions.last_use((function, inner), callee, at)?;
            let Instr::GetGlobal { name, .. } = function.code[read] else { return None };
            // If it is undefined, the error points at the callee, which must be just the name.
            (function.sites[read].span == function.sites[at].left).then_some(())?;
            let mut between = function.code[read + 1..at].iter();
            let is_defined = globals.is_defined(name, inner.len(), read)
                || globals.is_builtin(name, &tables.names[name.index()]);
            let is_unnoticed = match is_defined {
                true => globals.is_settled(name) || !between.any(may_assign_global),
                // A `catch` must not see a variable that an argument assigns.
                false => {
                    between.all(|it| it.nature() == Nature::Pure && it.result() > Some(callee))
                }
            };
            is_unnoticed.then_some((read, at, Instr::CallGlobal { window, name }))
        };
        let mut found: Vec<_> = function.code.iter().enumerate().filter_map(fused).collect();
        found.sort_by_cached_key(|&(read, ..)| read);
        found.iter().for_each(|&(_, at, call)| function.code[at] = call);
        function.remove(found.iter().map(|&(read, ..)| read));
    });
}

fn may_assign_global(instr: &Instr) -> bool {
    instr.nature() == Nature::Open || matches!(instr, Instr::SetGlobal { .. })
}
