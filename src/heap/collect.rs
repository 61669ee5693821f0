//! The collector: precise, non-moving, and with an explicit mark stack, so depth is no danger.

use std::ptr::NonNull;

use super::{AnyOwned, Heap, Kind, NoRoom, SMALLEST_BUDGET, Value, large, pages, text};

/// Even a tiny heap may have a page of each size.
const SPARSE_ALLOWANCE: usize = 1 << 20;

/// Collecting at every allocation takes quadratic time, so a stressed heap eases off past this.
const LARGEST_STRESSED: usize = 1 << 20;

pub(crate) struct Tracer {
    /// Marked, but not yet looked into.
    gray: Vec<Value>,
    gray_owned: Vec<AnyOwned>,
    /// The rest of each long list or map, which would take as much room again on `gray`.
    gray_runs: Vec<NonNull<[Value]>>,
    largest_in_page: usize,
}

impl Tracer {
    #[inline(always)]
    pub fn value(&mut self, value: Value) {
        if value.is_object() {
            self.gray.push(value);
        }
    }

    #[inline(always)]
    pub fn values(&mut self, values: &[Value]) {
        values.iter().for_each(|&value| self.value(value));
    }

    #[inline(always)]
    pub fn owned(&mut self, object: AnyOwned) {
        if !object.replace_mark(true) {
            self.gray_owned.push(object);
        }
    }

    /// The contents of a heap object, of which there may be very many.
    ///
    /// # Safety
    /// They are initialised, and stay in place until the collection ends.
    #[inline(always)]
    pub(super) unsafe fn run(&mut self, values: NonNull<[Value]>) {
        // SAFETY: the caller's promise.
        let (now, later) = unsafe { values.as_ref() }.split_at(values.len().min(256));
        self.values(now);
        if !later.is_empty() {
            self.gray_runs.push(later.into());
        }
    }

    /// Marks what was allocated with that size, and tells whether it was unmarked.
    #[inline(always)]
    pub(super) fn mark<T>(&mut self, memory: NonNull<T>, bytes: usize) -> bool {
        // SAFETY: the memory is alive, and its size decided where it came from.
        unsafe {
            match bytes <= self.largest_in_page {
                true => pages::mark(memory.cast()),
                false => large::mark(memory.cast()),
            }
        }
    }

    fn drain(&mut self) {
        loop {
            while let Some(value) = self.gray.pop() {
                self.visit(value);
            }
            if let Some(rest) = self.gray_runs.pop() {
                // SAFETY: it is a part of what `run` was given.
                unsafe { self.run(rest) };
            } else if let Some(owned) = self.gray_owned.pop() {
                owned.object().trace(self);
            } else {
                return;
            }
        }
    }

    #[inline(always)]
    fn visit(&mut self, value: Value) -> Option<()> {
        match value.kind() {
            Kind::Instance => value.as_instance()?.trace(self),
            Kind::LongText => value.as_text()?.trace(self),
            Kind::List => value.as_list()?.trace(self),
            Kind::Map => value.as_map()?.trace(self),
            Kind::Closure => value.as_closure()?.trace(self),
            Kind::Cell => value.as_cell()?.trace(self),
            Kind::Bound => value.as_bound()?.trace(self),
            Kind::Range => value.as_range()?.trace(self),
            Kind::Class | Kind::Module | Kind::Host | Kind::Pending => {
                self.owned(AnyOwned::of(value)?);
            }
            Kind::Number | Kind::ShortText | Kind::Native | Kind::Singleton => {}
        }
        Some(())
    }
}

impl Heap {
    /// Frees all that `roots` does not lead to. It gives the bytes that the roots themselves take.
    /// Fails if what is left is over the limit.
    pub fn collect(&mut self, roots: impl FnOnce(&mut Tracer) -> usize) -> Result<(), NoRoom> {
        self.pages.clear_marks();
        self.cursors = text::Cursors::default();
        let gray = std::mem::take(&mut self.gray);
        let (gray_owned, gray_runs) = Default::default();
        let mut tracer =
            Tracer { gray, gray_owned, gray_runs, largest_in_page: self.largest_in_page };
        let mut alive = roots(&mut tracer);
        tracer.drain();
        self.gray = tracer.gray;

        alive += self.pages.after_marking() + self.large.sweep();
        let dead: Vec<_> = self.owned.extract_if(.., |owned| !owned.replace_mark(false)).collect();
        alive += self.owned.iter().map(|owned| owned.bytes()).sum::<usize>();
        self.in_use = alive;
        self.collect_at = alive + self.budget(alive);
        // SAFETY: nothing reaches them, and their destructors use no other object.
        dead.iter().for_each(|owned| unsafe { owned.free() });

        // One live cell keeps a whole page from serving other sizes.
        let held = alive.max(self.pages.bytes_in_use().saturating_sub(SPARSE_ALLOWANCE) / 4);
        if self.limit.is_some_and(|limit| held > limit) { Err(NoRoom::Limit) } else { Ok(()) }
    }

    /// How much to allocate before the next collection. It grows with the live heap, so that
    /// marking takes a fixed share of the time.
    fn budget(&self, alive: usize) -> usize {
        let wanted = match self.is_stressed() {
            true => alive.saturating_sub(LARGEST_STRESSED) / 64,
            false => alive.max(SMALLEST_BUDGET),
        };
        let room =
            self.limit.map_or(usize::MAX, |limit| limit.saturating_sub(alive).max(limit / 8));
        wanted.min(room)
    }
}
