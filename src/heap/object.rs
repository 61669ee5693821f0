//! The objects of a fixed form: closures, cells, bound methods and ranges.

use std::ptr::NonNull;

use super::value::handle;
use super::{AnyOwned, Heap, NoRoom, Tracer, Value, Written};

handle!(
    /// A function with the values that it captured, which follow its head in memory.
    Closure(ClosureHead),
    as_closure
);

/// What all closures of one function have in common.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(crate) struct ClosureHead {
    /// The first instruction of a call that gives every argument.
    pub entry: NonNull<()>,
    /// What keeps the code alive.
    pub unit: AnyOwned,
    /// The function's index in its program.
    pub function: u32,
    pub captures: u16,
    /// How many arguments a call must have to start straight at `entry`.
    pub arity: u16,
}

impl ClosureHead {
    #[inline(always)]
    fn bytes(&self) -> usize {
        size_of::<ClosureHead>() + usize::from(self.captures) * size_of::<Value>()
    }
}

impl Closure {
    /// # Safety
    /// `value` is a closure.
    #[inline(always)]
    pub unsafe fn unchecked(value: Value) -> Closure {
        // SAFETY: the caller's promise.
        Closure(unsafe { value.pointer_unchecked() })
    }

    #[inline(always)]
    pub fn head(&self) -> &ClosureHead {
        self.data()
    }

    #[inline(always)]
    fn captures(self) -> *mut Value {
        self.0.as_ptr().wrapping_add(1).cast()
    }

    /// # Safety
    /// `index` is less than the number of captures.
    #[inline(always)]
    pub unsafe fn capture(self, index: usize) -> Value {
        // SAFETY: the caller's promise.
        unsafe { self.captures().add(index).read() }
    }

    /// `capture` gives each captured value, and may give the new closure itself.
    #[inline(always)]
    fn fill(self, head: ClosureHead, mut capture: impl FnMut(Closure, usize) -> Value) -> Closure {
        // SAFETY: the callers allocate room for the head and its captures.
        unsafe {
            self.0.write(head);
            for index in 0..head.captures.into() {
                self.captures().add(index).write(capture(self, index));
            }
        }
        self
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        if tracer.mark(self.0, self.head().bytes()) {
            tracer.owned(self.head().unit);
            // SAFETY: `fill` wrote that many.
            let captures =
                unsafe { std::slice::from_raw_parts(self.captures(), self.head().captures.into()) };
            tracer.values(captures);
        }
    }
}

handle!(
    /// An upvalue: the home of a variable that closures share. Unlike clox's, it is never open, and
    /// always holds the value itself.
    Cell(std::cell::Cell<Value>),
    as_cell
);

impl Cell {
    #[inline(always)]
    pub fn get(self) -> Value {
        self.data().get()
    }

    #[inline(always)]
    pub fn set(self, value: Value) -> Written {
        self.data().set(value);
        Written::new(self, value)
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        if tracer.mark(self.0, size_of::<Value>()) {
            tracer.value(self.get());
        }
    }
}

handle!(
    /// A method, of a class or built in, with its receiver.
    Bound([Value; 2]),
    as_bound
);

impl Bound {
    #[inline(always)]
    pub fn receiver(self) -> Value {
        self.data()[0]
    }

    #[inline(always)]
    pub fn method(self) -> Value {
        self.data()[1]
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        if tracer.mark(self.0, size_of::<[Value; 2]>()) {
            tracer.values(self.data());
        }
    }
}

handle!(
    /// `from`, `to` and `step`.
    Range([f64; 3]),
    as_range
);

impl Range {
    pub fn bounds(self) -> [f64; 3] {
        *self.data()
    }

    /// Multiplying, unlike adding again and again, lets no rounding error build up.
    #[inline(always)]
    pub fn item(from: f64, step: f64, index: u64) -> f64 {
        let index = index as i64 as f64;
        match from + index * step {
            item if item.is_finite() => item,
            // The distance from the start may be too large for a number when the item is not.
            _ => (from / 2.0 + index * (step / 2.0)) * 2.0,
        }
    }

    /// How many items come before `to`. Nothing, if that is no range.
    pub fn count([from, to, step]: [f64; 3]) -> Option<u64> {
        /// An endless range stops here, after some months.
        const MOST: u64 = 1 << 51;
        let [low, high] = [from, to].map(|bound| bound as i32);
        if step == 1.0 && [from, to] == [low, high].map(f64::from) {
            return Some((i64::from(high) - i64::from(low)).max(0) as u64);
        }
        if !from.is_finite() || to.is_nan() || !step.is_finite() || step == 0.0 {
            return None;
        }
        let is_inside = |index| Range::item(from, step, index) * step.signum() < to * step.signum();
        let estimate = (((to - from) / step).ceil() as u64).min(MOST);
        if !is_inside(estimate) && (estimate == 0 || is_inside(estimate - 1)) {
            return Some(estimate);
        }
        // The division has overflowed, or rounded another way than the items do.
        let (mut low, mut high) = (0, MOST);
        while low < high {
            let middle = low.midpoint(high);
            if is_inside(middle) { low = middle + 1 } else { high = middle }
        }
        Some(low)
    }

    /// Whether a loop over it would come to `number`.
    pub fn contains(self, number: f64) -> bool {
        let bounds @ [from, _, step] = self.bounds();
        let before =
            Range::count([from, number, step]).filter(|&at| Some(at) < Range::count(bounds));
        before.is_some_and(|at| Range::item(from, step, at) == number)
    }

    pub(super) fn trace(self, tracer: &mut Tracer) {
        tracer.mark(self.0, size_of::<[f64; 3]>());
    }
}

impl Heap {
    pub fn closure(
        &mut self,
        head: ClosureHead,
        capture: impl FnMut(Closure, usize) -> Value,
    ) -> Result<Closure, NoRoom> {
        Ok(Closure(self.allocate(head.bytes())?).fill(head, capture))
    }

    #[inline(always)]
    pub fn quick_closure(
        &mut self,
        head: ClosureHead,
        capture: impl FnMut(Closure, usize) -> Value,
    ) -> Option<Closure> {
        Some(Closure(self.bump(head.bytes())?).fill(head, capture))
    }

    pub fn cell(&mut self, value: Value) -> Result<Cell, NoRoom> {
        self.place(value.into()).map(Cell)
    }

    #[inline(always)]
    pub fn quick_cell(&mut self, value: Value) -> Option<Cell> {
        self.quick_place(value.into()).map(Cell)
    }

    pub fn bound(&mut self, receiver: Value, method: Value) -> Result<Bound, NoRoom> {
        self.place([receiver, method]).map(Bound)
    }

    #[inline(always)]
    pub fn quick_bound(&mut self, receiver: Value, method: Value) -> Option<Bound> {
        self.quick_place([receiver, method]).map(Bound)
    }

    pub fn range(&mut self, bounds: [f64; 3]) -> Result<Range, NoRoom> {
        self.place(bounds).map(Range)
    }

    /// Moves `data`, which has no destructor, into the heap.
    #[inline(always)]
    pub(super) fn place<T>(&mut self, data: T) -> Result<NonNull<T>, NoRoom> {
        let memory = self.allocate::<T>(size_of::<T>())?;
        // SAFETY: it is fresh, and of that size.
        unsafe { memory.write(data) };
        Ok(memory)
    }

    #[inline(always)]
    pub(super) fn quick_place<T>(&mut self, data: T) -> Option<NonNull<T>> {
        let memory = self.bump::<T>(size_of::<T>())?;
        // SAFETY: it is fresh, and of that size.
        unsafe { memory.write(data) };
        Some(memory)
    }
}
