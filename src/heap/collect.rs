//! The collector: precise, non-moving, and with an explicit mark stack, so depth is no danger.
//!
//! It is generational by *sticky marks*. A full collection clears the marks first. A minor one does
//! not, so it stops at every old object, and starts from the remembered set as well as the roots.

use super::{AnyOwned, Heap, Kind, NoRoom, SMALLEST_BUDGET, Tracer, Value, text};

/// How much is allocated after a minor collection for each object that it had to look at.
const BYTES_PER_VISIT: usize = 64;

const MOST_REMEMBERED: usize = 1 << 16;

/// Even a tiny heap may have a page of each size.
const SPARSE_ALLOWANCE: usize = 1 << 20;

/// Collecting at every allocation takes quadratic time, so a stressed heap eases off past this.
const LARGEST_STRESSED: usize = 1 << 20;

impl Tracer {
    fn drain(&mut self) {
        loop {
            while let Some(value) = self.gray.pop() {
                self.visits += 1;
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

    /// Puts an object from the remembered set back on the gray stack, to be traced again.
    fn revisit(&mut self, value: Value) {
        if let Some(generator) = value.as_generator() {
            generator.unmark(self);
        } else if matches!(value.kind(), Kind::Instance | Kind::List | Kind::Map | Kind::Cell)
            && let Some(address) = value.as_pointer::<u8>(value.kind())
            && self.flags(address, 1).is_remembered()
        {
            self.flags(address, 1).clear();
        }
        self.gray.push(value);
    }

    #[inline(always)]
    fn visit(&mut self, value: Value) -> Option<()> {
        match value.kind() {
            Kind::Instance => value.as_instance()?.trace(self),
            Kind::LongText => value.as_text()?.trace(self),
            Kind::BigInt => value.as_bigint()?.trace(self),
            Kind::List => value.as_list()?.trace(self),
            Kind::Tuple => {
                self.values(value.twin().as_slice());
                value.as_items()?.trace(self)
            }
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
    /// Frees what `roots` does not lead to: all of that if `is_thorough`, and else perhaps only the
    /// young. `roots` gives the bytes that they themselves take. Fails if too much is alive.
    pub fn collect(
        &mut self,
        is_thorough: bool,
        mut roots: impl FnMut(&mut Tracer) -> usize,
    ) -> Result<(), NoRoom> {
        self.collections += 1;
        let is_remembering = self.remembered.len() < self.remembered.capacity();
        let is_full = is_thorough || !is_remembering || self.in_use > self.collect_fully_at;
        let kept_by_minor = (self.is_stressed() && is_remembering).then(|| {
            self.mark(false, &mut roots);
            Vec::from_iter(self.marks())
        });
        let (tracer, root_bytes) = self.mark(is_full || self.is_stressed(), &mut roots);
        let is_missed = |(was_kept, is_alive): (bool, bool)| is_alive && !was_kept;
        let mut both = kept_by_minor.into_iter().flatten().zip(self.marks());
        assert!(!both.any(is_missed), "a write to an old object has passed the barrier by");
        drop(both);

        let mut alive = root_bytes + self.tuples.sweep(&tracer);
        alive += self.pages.after_marking() + self.large.sweep();
        let dead: Vec<_> = self.owned.extract_if(.., |owned| !owned.is_marked()).collect();
        alive += self.owned.iter().map(|owned| owned.bytes()).sum::<usize>();
        let listed = self.owned.len() + self.large.marks().len() + self.tuples.len();
        let visits = tracer.visits + listed + root_bytes / size_of::<Value>();
        self.gray = tracer.gray;
        self.plan(alive, (!is_full && !self.is_stressed()).then_some(visits));
        // SAFETY: nothing reaches them, and their destructors use no other object.
        dead.iter().for_each(|owned| unsafe { owned.free() });

        // One live cell keeps a whole page from serving other sizes.
        let held = alive.max(self.pages.bytes_in_use().saturating_sub(SPARSE_ALLOWANCE) / 4);
        match self.limit.is_some_and(|limit| held > limit) {
            true if is_full => Err(NoRoom::Limit),
            true => self.collect(true, roots),
            false => Ok(()),
        }
    }

    fn mark(&mut self, is_full: bool, roots: impl FnOnce(&mut Tracer) -> usize) -> (Tracer, usize) {
        self.cursors = text::Cursors::default();
        let (gray, largest_in_page) = (std::mem::take(&mut self.gray), self.largest_in_page);
        let (gray_owned, gray_runs) = Default::default();
        let mut tracer =
            Tracer { gray, gray_owned, gray_runs, largest_in_page, visits: 0, tidy: |_| {} };
        if is_full {
            self.pages.clear_marks();
            self.large.clear_marks();
            self.owned.iter().for_each(|owned| _ = owned.replace_mark(false));
            self.remembered.clear();
        }
        // Rust's own objects have no barrier, so each old one is looked into.
        tracer.gray_owned.extend(self.owned.iter().filter(|owned| owned.is_marked()));
        self.remembered.drain(..).for_each(|value| tracer.revisit(value));
        self.common.iter().for_each(|&text| tracer.value(text.into()));
        let root_bytes = roots(&mut tracer);
        tracer.drain();
        (tracer, root_bytes)
    }

    /// The mark bit of every object in a stressed heap.
    fn marks(&self) -> impl Iterator<Item = bool> {
        self.large.marks().chain(self.owned.iter().map(|owned| owned.is_marked()))
    }

    /// Decides when to collect next, after a full collection or a minor one with so many visits.
    fn plan(&mut self, alive: usize, visits: Option<usize>) {
        let (young, survivors) =
            (self.in_use.saturating_sub(self.old), alive.saturating_sub(self.old));
        let nursery = match visits {
            None => {
                self.collect_fully_at = alive + self.budget(alive);
                SMALLEST_BUDGET
            }
            // Most young objects survived, so minor collections do not pay. The next one is a full
            // one.
            Some(_) if survivors > young / 2 => usize::MAX,
            Some(visits) => SMALLEST_BUDGET.max(visits * BYTES_PER_VISIT),
        };
        (self.in_use, self.old) = (alive, alive);
        self.collect_at = alive.saturating_add(nursery).min(self.collect_fully_at).max(alive);
        if self.collect_at < self.collect_fully_at || self.is_stressed() {
            self.remembered.reserve(MOST_REMEMBERED);
        }
    }

    /// How much to allocate before the next full collection. It grows with the live heap, so that
    /// marking takes a fixed share of the time.
    fn budget(&self, alive: usize) -> usize {
        let wanted = match self.is_stressed() {
            true => alive.saturating_sub(LARGEST_STRESSED) / 64,
            // A tiny heap is marked whole in no time. Any other gets room for minor collections.
            false if alive < SMALLEST_BUDGET / 16 => SMALLEST_BUDGET,
            false => alive.max(SMALLEST_BUDGET) + SMALLEST_BUDGET,
        };
        let room =
            self.limit.map_or(usize::MAX, |limit| limit.saturating_sub(alive).max(limit / 8));
        wanted.min(room)
    }
}
