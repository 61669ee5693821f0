//! Room on the native stack, for the passes and natives that recurse.
//!
//! `stacker` knows where a thread's own stack ends, and its own segments, but not a fiber's.

use std::cell::Cell;

thread_local! {
    /// The lowest address of the fiber's stack, while code runs on that very stack.
    static FIBER_FLOOR: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Never inlined, since a fiber may go on in another thread, where the variable is elsewhere.
#[inline(never)]
fn replace_floor(floor: Option<usize>) -> Option<usize> {
    FIBER_FLOOR.replace(floor)
}

/// Likewise.
#[inline(never)]
fn room_on_fiber() -> Option<usize> {
    let here = std::ptr::from_ref(std::hint::black_box(&0_u8.clone())).addr();
    FIBER_FLOOR.get().map(|floor| here.saturating_sub(floor))
}

pub(crate) fn is_on_fiber() -> bool {
    room_on_fiber().is_some()
}

/// Runs `task`, which switches to the fiber whose stack ends at `floor`, or to no fiber.
pub(crate) fn switching_to<T>(floor: Option<usize>, task: impl FnOnce() -> T) -> T {
    struct Restore(Option<usize>);

    impl Drop for Restore {
        fn drop(&mut self) {
            replace_floor(self.0);
        }
    }

    let _restore = Restore(replace_floor(floor));
    task()
}

/// Runs `task` with at least `needed` bytes, in a new segment if it must.
#[inline]
pub(crate) fn with_room<T>(needed: usize, segment: usize, task: impl FnOnce() -> T) -> T {
    match room_on_fiber() {
        Some(room) if room >= needed => task(),
        #[cfg(not(target_family = "wasm"))]
        Some(_) => extending_fiber(segment, task),
        _ => stacker::maybe_grow(needed, segment, task),
    }
}

/// The new segment counts as the fiber's own, so the run can still pause.
#[cfg(not(target_family = "wasm"))]
#[cold]
fn extending_fiber<T>(segment: usize, task: impl FnOnce() -> T) -> T {
    use corosensei::stack::{DefaultStack, Stack};
    let stack = DefaultStack::new(segment).expect("the system has room for a native stack");
    switching_to(Some(stack.limit().get()), || corosensei::on_stack(stack, task))
}

/// Runs `task`, which leaves the fiber and comes back to the segment that it left.
pub(crate) fn keeping_floor(task: impl FnOnce()) {
    let floor = replace_floor(None);
    task();
    replace_floor(floor);
}

/// [`with_room`], for code that asks `stacker` itself, as chumsky does.
#[inline]
pub(crate) fn off_fiber<T>(needed: usize, segment: usize, task: impl FnOnce() -> T) -> T {
    match is_on_fiber() {
        true => switching_to(None, || stacker::grow(segment, task)),
        false => stacker::maybe_grow(needed, segment, task),
    }
}
