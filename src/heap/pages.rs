//! Small objects. A page holds cells of one size, and a mark bit for each.
//!
//! There is no sweep. When the allocator takes a page, it links the runs of unmarked cells, and
//! then bumps a pointer through each. Marks stay until a full collection, so they also say which
//! objects are old.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use super::NoRoom;
use super::flags::Flags;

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
    marks: Bitmap,
    /// Likewise, for each old object that is in the remembered set.
    remembered: Bitmap,
    size: SizeClass,
    /// The bytes of its marked cells, when they were last counted.
    alive: usize,
}

type Bitmap = [u64; PAGE / WORD / 64];

const FIRST_CELL: usize = size_of::<Page>().next_multiple_of(64);

/// Free cells in a row, by their addresses.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Run {
    next: usize,
    end: usize,
    /// The page's next run, or 0. Its first word is a [`Link`].
    then: usize,
}

/// The start of the run after this one, and in the low 16 bits this one's length.
type Link = u64;

/// Each page is in just one of the lists.
#[derive(Default)]
pub(super) struct Pages {
    runs: [Run; WORDS.len().next_power_of_two()],
    /// Those that have been allocated from since the last collection.
    active: Vec<NonNull<Page>>,
    /// For each class, those with room.
    roomy: [Vec<NonNull<Page>>; WORDS.len()],
    full: Vec<NonNull<Page>>,
    empty: Vec<NonNull<Page>>,
    /// How many are not empty, and the sum of their `alive`.
    used: usize,
    alive: usize,
    chunks: Vec<(NonNull<u8>, Layout)>,
}

impl Pages {
    #[inline(always)]
    pub fn bump(&mut self, size: SizeClass) -> Option<NonNull<u8>> {
        let run = &mut self.runs[usize::from(size.index) % WORDS.len().next_power_of_two()];
        let mut cell = run.next;
        if cell == run.end {
            std::hint::cold_path();
            cell = Some(run.then).filter(|&start| start != 0)?;
            // SAFETY: `refill` wrote it, and nothing has used the run since.
            let link = unsafe { std::ptr::with_exposed_provenance::<Link>(cell).read() };
            (run.end, run.then) = (cell + usize::from(link as u16), (link >> 16) as usize);
        }
        run.next = cell + size.bytes();
        // SAFETY: a run that is not empty lies inside a page.
        Some(unsafe { NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(cell)) })
    }

    /// Gives the class the free cells of another page, and says how many bytes those are.
    pub fn refill(&mut self, size: SizeClass) -> Result<usize, NoRoom> {
        let class = usize::from(size.index);
        let page = self.roomy[class].pop().map_or_else(|| self.fresh_page(size), Ok)?;
        self.active.push(page);
        let first = page.as_ptr().expose_provenance() + FIRST_CELL;
        let (mut end, mut then) = (first + room_in_page(size), 0);
        let mut link = |start: usize, end: usize| {
            if start < end {
                let link = (then as Link) << 16 | (end - start) as Link;
                // SAFETY: it is a free cell of the page.
                unsafe { std::ptr::with_exposed_provenance_mut::<Link>(start).write(link) };
                then = start;
            }
        };
        // SAFETY: a page in use has a header.
        let Page { marks, alive, .. } = unsafe { page.as_ref() };
        for (index, &word) in marks.iter().enumerate().rev().filter(|_| *alive > 0) {
            let mut left = word;
            while let Some(bit) = left.checked_ilog2() {
                let cell = first - FIRST_CELL + (index * 64 + bit as usize) * WORD;
                link(cell + size.bytes(), end);
                (end, left) = (cell, left ^ 1 << bit);
            }
        }
        link(first, end);
        self.runs[class] = Run { then, ..Run::default() };
        Ok(room_in_page(size) - alive)
    }

    fn fresh_page(&mut self, size: SizeClass) -> Result<NonNull<Page>, NoRoom> {
        if self.empty.is_empty() {
            self.grow()?;
        }
        let page = self.empty.pop().expect("growing adds pages");
        // SAFETY: the page is ours, and holds nothing.
        unsafe { page.write(Page { marks: [0; _], remembered: [0; _], size, alive: 0 }) };
        self.used += 1;
        Ok(page)
    }

    /// A small heap grows in small steps. A large one takes huge pages, which cause fewer TLB
    /// misses.
    fn grow(&mut self) -> Result<(), NoRoom> {
        let is_large = self.bytes_in_use() >= 2 * HUGE_PAGE;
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
        self.used * PAGE
    }

    /// Makes every object young again.
    pub fn clear_marks(&mut self) {
        self.roomy.iter_mut().chain([&mut self.full]).for_each(|pages| self.active.append(pages));
        for page in &mut self.active {
            // SAFETY: a page in use has a header, and nothing else refers to it now.
            let page = unsafe { page.as_mut() };
            (page.marks, page.remembered) = ([0; _], [0; _]);
        }
    }

    /// Sorts the active pages by their marks, and gives the bytes that are alive in all pages.
    pub fn after_marking(&mut self) -> usize {
        self.runs = Default::default();
        for mut pointer in self.active.drain(..) {
            // SAFETY: as in `clear_marks`.
            let Page { marks, size, alive, .. } = unsafe { pointer.as_mut() };
            let cells: usize = marks.iter().map(|word| word.count_ones() as usize).sum();
            self.alive = self.alive - *alive + cells * size.bytes();
            *alive = cells * size.bytes();
            if cells == 0 {
                self.used -= 1;
                self.empty.push(pointer);
            // A few free cells are not worth linking after every collection.
            } else if *alive <= room_in_page(*size) / 4 * 3 {
                self.roomy[usize::from(size.index)].push(pointer);
            } else {
                self.full.push(pointer);
            }
        }
        self.alive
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

fn room_in_page(size: SizeClass) -> usize {
    (PAGE - FIRST_CELL) / size.bytes() * size.bytes()
}

/// The words of the two bitmaps that have a cell's bits, and which bit of them that is.
///
/// # Safety
/// `cell` came from [`Pages::bump`], its pages are alive, and the result is used at once.
#[inline(always)]
pub(super) unsafe fn flags<'a>(cell: NonNull<u8>) -> Flags<'a> {
    let (address, word) = (cell.addr().get(), cell.addr().get() % PAGE / WORD);
    let page = std::ptr::with_exposed_provenance_mut::<Page>(address & !(PAGE - 1));
    // SAFETY: the caller's promise puts a header at the start of the cell's page.
    let Page { marks, remembered, .. } = unsafe { &mut *page };
    let (marked, remembered) = (&mut marks[word / 64], &mut remembered[word / 64]);
    Flags { marked, remembered, bit: word as u32 % 64 }
}
