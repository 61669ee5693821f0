//! The stack of frames, which is one growing vector of values.
//!
//! Calls do not clear their registers, so a frame starts with whatever was there. That never
//! dangles: a collection marks or clears everything below the top, and clears all above it.

use super::fault::{Cause, Limit, Outcome};
use crate::bytecode::Window;
use crate::heap::{NoRoom, Tracer, Value};
use crate::vm::Vm;

/// 512 MiB: 100,000 frames of 670 registers.
const MOST_SLOTS: usize = 1 << 26;
/// How many slots `reach` is moved beyond what a call needs.
const STRIDE: usize = 512;
/// The frame from which Rust calls a function with the most arguments.
const NARROWEST: usize = 1 + Window::ARGUMENTS + u8::MAX as usize;
/// About what the native stack takes for each call that Rust makes into Lox.
const BYTES_PER_NESTING: usize = 1 << 10;

/// The registers of the frame of a native that calls a function for each item.
pub(in crate::vm) const VISITOR_FRAME: usize = 14;

pub(in crate::vm) struct Stack {
    /// The highest base that a new frame can have without a check for room.
    reach: *mut Value,
    frames_left: usize,
    /// At least `widest` of them lie above `reach`, and any beyond those are nil.
    slots: Vec<Value>,
    /// The most registers of any function.
    widest: usize,
    /// How many calls from Rust are under way.
    pub nesting: usize,
}

impl Stack {
    /// The base of the bottom frame, and its end.
    pub const IDLE_EXTENT: (usize, usize) = (Window::HEADER, Window::HEADER + 1);

    pub fn widest(&self) -> usize {
        self.widest
    }

    pub fn new() -> Stack {
        let mut slots = vec![Value::NIL; STRIDE + NARROWEST];
        // The bottom frame belongs to Rust code. Its one register holds its size.
        slots[Window::HEADER] = Value::word(1);
        let reach = slots.as_mut_ptr().wrapping_add(STRIDE);
        Stack { reach, frames_left: 0, slots, widest: NARROWEST, nesting: 0 }
    }

    #[inline]
    pub fn bottom(&mut self) -> *mut Value {
        self.slots.as_mut_ptr().wrapping_add(Window::HEADER)
    }

    /// Drops every frame. The top level and Rust's call of it do not count toward `depth`.
    #[inline]
    pub fn reset(&mut self, depth: usize) {
        (self.frames_left, self.nesting) = (depth.saturating_add(2), 0);
    }

    /// How many there are, after a reset to `depth`.
    pub fn frames(&self, depth: usize) -> usize {
        depth.saturating_add(2) - self.frames_left
    }

    #[inline(always)]
    pub fn admit(&mut self, base: *mut Value) -> Option<()> {
        if base > self.reach || self.frames_left == 0 {
            return None;
        }
        self.frames_left -= 1;
        Some(())
    }

    /// Whether so many calls could be admitted, above a visitor's frame at `base`.
    #[inline(always)]
    pub fn has_room(&self, base: *mut Value, calls: usize) -> Option<()> {
        (base.wrapping_add(VISITOR_FRAME) <= self.reach && self.frames_left >= calls).then_some(())
    }

    /// Counts a call that [`Stack::has_room`] has allowed.
    #[inline(always)]
    pub fn admit_anyway(&mut self) {
        self.frames_left -= 1;
    }

    /// A call that is done without a frame must still fail where one with a frame would.
    #[inline(always)]
    pub fn allows_call(&self) -> Option<()> {
        self.allows_calls(1)
    }

    #[inline(always)]
    pub fn allows_calls(&self, count: usize) -> Option<()> {
        (self.frames_left >= count).then_some(())
    }

    #[inline(always)]
    pub fn release(&mut self) {
        self.frames_left += 1;
    }

    #[inline]
    fn index_of(&self, slot: *mut Value) -> usize {
        (slot.addr() - self.slots.as_ptr().addr()) / size_of::<Value>()
    }

    /// Gives the bytes that the stack takes.
    pub fn trace(&mut self, tracer: &mut Tracer, base: usize, top: usize) -> usize {
        let (reach, slots) = (self.index_of(self.reach), self.slots.as_mut_ptr());
        // SAFETY: both ranges are in the vector. They are not taken through it, since that would
        // end the life of the pointers into it.
        unsafe {
            tracer.values(std::slice::from_raw_parts(slots, top));
            std::slice::from_raw_parts_mut(slots.add(top), reach + self.widest - top)
                .fill(Value::NIL);
        }
        // `reach` is lowered again, or after one deep recursion every collection would have to
        // clear all those slots.
        self.reach = slots.wrapping_add(reach.min(base + STRIDE));
        top * size_of::<Value>() + self.nesting * BYTES_PER_NESTING
    }
}

impl Vm {
    #[inline]
    pub(in crate::vm) fn base(&self) -> usize {
        self.stack.index_of(self.cpu.base)
    }

    /// The index just past the running frame.
    pub(in crate::vm) fn top(&self) -> usize {
        self.base() + self.cpu.frame_size()
    }

    /// Runs `task`, which leaves every frame that it makes, with the depth limit that much higher.
    pub(in crate::vm) fn with_spare_calls<T>(
        &mut self,
        spare: usize,
        task: impl FnOnce(&mut Vm) -> T,
    ) -> T {
        let frames_left = self.stack.frames_left;
        self.stack.frames_left = frames_left.saturating_add(spare);
        let result = task(self);
        self.stack.frames_left = frames_left;
        result
    }

    /// Makes sure that a frame can start in `window`.
    #[cold]
    pub(in crate::vm) fn make_room(&mut self, window: Window) -> Outcome<()> {
        let base = self.base() + window.start.index() + Window::HEADER;
        if self.stack.frames_left == 0 || base > MOST_SLOTS {
            let deepest = (self.stack.frames_left == 0).then_some(self.limits.depth);
            return Err(Cause::Limit(Limit::Depth(deepest)).into());
        }
        let reach = self.stack.index_of(self.stack.reach);
        let wanted = reach.max(base + STRIDE);
        self.heap.charge((wanted - reach) * size_of::<Value>())?;
        Ok(self.resize_stack(wanted, self.stack.widest)?)
    }

    /// Makes sure that every frame has room for that many registers, and for a result above them.
    pub(in crate::vm) fn allow_width(&mut self, registers: usize) -> Result<(), NoRoom> {
        self.resize_stack(
            self.stack.index_of(self.stack.reach),
            self.stack.widest.max(registers + 1),
        )
    }

    /// Makes this stack as wide as another.
    pub(super) fn match_width(&mut self, widest: usize) {
        if widest > self.stack.widest {
            self.allow_width(widest - 1).expect("the system has a megabyte to spare");
        }
    }

    fn resize_stack(&mut self, reach: usize, widest: usize) -> Result<(), NoRoom> {
        let (base, slots) = (self.base(), &mut self.stack.slots);
        let more = (reach + widest).saturating_sub(slots.len());
        slots.try_reserve(more).map_err(|_| NoRoom::System)?;
        slots.resize(slots.len() + more, Value::NIL);
        self.cpu.base = slots.as_mut_ptr().wrapping_add(base);
        self.stack.reach = slots.as_mut_ptr().wrapping_add(reach);
        self.stack.widest = widest;
        Ok(())
    }
}
