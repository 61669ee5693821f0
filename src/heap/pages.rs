//! Small objects. A page holds cells of one size, and a mark bit for each.
//!
//! There is no sweep and no free list: the allocator finds the next run of unmarked cells in the
//! bitmap when it needs one, and bumps a pointer through it. Dead objects are never touched.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use super::NoRoom;

const PAGE: usize = 32 << 10;
const WORD: usize = 8;
const HUGE_PAGE: usize = 2 << 20;

/// The words in a cell of each class.
const WORDS: [u16; 31] = [
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96,
    112, 128, 160, 192, 256,
];

#[derive(Clone, Copy, Debug)]
pub(super) struct SizeClass {
    index: u8,
    bytes: u16,
}

impl SizeClass {
    pub const LARGEST: usize = WORDS[WORDS.len() - 1] as usize * WORD;

    #[inline(always)]
    pub fn of(bytes: usize) -> Option<SizeClass> {
        const BY_WORDS: [SizeClass; SizeClass::LARGEST / WORD + 1] = {
            let mut table = [SizeClass { index: 0, bytes: 0 }; _];
            let (mut words, mut index) = (0, 0);
            while words < table.len() {
                index += (words > WORDS[index] as usize) as usize;
                table[words] = SizeClass { index: index as u8, bytes: WORDS[index] * WORD as u16 };
                words += 1;
            }
            table
        };
        BY_WORDS.get(bytes.div_ceil(WORD)).copied()
    }

    pub fn bytes(self) -> usize {
        self.bytes.into()
    }
}

/// The start of a page. Its cells follow.
#[repr(C)]
struct Page {
    /// A bit for each word of the page, set at the first word of each cell that is alive.
    marks: [u64; PAGE / WORD / 64],
    size: SizeClass,
}

const FIRST_CELL: usize = size_of::<Page>().next_multiple_of(64);

/// Free cells in a row, by their addresses.
#[derive(Clone, Copy, Default)]
struct Run {
    next: usize,
    end: usize,
}

#[derive(Default)]
pub(super) struct Pages {
    runs: [Run; WORDS.len().next_power_of_two()],
    /// For each class: where the search for runs goes on in the page of its current run.
    rests: [Run; WORDS.len()],
    /// For each class: the pages with free cells that have not been searched yet.
    unsearched: [Vec<NonNull<Page>>; WORDS.len()],
    used: Vec<NonNull<Page>>,
    empty: Vec<NonNull<Page>>,
    chunks: Vec<(NonNull<u8>, Layout)>,
}

impl Pages {
    #[inline(always)]
    pub fn bump(&mut self, size: SizeClass) -> Option<NonNull<u8>> {
        let run = &mut self.runs[usize::from(size.index) % WORDS.len().next_power_of_two()];
        let cell = run.next;
        if cell == run.end {
            return None;
        }
        run.next += size.bytes();
        // SAFETY: a run that is not empty lies inside a page.
        Some(unsafe { NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(cell)) })
    }

    /// Finds the class a new run, and gives its length in bytes.
    pub fn refill(&mut self, size: SizeClass) -> Result<usize, NoRoom> {
        let class = usize::from(size.index);
        loop {
            if let Some(run) = next_run(&mut self.rests[class], size.bytes()) {
                self.runs[class] = run;
                return Ok(run.end - run.next);
            }
            let page = self.unsearched[class].pop().map_or_else(|| self.fresh_page(size), Ok)?;
            let first = page.as_ptr().expose_provenance() + FIRST_CELL;
            self.rests[class] =
                Run { next: first, end: first + cells_in_page(size) * size.bytes() };
        }
    }

    fn fresh_page(&mut self, size: SizeClass) -> Result<NonNull<Page>, NoRoom> {
        if self.empty.is_empty() {
            self.grow()?;
        }
        let page = self.empty.pop().expect("growing adds pages");
        // SAFETY: the page is ours, and holds nothing.
        unsafe { page.write(Page { marks: [0; _], size }) };
        self.used.push(page);
        Ok(page)
    }

    /// A small heap grows by little, and a large one by pages that spare the TLB.
    fn grow(&mut self) -> Result<(), NoRoom> {
        let is_large = self.used.len() * PAGE >= 2 * HUGE_PAGE;
        let (bytes, align) = if is_large { (HUGE_PAGE, HUGE_PAGE) } else { (16 * PAGE, PAGE) };
        let layout = Layout::from_size_align(bytes, align).expect("both are powers of two");
        // SAFETY: the size is not 0.
        let chunk = NonNull::new(unsafe { alloc::alloc(layout) }).ok_or(NoRoom::System)?;
        #[cfg(target_os = "linux")]
        if is_large {
            // SAFETY: the range is ours, and the advice changes none of its contents.
            unsafe { libc::madvise(chunk.as_ptr().cast(), bytes, libc::MADV_HUGEPAGE) };
        }
        self.chunks.push((chunk, layout));
        // SAFETY: each offset is inside the chunk.
        let pages = (0..bytes / PAGE).map(|index| unsafe { chunk.add(index * PAGE).cast() });
        self.empty.extend(pages.rev());
        Ok(())
    }

    pub fn bytes_in_use(&self) -> usize {
        self.used.len() * PAGE
    }

    pub fn clear_marks(&mut self) {
        for page in &mut self.used {
            // SAFETY: a used page has a header, and nothing else refers to it now.
            unsafe { page.as_mut().marks = [0; _] };
        }
    }

    /// Sorts the pages by their marks, and gives the bytes that are alive.
    pub fn after_marking(&mut self) -> usize {
        (self.runs, self.rests) = Default::default();
        self.unsearched.iter_mut().for_each(Vec::clear);
        let mut alive = 0;
        self.used.retain(|&page| {
            // SAFETY: a used page has a header.
            let &Page { ref marks, size } = unsafe { page.as_ref() };
            let cells: usize = marks.iter().map(|word| word.count_ones() as usize).sum();
            alive += cells * size.bytes();
            if cells == 0 {
                self.empty.push(page);
            } else if cells < cells_in_page(size) {
                self.unsearched[usize::from(size.index)].push(page);
            }
            cells > 0
        });
        alive
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        for &(chunk, layout) in &self.chunks {
            // SAFETY: it was allocated with this layout, and the heap is going away.
            unsafe { alloc::dealloc(chunk.as_ptr(), layout) };
        }
    }
}

fn cells_in_page(size: SizeClass) -> usize {
    (PAGE - FIRST_CELL) / size.bytes()
}

/// The bitmap of the page that `address` is in, and the index of its bit.
#[inline(always)]
fn mark_of(address: usize) -> (*mut [u64; PAGE / WORD / 64], usize) {
    (std::ptr::with_exposed_provenance_mut(address & !(PAGE - 1)), address % PAGE / WORD)
}

/// Takes the first free run out of `rest`, a range of cells in one page.
fn next_run(rest: &mut Run, cell: usize) -> Option<Run> {
    while rest.next < rest.end {
        let (marks, bit) = mark_of(rest.next);
        // SAFETY: `rest` lies in a used page, which starts with its bitmap.
        let marks = unsafe { &*marks };
        let words_to_next_mark = match marks[bit / 64] >> (bit % 64) {
            0 => (bit / 64 + 1..marks.len())
                .find(|&word| marks[word] != 0)
                .map_or(PAGE, |word| word * 64 + marks[word].trailing_zeros() as usize - bit),
            near => near.trailing_zeros() as usize,
        };
        let run = Run { next: rest.next, end: rest.end.min(rest.next + words_to_next_mark * WORD) };
        rest.next = run.end + cell;
        if run.next < run.end {
            return Some(run);
        }
    }
    None
}

/// Marks a cell, and tells whether it was unmarked.
///
/// # Safety
/// `cell` came from [`Pages::bump`], and its pages are alive.
#[inline(always)]
pub(super) unsafe fn mark(cell: NonNull<u8>) -> bool {
    let (marks, bit) = mark_of(cell.addr().get());
    // SAFETY: the caller's promise puts a bitmap at the start of the cell's page.
    let word = unsafe { &mut (*marks)[bit / 64] };
    let was = *word;
    *word |= 1 << (bit % 64);
    *word != was
}

/// # Safety
/// As for [`mark`].
pub(super) unsafe fn is_marked(cell: NonNull<u8>) -> bool {
    let (marks, bit) = mark_of(cell.addr().get());
    // SAFETY: as for `mark`.
    unsafe { (*marks)[bit / 64] >> (bit % 64) & 1 == 1 }
}
