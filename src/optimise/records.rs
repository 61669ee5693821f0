//! A map literal whose keys are all different strings becomes one `NewRecord`, which copies a ready
//! table. That wants the values in a row, so the code of each moves to higher registers.

use super::Setting;
use super::regions::{FURTHEST, Regions, uses};
use crate::bytecode::{
    Constant, Constants, Function, Instr, Label, MAX_REGISTERS, Operand, Program, Reg, Run,
};

const MOST_KEYS: u32 = 32;

pub(super) fn run(program: &mut Program, _: Setting) {
    program.for_each_function(|function, inner, tables| {
        let (mut regions, mut replacements) = (None, Vec::new());
        // The literals that are being rewritten around the current one, by their last instructions.
        let (mut around, registers) = (Vec::<(usize, u16)>::new(), function.registers);
        for at in 0..function.code.len() {
            let Instr::NewMap { dst, entries: count @ 1..=MOST_KEYS } = function.code[at] else {
                continue;
            };
            let Some(entries) = entries(function, inner, tables.constants, (at, dst), count) else {
                continue;
            };
            let (end, count) = (entries[entries.len() - 1].0, count as u16);
            around.retain(|&(end, _)| at < end);
            let needed = usize::from(registers)
                + usize::from(count + around.iter().map(|it| it.1).sum::<u16>());
            // Code that a jump leaves for might read one of the registers that are to move.
            let is_inside = |target: Label| (at + 1..=end).contains(&target.index());
            if needed > MAX_REGISTERS
                || !function.code[at..end]
                    .iter()
                    .flat_map(|&it| function.targets(it))
                    .all(is_inside)
                || !regions.get_or_insert_with(|| Regions::of(function)).has_one_entry(at..=end)
            {
                continue;
            }
            around.push((end, count));
            function.registers = function.registers.max(needed as u16);

            let (first, mut start) = (Reg(dst.0 + 1), at + 1);
            for (index, &(store, _)) in (0..).zip(&entries) {
                function.shift_registers(inner, start..store + 1, first, index);
                if let Instr::SetIndex { src, .. } = function.code[store] {
                    function.code[store] = Instr::Move { dst: Reg(first.0 + index), src };
                }
                start = store + 1;
            }
            let (keys, items) = (function.records.len() as u32, Run { first, count });
            function.records.push(entries.iter().map(|&(_, key)| key).collect());
            let last = [function.code[end], Instr::NewRecord { dst, keys, items }];
            replacements
                .extend([(at, Vec::new()), (end, last.map(|it| (it, function.sites[at])).into())]);
        }
        replacements.sort_by_cached_key(|&(at, _)| at);
        function.replace(replacements);
    });
}

/// Where each entry of the map that is made at `at` is stored, and its key.
fn entries(
    function: &Function,
    inner: &[Function],
    constants: &Constants,
    (at, map): (usize, Reg),
    count: u32,
) -> Option<Vec<(usize, u32)>> {
    let mut uses =
        (at + 1..function.code.len()).take(FURTHEST).filter(|&it| uses(function, inner, it, map));
    let mut entries: Vec<(usize, u32)> = Vec::new();
    for _ in 0..count {
        let store = uses.next()?;
        let Instr::SetIndex { object, index: Operand::Constant(key), .. } = function.code[store]
        else {
            return None;
        };
        let is_new = matches!(constants[key as usize], Constant::String(_))
            && entries.iter().all(|it| it.1 != key);
        (object == map && is_new).then(|| entries.push((store, key)))?;
    }
    Some(entries)
}
