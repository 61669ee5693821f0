//! The optimiser: passes from bytecode to bytecode, such as constant propagation and folding, dead
//! store elimination, jump threading and loop inversion. Each has a file of its own.
//!
//! No pass may change what a program prints, which error it raises or where that points. Only the
//! place where a limit stops a run may move. Each is right by itself, so any can be left out, and
//! what the verifier accepts before a pass it must accept after it.
//!
//! What a pass may assume about globals depends on who else can see them, which is their
//! [`Exposure`]:
//!
//! | File | Constants seen through globals | Top-level loop variables in registers |
//! | --- | --- | --- |
//! | A program that the command runs | yes | yes |
//! | A module of such a program | yes | no |
//! | An embedded script or REPL input, and their modules | no | no |

mod call_globals;
mod dead_stores;
mod fold;
mod forward;
mod globals;
mod jumps;
mod promote_globals;
mod propagate;
mod ranges;
mod records;
mod regions;
mod rotate_loops;
mod short_circuits;
mod swaps;
mod switches;
mod unpack_once;
mod unreachable;

use crate::bytecode::{Program, Verified};
pub(crate) use globals::{Exposure, Setting};

type Pass = fn(&mut Program, Setting);

/// In the order in which they run.
const PASSES: [(&str, Pass); 13] = [
    ("records", records::run),
    ("swaps", swaps::run),
    ("ranges", ranges::run),
    ("promote_globals", promote_globals::run),
    ("short_circuits", short_circuits::run),
    ("propagate", propagate::run),
    ("call_globals", call_globals::run),
    ("dead_stores", dead_stores::run),
    ("unpack_once", unpack_once::run),
    ("switches", switches::run),
    ("rotate_loops", rotate_loops::run),
    ("jumps", jumps::run),
    ("unreachable", unreachable::run),
];

/// Otherwise only the finished program is verified.
const VERIFIES_EACH_PASS: bool = cfg!(feature = "checked");

/// Which of the passes are to run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Passes([bool; PASSES.len()]);

impl Passes {
    pub const NONE: Passes = Passes::all_if(false);

    pub const fn all_if(optimises: bool) -> Passes {
        Passes([optimises; PASSES.len()])
    }

    pub fn those_named(is_wanted: impl Fn(&str) -> bool) -> Passes {
        Passes(PASSES.map(|(name, _)| is_wanted(name)))
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        PASSES.into_iter().map(|(name, _)| name)
    }
}

/// Fails with what the verifier has found, which is a bug in lowering or in a pass.
pub(crate) fn optimise(
    mut program: Program,
    passes: Passes,
    setting: Setting,
) -> Result<Verified, String> {
    let mut stage = "lowering";
    for ((name, pass), _) in PASSES.into_iter().zip(passes.0).filter(|&(_, runs)| runs) {
        if VERIFIES_EACH_PASS {
            program.verify().map_err(|fault| format!("after {stage}, {fault}"))?;
        }
        pass(&mut program, setting);
        stage = name;
    }
    Verified::new(program)
}
