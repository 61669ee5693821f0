//! Objects too big for a page's cells, each in an allocation of its own behind a small header.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use super::NoRoom;
use super::flags::Flags;

/// As a value, this is an instance at an address that no process has.
const POISON: u64 = 0xFFF6_DEAD_DEAD_DEA8;

pub(super) struct LargeObjects {
    all: Vec<NonNull<Header>>,
    poisons: bool,
}

#[repr(C)]
struct Header {
    bytes: usize,
    /// Where it is in `all`.
    index: usize,
    marked: u64,
    remembered: u64,
    /// Always 0. A list reads the word before its items.
    last: u64,
}

fn layout(bytes: usize) -> Result<Layout, NoRoom> {
    let whole = bytes.saturating_add(size_of::<Header>());
    Layout::from_size_align(whole, align_of::<Header>()).map_err(|_| NoRoom::TooLong)
}

impl LargeObjects {
    pub fn new(poisons: bool) -> LargeObjects {
        LargeObjects { all: Vec::new(), poisons }
    }

    pub fn allocate(&mut self, bytes: usize) -> Result<NonNull<u8>, NoRoom> {
        let index = self.all.len();
        // SAFETY: the size includes a header, so it is not 0, and the object starts after that.
        unsafe {
            let header = NonNull::new(alloc::alloc(layout(bytes)?)).ok_or(NoRoom::System)?.cast();
            header.write(Header { bytes, index, marked: 0, remembered: 0, last: 0 });
            self.all.push(header);
            Ok(header.add(1).cast())
        }
    }

    /// Gives an object a new size, often without copying it.
    ///
    /// # Safety
    /// `object` came from here and is alive. If this succeeds, the old pointer is not used again.
    pub unsafe fn resize(
        &mut self,
        object: NonNull<u8>,
        bytes: usize,
    ) -> Result<NonNull<u8>, NoRoom> {
        // SAFETY: a header precedes the object, and records the layout that both were made with.
        unsafe {
            let old = object.cast::<Header>().sub(1);
            let old_layout = layout(old.as_ref().bytes)?;
            let moved = alloc::realloc(old.as_ptr().cast(), old_layout, layout(bytes)?.size());
            let mut header = NonNull::new(moved).ok_or(NoRoom::System)?.cast::<Header>();
            header.as_mut().bytes = bytes;
            self.all[header.as_ref().index] = header;
            Ok(header.add(1).cast())
        }
    }

    pub fn marks(&self) -> impl ExactSizeIterator<Item = bool> {
        // SAFETY: `all` holds live allocations.
        self.all.iter().map(|header| unsafe { header.as_ref() }.marked != 0)
    }

    pub fn clear_marks(&mut self) {
        // SAFETY: `all` holds live allocations, and each object follows its header.
        self.all.iter().for_each(|header| unsafe { flags(header.add(1).cast()) }.clear());
    }

    /// Frees what is unmarked, and gives the bytes that are left.
    pub fn sweep(&mut self) -> usize {
        let (mut alive, mut index) = (0, 0);
        self.all.retain_mut(|pointer| {
            // SAFETY: `all` holds live allocations, and nothing reaches an unmarked one.
            unsafe {
                let header = pointer.as_mut();
                let bytes = header.bytes;
                if header.marked != 0 {
                    header.index = index;
                    (alive, index) = (alive + bytes, index + 1);
                    return true;
                }
                if self.poisons {
                    let words = pointer.add(1).cast::<u64>();
                    (0..bytes / 8).for_each(|word| words.add(word).write_volatile(POISON));
                }
                alloc::dealloc(pointer.as_ptr().cast(), layout(bytes).expect("it was allocated"));
                false
            }
        });
        alive
    }
}

impl Drop for LargeObjects {
    fn drop(&mut self) {
        self.clear_marks();
        self.sweep();
    }
}

/// # Safety
/// `object` came from a [`LargeObjects`] and is alive, and the result is used at once.
#[inline(always)]
pub(super) unsafe fn flags<'a>(object: NonNull<u8>) -> Flags<'a> {
    // SAFETY: a header precedes the object.
    let Header { marked, remembered, .. } = unsafe { object.cast::<Header>().sub(1).as_mut() };
    Flags { marked, remembered, bit: 0 }
}
