//! The collector: precise, non-moving, and with an explicit mark stack, so depth is no danger.

use super::{AnyOwned, Heap, Kind, NoRoom, SMALLEST_BUDGET, Tracer, Value, text};

/// Even a tiny heap may have a page of each size.
const SPARSE_ALLOWANCE: usize = 1 << 20;

/// Collecting at every allocation takes quadratic time, so a stressed heap eases off past this.
const LARGEST_STRESSED: usize = 1 << 20;

impl Tracer {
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
            Kind::List | Kind::Tuple => value.as_items()?.trace(self),
            Kind::Map => value.as_map()?.trace(self),
            Kind::Closure => value.as_closure()?.trace(self),
            Kind::Cell => value.as_cell()?.trace(self),
            Kind::Bound => value.as_bound()?.trace(self),
            Kind::Range => value.as_range()?.trace(self),
            Kind::Generator => value.as_generator()?.trace(self),
            Kind::Class | Kind::Object => self.owned(AnyOwned::of(value)?),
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
        alive += self.tuples.sweep(&tracer);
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
