//! What the command, the tests, the benchmarks and the fuzz targets need of the crate's insides.
//! None of it is promised to stay.

#[cfg(feature = "cli")]
pub use crate::cli::main;
pub use crate::driver::{
    CheckOptions, Dialect, check, decode, engine, fix, run_program, turn_optimiser_off,
};
pub use crate::format::{DEFAULT_WIDTH, format};
pub use crate::ide::{Category, Symbol, Workspace, identity};
pub use crate::inspect::{
    TreeFormat, bytecode, explain_binding, operator_table, stages, syntax_tree, tokens,
};
pub use crate::repl::{PipedLine, Session};
pub use crate::stdlib::catalog::{Builtin, builtins};
