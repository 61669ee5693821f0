//! The headline figures over all the programs that ran.

use crate::interpreter::{Interpreter, Kind};
use crate::measure::Row;
use crate::program::GROUPS;

/// Below this, peak memory says more about the executable than about the heap.
pub const LARGE_HEAP_BYTES: u64 = 10_000_000;

/// Geometric means of each peer's time over Coho's.
pub type Means = Vec<(Kind, f64)>;

pub struct Summary {
    /// For each group, and then for all.
    pub means: Vec<(&'static str, Means)>,
    pub worst_memory: Option<MemoryRatio>,
}

/// Coho's peak memory over Lua 5.4's.
pub struct MemoryRatio {
    pub program: String,
    pub ratio: f64,
}

impl Summary {
    pub fn of(rows: &[Row], interpreters: &[Interpreter]) -> Self {
        let of_group = |group: &'static str| {
            let is_in = |row: &&Row| group == "all" || row.name.starts_with(group);
            (group, means(&Vec::from_iter(rows.iter().filter(is_in)), interpreters))
        };
        Self {
            means: GROUPS.into_iter().chain(["all"]).map(of_group).collect(),
            worst_memory: rows
                .iter()
                .filter_map(memory_ratio)
                .max_by(|a, b| a.ratio.total_cmp(&b.ratio)),
        }
    }
}

fn means(rows: &[&Row], interpreters: &[Interpreter]) -> Means {
    interpreters
        .iter()
        .filter(|interpreter| interpreter.kind != Kind::Coho)
        .filter_map(|peer| Some((peer.kind, mean_speedup(rows, peer.kind)?)))
        .collect()
}

/// A peer that skipped some of the rows has no mean over them.
fn mean_speedup(rows: &[&Row], peer: Kind) -> Option<f64> {
    let log_sum: f64 =
        rows.iter().map(|row| row.speedup_over(peer).map(f64::ln)).sum::<Option<_>>()?;
    (!rows.is_empty()).then(|| (log_sum / rows.len() as f64).exp())
}

fn memory_ratio(row: &Row) -> Option<MemoryRatio> {
    let coho_bytes = row.usage(Kind::Coho)?.peak_bytes;
    let lua_bytes = row.usage(Kind::Lua)?.peak_bytes;
    (lua_bytes > LARGE_HEAP_BYTES).then(|| MemoryRatio {
        program: row.name.clone(),
        ratio: coho_bytes as f64 / lua_bytes as f64,
    })
}
