//! Running many tests at once, with a progress line, until they are done or Ctrl-C is pressed.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use super::diff::{GREEN, RED, paint};
use crate::console::exit::{Exit, Outcome};
use crate::console::output::{print, print_error};
use crate::diagnostic::Diagnostic;

/// What a shell gives for a command that Ctrl-C has ended.
const INTERRUPTED: Exit = Exit(130);

/// Once it is set, the tests under way are ended and no more start.
pub(super) static STOP: AtomicBool = AtomicBool::new(false);

/// What came of a batch of tests. Those that are in neither list were not run.
pub struct Tally<Failure> {
    total: usize,
    /// The index of each, in order.
    pub passed: Vec<usize>,
    /// The index of each, in order, and what went wrong.
    pub failures: Vec<(usize, Failure)>,
}

/// `run` gives a test's failure, if it has one. An error from it stops them all.
pub fn run_all<T: Sync, Failure: Send>(
    tests: &[T],
    jobs: Option<NonZeroUsize>,
    run: impl Fn(&T) -> Result<Option<Failure>, Diagnostic> + Sync,
) -> Result<Tally<Failure>, Diagnostic> {
    // The tests are out of the terminal's reach, in process groups of their own.
    _ = ctrlc::set_handler(|| STOP.store(true, Ordering::Relaxed));
    let is_stopped = || STOP.load(Ordering::Relaxed);
    let jobs = jobs.or(thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
    let shows_progress = io::stderr().is_terminal();
    let show = |line: &str| shows_progress.then(|| print_error(line));
    let mut tally = Tally { total: tests.len(), passed: Vec::new(), failures: Vec::new() };
    let (mut progress, mut fatal) = (tally.progress(), None);
    show(&progress);
    let take = |index, verdict| {
        match verdict {
            Some(Ok(None)) => tally.passed.push(index),
            Some(Ok(Some(failure))) if !is_stopped() => tally.failures.push((index, failure)),
            Some(Err(error)) => {
                STOP.store(true, Ordering::Relaxed);
                fatal = Some(error);
            }
            _ => return,
        }
        progress = tally.progress();
        show(&progress);
    };
    in_parallel(tests, jobs, |test| (!is_stopped()).then(|| run(test)), take);
    show(&format!("\r{}\r", " ".repeat(progress.len() + "^C".len())));
    tally.passed.sort_unstable();
    tally.failures.sort_by_key(|failure| failure.0);
    fatal.map_or(Ok(tally), Err)
}

impl<Failure> Tally<Failure> {
    fn progress(&self) -> String {
        let (total, failed) = (self.total, self.failures.len());
        format!("\rTesting: {} of {total} done, {failed} failed", self.passed.len() + failed)
    }

    /// Prints `report` and then the counts, and ends the command.
    pub fn conclude(&self, report: &str, left_out: usize, is_colored: bool) -> Outcome {
        let (passed, failed) = (self.passed.len(), self.failures.len());
        let mut summary = format!("{passed} passed, {failed} failed");
        for (count, what) in [(left_out, "left out"), (self.total - passed - failed, "not run")] {
            if count > 0 {
                summary += &format!(", {count} {what}");
            }
        }
        let summary = paint(if passed == self.total { GREEN } else { RED }, &summary, is_colored);
        let verdict = match failed {
            _ if STOP.load(Ordering::Relaxed) => INTERRUPTED,
            0 => Exit::SUCCESS,
            _ => Exit::FAILURE,
        };
        // A reader that has left must not turn a failure into a success.
        let unwritten = print(&format!("{report}{summary}\n")).err();
        Err(unwritten.map_or(verdict, |exit| exit.max(verdict)))
    }
}

/// Runs `task` on `jobs` items at a time. This thread's `take` gets each item's index and result as
/// it comes.
fn in_parallel<I: Sync, R: Send>(
    items: &[I],
    jobs: NonZeroUsize,
    task: impl Fn(&I) -> R + Sync,
    mut take: impl FnMut(usize, R),
) {
    let (next, (sender, results)) = (AtomicUsize::new(0), mpsc::channel());
    let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
    thread::scope(|scope| {
        for _ in 0..jobs.get().min(items.len()) {
            let (sender, task) = (sender.clone(), &task);
            scope.spawn(move || {
                while let Some(index) = claim() {
                    _ = sender.send((index, task(&items[index])));
                }
            });
        }
        drop(sender);
        results.into_iter().for_each(|(index, result)| take(index, result));
    });
}
