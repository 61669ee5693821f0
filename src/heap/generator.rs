//! Generators: the registers of a paused call, and its place in a chain of `yield*`.

use std::cell::Cell;
use std::ops::Deref;
use std::ptr::NonNull;

use super::value::handle;
use super::{Closure, Heap, NoRoom, Tracer, Value, copy_few};

handle!(Generator(GeneratorData), as_generator);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Paused,
    /// At a `yield*` of another generator.
    Delegating,
    Running,
    Done,
}

/// Room for `capacity` registers follows it, of which `saved` are in use.
pub(crate) struct GeneratorData {
    pub progress: Cell<Progress>,
    pub is_closing: Cell<bool>,
    /// Whether it is old, and not in the remembered set.
    is_settled: Cell<bool>,
    saved: Cell<u16>,
    capacity: u16,
    pub closure: Closure,
    /// The instruction at which it goes on.
    pub resume_at: Cell<NonNull<()>>,
    /// Where the code that resumed it goes on when there is an item.
    pub on_yield: Cell<NonNull<()>>,
    /// The generator that it delegates to, or once it is done, what it returned.
    pub outcome: Cell<Value>,
    /// The innermost of its delegates when it was last resumed, or itself.
    pub leaf: Cell<Generator>,
    /// The outermost generator through which it was last resumed, or itself.
    pub root: Cell<Generator>,
    /// The one before it on the way from `root`, and how long that way is.
    pub waiter: Cell<Option<Generator>>,
    pub depth: Cell<u32>,
}

fn bytes(capacity: u16) -> usize {
    size_of::<GeneratorData>() + usize::from(capacity) * size_of::<Value>()
}

impl Deref for Generator {
    type Target = GeneratorData;

    #[inline(always)]
    fn deref(&self) -> &GeneratorData {
        self.data()
    }
}

impl Generator {
    #[inline(always)]
    fn registers(self) -> *mut Value {
        self.0.as_ptr().wrapping_add(1).cast()
    }

    /// The write barrier, for any change to what it holds.
    #[inline(always)]
    pub fn touch(self, heap: &mut Heap) {
        if self.is_settled.get() {
            std::hint::cold_path();
            self.is_settled.set(false);
            heap.remember(self.into());
        }
    }

    pub(super) fn unmark(self, tracer: &Tracer) {
        tracer.flags(self.0, bytes(self.capacity)).clear();
    }

    /// # Safety
    /// `frame` has `count` registers, and the generator was made with room for that many.
    #[inline(always)]
    pub unsafe fn save(self, heap: &mut Heap, frame: *const Value, count: u16) {
        self.touch(heap);
        debug_assert!(count <= self.capacity);
        self.saved.set(count);
        // SAFETY: the caller's promise.
        unsafe { copy_few(frame, self.registers(), count.into()) };
    }

    /// Moves the saved registers back, and gives their number.
    ///
    /// # Safety
    /// `frame` has room for them.
    #[inline(always)]
    pub unsafe fn restore(self, frame: *mut Value) -> usize {
        let count = self.saved.replace(0).into();
        // SAFETY: the caller's promise.
        unsafe { copy_few(self.registers(), frame, count) };
        count
    }

    /// Lets go of all that it holds, and gives the generator that was waiting for it.
    #[inline(always)]
    pub fn finish(self, heap: &mut Heap, result: Value) -> Option<Generator> {
        self.touch(heap);
        self.progress.set(Progress::Done);
        self.outcome.set(result);
        self.saved.set(0);
        self.leaf.set(self);
        self.root.set(self);
        self.waiter.take()
    }

    /// A register of a generator that is not running.
    pub fn saved_register(self, index: usize) -> Option<Value> {
        // SAFETY: `save` wrote that many.
        (index < self.saved.get().into()).then(|| unsafe { self.registers().add(index).read() })
    }

    /// Puts `blank`, which is no object, in the saved registers that are not needed.
    pub fn clear_registers(self, blank: Value, is_needed: impl Fn(usize) -> bool) {
        for index in (0..self.saved.get().into()).filter(|&index| !is_needed(index)) {
            // SAFETY: `save` wrote that many.
            unsafe { self.registers().add(index).write(blank) };
        }
    }

    pub fn is_done(self) -> bool {
        self.progress.get() == Progress::Done
    }

    #[inline(always)]
    fn fill(self, closure: Closure, capacity: u16) -> Generator {
        let data = GeneratorData {
            progress: Progress::Paused.into(),
            is_closing: false.into(),
            is_settled: false.into(),
            saved: 0.into(),
            capacity,
            closure,
            resume_at: NonNull::dangling().into(),
            on_yield: NonNull::dangling().into(),
            outcome: Value::NIL.into(),
            leaf: self.into(),
            root: self.into(),
            waiter: None.into(),
            depth: 0.into(),
        };
        // SAFETY: the callers allocate room for it.
        unsafe { self.0.write(data) };
        self
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        if tracer.mark(self.0, bytes(self.capacity)) {
            self.is_settled.set(true);
            tracer.values(&[self.closure.into(), self.outcome.get()]);
            let chain = [self.leaf.get(), self.root.get()].into_iter().chain(self.waiter.get());
            chain.filter(|&other| other != self).for_each(|other| tracer.value(other.into()));
            if self.saved.get() > 0 {
                (tracer.tidy)(self.into());
            }
            // SAFETY: `save` wrote that many.
            let saved =
                unsafe { std::slice::from_raw_parts(self.registers(), self.saved.get().into()) };
            tracer.values(saved);
        }
    }
}

impl Heap {
    /// Makes a generator, which cannot be resumed until its `resume_at` has been set.
    pub fn generator(&mut self, closure: Closure, capacity: u16) -> Result<Generator, NoRoom> {
        Ok(Generator(self.allocate(bytes(capacity))?).fill(closure, capacity))
    }

    #[inline(always)]
    pub fn quick_generator(&mut self, closure: Closure, capacity: u16) -> Option<Generator> {
        Some(Generator(self.bump(bytes(capacity))?).fill(closure, capacity))
    }
}
