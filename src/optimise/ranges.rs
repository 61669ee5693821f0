//! A loop over `range(...)` gets a `ForRange` before the call, which skips both the call and the
//! range object if the global is still the library's.

use std::cell::LazyCell;

use super::Setting;
use super::regions::Regions;
use crate::bytecode::{Instr, Program};

pub(super) fn run(program: &mut Program, _: Setting) {
    let Some(range) = program.names.get_index_of("range") else { return };
    program.for_each_function(|function, inner, _| {
        let regions = LazyCell::new(|| Regions::of(function));
        let guarded = |(at, code): (usize, &[Instr])| {
            let &[
                call @ Instr::Call { window, callee },
                Instr::ForStart { state } | Instr::ForStartPairs { state },
                Instr::Jump { to },
            ] = code
            else {
                return None;
            };
            let read = function.code[regions.last_use((function, inner), callee, at)?];
            let is_range = matches!(read, Instr::GetGlobal { name, .. } if name.index() == range);
            let both = [Instr::ForRange { window, callee, to }, call];
            (is_range && state.0 == window.start)
                .then(|| (at, both.map(|it| (it, function.sites[at])).into()))
        };
        let replacements = function.code.windows(3).enumerate().filter_map(guarded).collect();
        function.replace(replacements);
    });
}
