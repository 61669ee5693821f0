//! The harness's command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};

/// Times Coho against the other interpreters on PATH.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench peers --")]
pub struct Options {
    /// Run only benchmarks whose name contains one of these, such as `book/` or `startup`
    pub filters: Vec<String>,

    /// How often to run each program; the best time is kept
    #[arg(long, value_name = "N", default_value = "3")]
    pub runs: NonZeroUsize,

    /// Also write the results to this file
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,

    /// Add LuaJIT with its JIT on, for scale
    #[arg(long)]
    pub jit: bool,

    /// Add another coho binary, to compare a change
    #[arg(long, value_name = "PATH")]
    pub baseline: Option<PathBuf>,

    /// Compare with these peers only [default: all that are on PATH]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub peers: Option<Vec<Peer>>,

    /// Cargo passes this to every bench.
    #[arg(long = "bench", hide = true)]
    _bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Peer {
    Clox,
    Luajit,
    #[value(name = "lua5.4", alias = "lua")]
    Lua,
    Luau,
    None,
}

impl Options {
    pub fn selects(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }
}
