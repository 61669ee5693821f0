//! Writes results as JSON.

use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

use serde_json::{Value, json};

use crate::Result;
use crate::generated::Comparison;
use crate::measure::Row;
use crate::summary::{Means, Summary};

pub fn write(
    path: &Path,
    runs: NonZeroUsize,
    rows: &[Row],
    summary: &Summary,
    comparisons: &[Comparison],
) -> Result<()> {
    let worst_memory = summary
        .worst_memory
        .as_ref()
        .map(|worst| json!({ "program": worst.program, "ratio": worst.ratio }));
    let document = json!({
        "runs": runs,
        "programs": Value::from_iter(rows.iter().map(|row| (&row.name, program(row)))),
        "geometric_means": Value::from_iter(summary.means.iter().map(|(group, it)| (*group, means(it)))),
        "worst_memory_against_lua": worst_memory,
        "generated": Value::from_iter(comparisons.iter().map(|case| (case.name, generated(case)))),
    });
    fs::write(path, format!("{document:#}\n"))
        .map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

fn program(row: &Row) -> Value {
    Value::from_iter(row.usages.iter().map(|&(kind, usage)| {
        let figures = json!({
            "seconds": usage.seconds,
            "peak_bytes": usage.peak_bytes,
            "ratio": row.speedup_over(kind),
        });
        (kind.label(), figures)
    }))
}

fn means(means: &Means) -> Value {
    means.iter().map(|&(peer, mean)| (peer.label(), mean)).collect()
}

fn generated(comparison: &Comparison) -> Value {
    json!({
        "seconds": Value::from_iter(comparison.timings.iter().cloned()),
        "ratios": Value::from_iter(comparison.ratios()),
    })
}
