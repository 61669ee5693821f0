//! What it costs to cross between Rust and a script, in Coho, mlua and Rhai.

#[cfg(feature = "coho")]
mod with_coho;
#[cfg(feature = "mlua")]
mod with_mlua;
#[cfg(feature = "rhai")]
mod with_rhai;

use std::thread;
use std::time::Instant;

/// Does something that many times, each of which adds 1 to the result.
type Task = fn(u32) -> f64;

/// The name of each row, how often it is done, and on how many threads.
const ROWS: [(&str, u32, u32); 5] = [
    ("A warm `eval` of `1+1`", 20_000, 1),
    ("Host calls script", 500_000, 1),
    ("Script calls host", 1_000_000, 1),
    ("Script calls a host type's method", 1_000_000, 1),
    ("A rule against a serde record, on two threads", 1_000_000, 2),
];

const ENGINES: &[(&str, [Task; ROWS.len()])] = &[
    #[cfg(feature = "coho")]
    ("Coho", with_coho::TASKS),
    #[cfg(feature = "mlua")]
    ("mlua", with_mlua::TASKS),
    #[cfg(feature = "rhai")]
    ("Rhai", with_rhai::TASKS),
];

#[derive(Clone, Default)]
struct Counter(f64);

#[derive(serde::Serialize)]
struct Payment {
    amount: f64,
    country: &'static str,
    attempts: u32,
}

/// Each passes the rule.
fn payment(number: u32) -> Payment {
    Payment { amount: 200.0 + f64::from(number % 100), country: "CA", attempts: number % 3 }
}

fn nanoseconds_each(task: Task, count: u32, threads: u32) -> f64 {
    let (start, share) = (Instant::now(), count / threads);
    thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| assert_eq!(task(share), f64::from(share)));
        }
    });
    start.elapsed().as_secs_f64() * 1e9 / f64::from(count)
}

fn main() {
    let names: Vec<_> = ENGINES.iter().map(|engine| engine.0).collect();
    println!("| Nanoseconds, best of five | {} |", names.join(" | "));
    println!("| --- |{}", " ---: |".repeat(names.len()));
    for (row, (name, count, threads)) in ROWS.into_iter().enumerate() {
        let mut best = vec![f64::INFINITY; ENGINES.len()];
        for _ in 0..5 {
            for ((_, tasks), best) in ENGINES.iter().zip(&mut best) {
                *best = best.min(nanoseconds_each(tasks[row], count, threads));
            }
        }
        println!(
            "| {name} |{}",
            best.iter().map(|time| format!(" {time:.0} |")).collect::<String>()
        );
    }
}
