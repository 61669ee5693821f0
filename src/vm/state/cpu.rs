//! The state that lives in machine registers, and the one place where it is used unchecked.
//!
//! Two invariants make that sound. Every `Reg`, capture index and window that reaches this file
//! comes from verified bytecode of the running function. And [`Stack`] has room above `base` for
//! the widest function that has been linked. The checked build asserts what rests on them.

use super::code::{CHECKED, Flow, Ip};
use super::stack::Stack;
use crate::bytecode::{Reg, Window};
use crate::heap::{Closure, Generator, Heap, Instance, Kind, List, Progress, Value, copy_few};

#[derive(Clone, Copy)]
pub(in crate::vm) struct Cpu {
    /// The instruction after the one that is running.
    pub ip: Ip,
    /// Register 0 of the running function. Its [`Header`] is just below.
    pub base: *mut Value,
    /// Jumps and calls left until the limits are next looked at.
    pub fuel: isize,
    /// A copy of the register that was written last. An instruction that reads it from here is
    /// spared the wait for a store to reach a load, which is longer than most arithmetic.
    pub last: f64,
}

/// What a frame keeps below its registers.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Header {
    /// The return address. When the call returns, its result is written over this slot.
    pub return_to: Ip,
    /// How far below the caller's base is. A distance stays true when the stack moves.
    pub caller: usize,
    /// Nil in the frame from which Rust calls a function, a native in a visitor's frame, and a
    /// number in an [`Adapter`].
    pub closure: Value,
}

impl Header {
    /// As it lies on the stack, where the collector must find whole values.
    #[inline(always)]
    fn slots(self) -> [Value; Window::HEADER] {
        [Value::word(self.return_to.address()), Value::word(self.caller), self.closure]
    }
}

/// A small frame between an instruction and the operator method or accessor that it calls. The
/// method returns to an op that pops this frame and finishes the instruction's work.
pub(in crate::vm) struct Adapter {
    /// Where its header starts: just above the running frame.
    pub at: Reg,
    pub finisher: Ip,
    /// What that op needs to know. It fits a [`Value::word`].
    pub note: usize,
}

impl Adapter {
    /// The two registers below this keep [`Cpu::last`], in halves that look like no object.
    pub const RESULT: Reg = Reg(2);
}

impl Cpu {
    #[inline]
    pub fn idle(base: *mut Value) -> Cpu {
        Cpu { ip: Ip::halt(), base, fuel: 0, last: 0.0 }
    }

    #[inline(always)]
    pub fn get(&self, register: Reg) -> Value {
        self.above(register, 0)
    }

    /// A register of a run, a window or a loop that starts at `first`.
    #[inline(always)]
    pub fn above(&self, first: Reg, offset: usize) -> Value {
        self.values(first, offset, 1)[0]
    }

    #[inline(always)]
    pub fn set_above(&self, first: Reg, offset: usize, value: Value) {
        self.check_bounds(first, offset, 1);
        // SAFETY: the verifier has the whole group inside the frame.
        unsafe { self.base.add(first.index()).add(offset).write(value) };
    }

    /// Writes the first items, to a group of `count` registers.
    #[inline(always)]
    pub fn spread(&self, first: Reg, items: List, count: usize) {
        self.check_bounds(first, 0, count);
        assert!(!CHECKED || count <= items.len());
        // SAFETY: the verifier has the group inside the frame, and the callers count the items.
        unsafe { items.copy_to(self.base.add(first.index()), count) };
    }

    /// Writes an instruction's result.
    #[inline(always)]
    pub fn put(&mut self, dst: Reg, value: impl Into<Value>) -> Flow {
        let value = value.into();
        self.set_above(dst, 0, value);
        self.last = value.as_float();
        Flow::Next
    }

    #[inline(always)]
    pub fn argument(&self, window: Window, index: usize) -> Value {
        assert!(!CHECKED || index < window.arguments.into());
        self.above(window.start, Window::ARGUMENTS + index)
    }

    /// A group of registers, which must not be written, nor the stack moved, while this is in use.
    #[inline(always)]
    pub fn values<'a>(&self, first: Reg, offset: usize, count: u16) -> &'a [Value] {
        let values = self.values_dead_or_alive(first, offset, count);
        Cpu::check_alive(values);
        values
    }

    /// [`Cpu::values`], without the check that no collection has cleared them.
    #[inline(always)]
    pub fn values_dead_or_alive<'a>(&self, first: Reg, offset: usize, count: u16) -> &'a [Value] {
        self.check_bounds(first, offset, count.into());
        // SAFETY: the verifier has the whole group inside the frame.
        unsafe {
            std::slice::from_raw_parts(self.base.add(first.index()).add(offset), count.into())
        }
    }

    /// [`Cpu::values`], for a call's arguments.
    #[inline(always)]
    pub fn arguments<'a>(&self, window: Window) -> &'a [Value] {
        self.values(window.start, Window::ARGUMENTS, window.arguments)
    }

    #[inline(always)]
    pub fn set_arguments(&self, window: Window, arguments: &[Value]) {
        assert_eq!(arguments.len(), usize::from(window.arguments));
        self.check_bounds(window.start, Window::ARGUMENTS, arguments.len());
        // SAFETY: the window is inside the frame, and has room for just so many.
        unsafe {
            copy_few(arguments.as_ptr(), self.base.add(window.argument(0).index()), arguments.len())
        };
    }

    #[inline(always)]
    pub fn set_receiver(&self, window: Window, receiver: impl Into<Value>) {
        self.set_above(window.start, Window::HEADER, receiver.into());
    }

    /// The receiver in register 0, unchecked. Only code that was linked as a method may ask.
    #[inline(always)]
    pub fn this(&self) -> Instance {
        assert!(!CHECKED || self.get(Reg::THIS).as_instance().is_some());
        // SAFETY: a method is only ever entered with an instance, and never writes register 0.
        unsafe { Instance::unchecked(self.get(Reg::THIS)) }
    }

    #[inline(always)]
    pub fn header(&self) -> Header {
        // SAFETY: every frame has one, the bottom one too, and its address is never 0.
        unsafe {
            let [return_to, caller, closure] = self.header_slots().read();
            let return_to = Ip::at(return_to.as_word()).unwrap_unchecked();
            Header { return_to, caller: caller.as_word(), closure }
        }
    }

    #[inline(always)]
    fn header_slots(&self) -> *mut [Value; Window::HEADER] {
        self.base.wrapping_sub(Window::HEADER).cast()
    }

    #[inline(always)]
    pub fn capture(&self, index: u16) -> Value {
        assert!(!CHECKED || index < self.closure().head().captures);
        // SAFETY: the verifier bounds the index.
        unsafe { self.closure().capture(index.into()) }
    }

    /// The running closure. Only an instruction may ask, since other kinds of frame have none.
    #[inline(always)]
    pub fn closure(&self) -> Closure {
        assert!(!CHECKED || self.header().closure.as_closure().is_some());
        // SAFETY: instructions run in the frames of closures.
        unsafe { Closure::unchecked(self.header().closure) }
    }

    /// Only for a frame of Rust's, which keeps its size in register 0.
    #[inline(always)]
    pub(in crate::vm) fn own_size(&self) -> &std::cell::Cell<Value> {
        // SAFETY: every frame has room for that register.
        unsafe { &*self.base.cast() }
    }

    /// Pushes the frame that starts in `window`, unless the stack must grow or is too deep.
    #[inline(always)]
    pub fn push_frame(&mut self, stack: &mut Stack, window: Window, closure: Value) -> Option<()> {
        stack.admit(self.base.wrapping_add(window.start.index() + Window::HEADER))?;
        self.push_admitted_frame(window, closure);
        Some(())
    }

    /// Pushes a frame that the stack has already found room for and counted.
    #[inline(always)]
    pub fn push_admitted_frame(&mut self, window: Window, closure: Value) {
        let caller = window.start.index() + Window::HEADER;
        self.base = self.base.wrapping_add(caller);
        let header = Header { return_to: self.ip, caller, closure };
        // SAFETY: the header is the start of the window.
        unsafe { self.header_slots().write(header.slots()) };
    }

    /// Goes back to the caller's frame, and gives where it goes on.
    #[inline(always)]
    pub fn pop_frame(&mut self, stack: &mut Stack, result: Value) -> Ip {
        let Header { return_to, caller, .. } = self.header();
        stack.release();
        // SAFETY: the header's first slot is the start of the caller's window.
        unsafe { self.base.sub(Window::HEADER).write(result) };
        self.base = self.base.wrapping_sub(caller);
        self.last = result.as_float();
        return_to
    }

    /// Pushes an adapter, and above it a frame for `method` with `this` and the arguments.
    #[inline(always)]
    pub fn push_adapted<const N: usize>(
        &mut self,
        stack: &mut Stack,
        adapter: Adapter,
        method: Closure,
        registers: [Value; N],
    ) -> Option<Flow> {
        let (caller, last) = (adapter.at.index() + Window::HEADER, self.last.to_bits());
        let header = Header { return_to: self.ip, caller, closure: Value::word(adapter.note) };
        let middle = self.base.wrapping_add(caller);
        let mut inner = Cpu { ip: adapter.finisher, base: middle, ..*self };
        inner.push_frame(stack, Window { start: Adapter::RESULT, arguments: 0 }, method.into())?;
        // SAFETY: all this lies between the running frame and the end of the admitted one.
        unsafe {
            Cpu { base: middle, ..*self }.header_slots().write(header.slots());
            middle.write(Value::wide_word(last >> 32));
            middle.add(1).write(Value::wide_word(last & u64::from(u32::MAX)));
            inner.base.cast::<[Value; N]>().write(registers);
        }
        self.base = inner.base;
        Some(Flow::Jump(Ip::entry_of(method.head())))
    }

    #[inline(always)]
    pub fn is_in_adapter(&self) -> bool {
        self.header().closure.as_number().is_some()
    }

    #[inline(always)]
    pub fn is_in_visitor(&self) -> bool {
        self.header().closure.is(Kind::Native)
    }

    /// Pops the adapter frame, restores the state that the instruction had, and returns the
    /// adapter's note.
    #[inline(always)]
    pub fn pop_adapter(&mut self) -> usize {
        let Header { return_to, caller, closure: note } = self.header();
        self.last = f64::from_bits(self.get(Reg(0)).bits() << 32 | self.get(Reg(1)).bits());
        (self.ip, self.base) = (return_to, self.base.wrapping_sub(caller));
        note.as_word()
    }

    /// Leaves a frame of any sort, with no result.
    #[inline]
    pub fn abandon_frame(&mut self, stack: &mut Stack) {
        match self.is_in_adapter() {
            true => _ = self.pop_adapter(),
            false => self.ip = self.pop_frame(stack, Value::NIL),
        }
    }

    /// Saves the registers below `receiver` in the running function's own generator.
    #[inline(always)]
    pub fn pause(&self, heap: &mut Heap, generator: Generator, receiver: Reg, progress: Progress) {
        // SAFETY: a generator has room for as much as any of its function's instructions saves.
        unsafe { generator.save(heap, self.base, receiver.0) };
        generator.resume_at.set(self.ip.0.cast());
        generator.progress.set(progress);
    }

    /// Makes the running frame `generator`'s, and gives where that goes on.
    #[inline(always)]
    pub fn wake(&mut self, generator: Generator, sent: Value) -> Ip {
        generator.progress.set(Progress::Running);
        // SAFETY: any frame has room for any function's registers, and it paused in its own.
        unsafe {
            let [.., closure] = &mut *self.header_slots();
            *closure = generator.closure.into();
            self.base.add(generator.restore(self.base)).write(sent);
        }
        self.last = sent.as_float();
        Ip(generator.resume_at.get().cast())
    }

    /// Calls `callee`, if it is a closure that takes the window's arguments and there is room.
    #[inline(always)]
    pub fn enter(&mut self, stack: &mut Stack, window: Window, callee: Value) -> Option<Flow> {
        let head = *callee.as_closure()?.head();
        if head.arity != window.arguments {
            return None;
        }
        self.push_frame(stack, window, callee)?;
        Some(Flow::Jump(Ip::entry_of(&head)))
    }
}
