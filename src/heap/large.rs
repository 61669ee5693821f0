//! Objects too big for a page's cells, each in an allocation of its own behind a small header.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use super::NoRoom;

/// As a value, this is an instance at an address that no process has.
const POISON: u64 = 0xFFF4_DEAD_DEAD_DEA8;

pub(super) struct LargeObjects {
    all: Vec<NonNull<Header>>,
    poisons: bool,
}

#[repr(C)]
struct Header {
    bytes: usize,
    /// Where it is in `all`.
    index: u32,
    is_marked: bool,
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
        let index = u32::try_from(self.all.len()).map_err(|_| NoRoom::System)?;
        // SAFETY: the size includes a header, so it is not 0, and the object starts after that.
        unsafe {
            let header = NonNull::new(alloc::alloc(layout(bytes)?)).ok_or(NoRoom::System)?.cast();
            header.write(Header { bytes, index, is_marked: false });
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
            self.all[header.as_ref().index as usize] = header;
            Ok(header.add(1).cast())
        }
    }

    /// Frees what is unmarked, unmarks the rest, and gives the bytes that are left.
    pub fn sweep(&mut self) -> usize {
        let (mut alive, mut index) = (0, 0);
        self.all.retain_mut(|pointer| {
            // SAFETY: `all` holds live allocations, and nothing reaches an unmarked one.
            unsafe {
                let header = pointer.as_mut();
                let (bytes, is_marked) = (header.bytes, header.is_marked);
                if is_marked {
                    *header = Header { bytes, index, is_marked: false };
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
        self.sweep();
    }
}

/// Marks an object, and tells whether it was unmarked.
///
/// # Safety
/// `object` came from a [`LargeObjects`] and is alive.
pub(super) unsafe fn mark(object: NonNull<u8>) -> bool {
    // SAFETY: a header precedes the object.
    let header = unsafe { object.cast::<Header>().sub(1).as_mut() };
    !std::mem::replace(&mut header.is_marked, true)
}

/// # Safety
/// As for [`mark`].
pub(super) unsafe fn is_marked(object: NonNull<u8>) -> bool {
    // SAFETY: a header precedes the object.
    unsafe { object.cast::<Header>().sub(1).as_ref().is_marked }
}
