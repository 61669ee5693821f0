//! A profile as two tables.

use std::cmp::Reverse;
use std::fmt::Write;
use std::time::Duration;

use foldhash::HashSet;

use super::Profile;
use crate::diagnostic::{counted, printable};
use crate::source::Source;

const MOST_FUNCTIONS: usize = 20;
const MOST_LINES: usize = 10;
const LONGEST_SOURCE_LINE: usize = 80;
/// With fewer, a share can be out by a tenth of the whole.
const FEWEST_TRUSTED_SAMPLES: usize = 100;

impl Profile {
    /// `elapsed` is how long the run took.
    pub fn report(&self, elapsed: Duration) -> String {
        let (time, samples) = (milliseconds(elapsed), counted(self.samples, "sample"));
        let mut report = format!("Profile: {time}, {samples}\n");
        if self.samples < FEWEST_TRUSTED_SAMPLES {
            report +=
                "That is too few to go by. Give the program more work, a second's worth or so.\n";
        }
        if self.samples > 0 {
            let recorded = self.time();
            let cell = |time: Duration| {
                let share = time.div_duration_f64(recorded);
                format!("{:>10} {:>5.1}%", milliseconds(elapsed.mul_f64(share)), 100.0 * share)
            };
            self.write_functions(&mut report, cell);
            self.write_lines(&mut report, cell);
        }
        report
    }

    fn write_functions(&self, report: &mut String, cell: impl Fn(Duration) -> String) {
        let mut times = vec![(Duration::ZERO, Duration::ZERO); self.routines.len()];
        for (stack, &time) in &self.stacks {
            stack.last().into_iter().for_each(|&innermost| times[innermost].0 += time);
            HashSet::from_iter(stack).into_iter().for_each(|&routine| times[routine].1 += time);
        }
        let mut rows: Vec<_> = times.into_iter().zip(self.routines.values()).collect();
        rows.sort_by_key(|&(times, _)| Reverse(times));
        let others = rows.split_off(rows.len().min(MOST_FUNCTIONS));
        let width = rows.iter().map(|(_, routine)| routine.name.chars().count()).max().unwrap_or(0);
        let _ = writeln!(report, "\n{:>17}  {:>17}  Function", "Self", "Total");
        for ((own, total), routine) in rows {
            let (name, place) = (&routine.name, routine.place.as_deref().unwrap_or("built in"));
            let row = format!("{}  {}  {name:<width$}  {place}", cell(own), cell(total));
            let _ = writeln!(report, "{}", printable(&row));
        }
        if !others.is_empty() {
            let own = others.iter().map(|((own, _), _)| own).sum();
            let _ = writeln!(report, "{}  {:>17}  and {} more", cell(own), "", others.len());
        }
    }

    fn write_lines(&self, report: &mut String, cell: impl Fn(Duration) -> String) {
        let mut lines: Vec<_> = self.lines.iter().collect();
        lines.sort_by_key(|&(key, (_, time))| (Reverse(time), key));
        let row = |&(&(_, line), (source, time)): &(&(u64, usize), &(Source, _))| {
            let text = source.slice(source.line_span(line)).trim();
            let shown: String = text.chars().take(LONGEST_SOURCE_LINE).collect();
            let cut = if shown.len() < text.len() { "…" } else { "" };
            (*time, format!("{}:{line}", source.name()), shown + cut)
        };
        let rows: Vec<_> = lines.iter().take(MOST_LINES).map(row).collect();
        let width = rows.iter().map(|(_, place, _)| place.chars().count()).max().unwrap_or(0);
        let _ = writeln!(report, "\n{:>17}  Line", "Time");
        for (time, place, text) in rows {
            let row = format!("{}  {place:<width$}  {text}", cell(time));
            let _ = writeln!(report, "{}", printable(&row));
        }
    }
}

fn milliseconds(time: Duration) -> String {
    format!("{:.1} ms", 1000.0 * time.as_secs_f64())
}
