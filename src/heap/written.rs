//! What a store leaves for the write barrier.

use super::Value;
use super::flags::Flags;
use super::tracer::flags_of;

/// A store in an instance, a list, a map or a cell.
#[derive(Clone, Copy)]
#[must_use = "it must go through the barrier before the next collection"]
#[repr(C)]
pub(crate) struct Written {
    pub(super) container: Value,
    pub(super) value: Value,
}

impl Written {
    #[inline(always)]
    pub(super) fn new(container: impl Into<Value>, value: Value) -> Written {
        Written { container: container.into(), value }
    }

    #[inline(always)]
    pub fn is_of_object(self) -> bool {
        self.value.is_object()
    }

    #[inline(always)]
    pub(super) fn flags<'a>(self, is_in_page: bool) -> Flags<'a> {
        // SAFETY: each of those kinds is a pointer.
        flags_of(unsafe { self.container.pointer_unchecked::<u8>() }, is_in_page)
    }
}
