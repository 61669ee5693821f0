//! A global that a loop of the top level uses, and that nothing else can see, becomes a register.

use super::{Exposure, Setting};
use crate::bytecode::{Function, Instr, MAX_REGISTERS, Name, Program, Reg};

/// More would only make the top level's frame slow to scan.
const MOST_PROMOTED: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Found {
    Unused,
    /// The first use defines it, and no function has one.
    Private,
    Promoted(Reg),
    Shared,
}

pub(super) fn run(program: &mut Program, setting: Setting) {
    let Some((main, inner)) = program.functions.split_last_mut() else { return };
    if setting.exposure != Exposure::Closed || main.backward_targets().next().is_none() {
        return;
    }
    let mut globals = vec![Found::Unused; program.names.len()];
    for name in inner.iter().flat_map(|function| &function.code).filter_map(global_in) {
        globals[name.index()] = Found::Shared;
    }
    let (most, mut count) = (MOST_PROMOTED.min(MAX_REGISTERS - usize::from(main.registers)), 0);
    for (instr, is_in_loop) in main.code.iter().zip(loops(main)) {
        let Some(found) = global_in(instr).map(|name| &mut globals[name.index()]) else { continue };
        *found = match *found {
            Found::Unused if matches!(instr, Instr::DefineGlobal { .. }) => Found::Private,
            Found::Unused => Found::Shared,
            Found::Private if is_in_loop && usize::from(count) < most => {
                count += 1;
                Found::Promoted(Reg(count))
            }
            same => same,
        };
    }

    main.shift_registers(inner, 0..main.code.len(), Reg(1), count);
    main.registers += count;
    for instr in &mut main.code {
        let Some(Found::Promoted(home)) = global_in(instr).map(|name| globals[name.index()]) else {
            continue;
        };
        *instr = match *instr {
            Instr::GetGlobal { dst, .. } => Instr::Move { dst, src: home.into() },
            Instr::SetGlobal { src, .. } | Instr::DefineGlobal { src, .. } => {
                Instr::Move { dst: home, src }
            }
            other => unreachable!("calls of globals are fused later than {other:?}"),
        };
    }
}

fn global_in(instr: &Instr) -> Option<Name> {
    use Instr::*;
    match *instr {
        GetGlobal { name, .. }
        | SetGlobal { name, .. }
        | DefineGlobal { name, .. }
        | CallGlobal { name, .. } => Some(name),
        _ => None,
    }
}

/// For each instruction, whether some jump goes back over it.
fn loops(function: &Function) -> Vec<bool> {
    let (mut is_in_loop, mut earliest) = (vec![false; function.code.len()], usize::MAX);
    for (at, &instr) in function.code.iter().enumerate().rev() {
        earliest = function.targets(instr).map(|target| target.index()).fold(earliest, usize::min);
        is_in_loop[at] = earliest <= at;
    }
    is_in_loop
}
