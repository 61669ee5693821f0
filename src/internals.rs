//! What the command, the tests, the benchmarks, the fuzz targets and the playground need of the
//! crate's insides. None of it is promised to stay.

#[cfg(feature = "cli")]
pub use crate::cli::main;
pub use crate::driver::{
    CheckOptions, Dialect, check, choose_passes, decode, engine, fix, passes, run_program,
    turn_optimiser_off,
};
pub use crate::format::{DEFAULT_WIDTH, format};
pub use crate::ide::{Category, Highlight, Symbol, Workspace, identity};
pub use crate::inspect::{
    Binding, BindingStep, Board, Card, ListedInstruction, Listing, MachineStep, Recording, Slot,
    TreeFormat, binding_at, bytecode, bytecode_after, explain_binding, listings, notation,
    operator_table, record, stages, syntax_tree, token_kinds, tokens,
};
pub use crate::repl::{PipedLine, Session};
pub use crate::stdlib::catalog::{Builtin, builtins};
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use crate::stdlib::clock::lend_clock;
#[cfg(feature = "checked")]
pub use crate::vm::fused_handlers;
