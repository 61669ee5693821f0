//! Work that is shared among threads.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

/// Runs `task` on `jobs` items at a time. This thread's `take` gets each item's index and result as
/// it comes.
pub fn in_parallel<I: Sync, R: Send>(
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
