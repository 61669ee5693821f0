//! Prints results as Markdown.

use crate::generated::Comparison;
use crate::interpreter::{Interpreter, Kind};
use crate::measure::Row;
use crate::summary::{LARGE_HEAP_BYTES, Means, MemoryRatio, Summary};
use crate::table;

pub fn print_programs(rows: &[Row], interpreters: &[Interpreter], summary: &Summary) {
    let mut lines = vec![header(interpreters)];
    lines.extend(rows.iter().map(|row| cells(row, interpreters)));
    println!("\n{}", table::render(&lines));
    println!("Each time is followed by peak memory; a ratio is the peer's time over Coho's.\n");

    summary.means.iter().for_each(|(group, means)| print_means(group, means));
    if let Some(MemoryRatio { program, ratio }) = &summary.worst_memory {
        let threshold = megabytes(LARGE_HEAP_BYTES);
        println!(
            "- Worst peak memory where lua5.4 uses over {threshold} MB: {ratio:.2}x ({program})"
        );
    }
}

pub fn print_comparison(comparison: &Comparison) {
    let timings: Vec<String> = comparison
        .timings
        .iter()
        .map(|(label, seconds)| format!("{label} {:.2} ms", seconds * 1000.0))
        .collect();
    let ratios: Vec<String> =
        comparison.ratios().map(|(label, ratio)| format!("; {label} = {ratio:.2}")).collect();
    println!("- {}: {}{}", comparison.name, timings.join(", "), ratios.concat());
}

fn header(interpreters: &[Interpreter]) -> Vec<String> {
    let mut header = vec!["program".to_owned()];
    for interpreter in interpreters {
        header.extend([interpreter.kind.label(), "MB"].map(String::from));
        if interpreter.kind != Kind::Coho {
            header.push("ratio".to_owned());
        }
    }
    header
}

fn cells(row: &Row, interpreters: &[Interpreter]) -> Vec<String> {
    let mut cells = vec![Some(row.name.clone())];
    for interpreter in interpreters {
        let usage = row.usage(interpreter.kind);
        cells.push(usage.map(|usage| format!("{:.3} s", usage.seconds)));
        cells.push(usage.map(|usage| format!("{:.1}", megabytes(usage.peak_bytes))));
        if interpreter.kind != Kind::Coho {
            cells.push(row.speedup_over(interpreter.kind).map(|ratio| format!("{ratio:.2}")));
        }
    }
    cells.into_iter().map(|cell| cell.unwrap_or_else(|| "-".to_owned())).collect()
}

fn print_means(scope: &str, means: &Means) {
    if !means.is_empty() {
        let means: Vec<String> =
            means.iter().map(|(peer, mean)| format!("{mean:.2}x {}", peer.label())).collect();
        println!("- Geometric mean, {scope}: {}", means.join(", "));
    }
}

fn megabytes(bytes: u64) -> f64 {
    bytes as f64 / 1e6
}
