//! Copying a few values inside a handler.

use super::Value;

/// Volatile, and with the usual few written out, since setting up a call or a loop takes longer.
///
/// # Safety
/// Both have room for `count` values.
#[inline(always)]
pub(crate) unsafe fn copy_few(from: *const Value, to: *mut Value, count: usize) {
    const USUAL: usize = 12;
    for index in 0..USUAL {
        if index == count {
            return;
        }
        // SAFETY: the caller's promise.
        unsafe { to.add(index).write_volatile(from.add(index).read()) };
    }
    std::hint::cold_path();
    let mut index = USUAL;
    // A count that the optimiser cannot see keeps it from unrolling this, which would make every
    // handler that has it save machine registers.
    // SAFETY: it is a local.
    while index < unsafe { (&raw const count).read_volatile() } {
        // SAFETY: as above.
        unsafe { to.add(index).write_volatile(from.add(index).read()) };
        index += 1;
    }
}
