//! The state that lives in machine registers, and the one place where it is used unchecked.
//!
//! Two invariants make that sound. Every `Reg`, capture index and window that reaches this file
//! comes from verified bytecode of the running function. And [`Stack`] has room above `base` for
//! the widest function that has been linked.

use super::code::{Flow, Ip};
use super::stack::Stack;
use crate::bytecode::{Reg, Window};
use crate::heap::{Closure, Instance, Value};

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
#[repr(C)]
pub(in crate::vm) struct Header {
    /// The result takes its place.
    pub return_to: Ip,
    /// How far below the caller's base is. A distance stays true when the stack moves.
    pub caller: usize,
    /// Nil in the frame from which Rust calls a function.
    pub closure: Value,
}

const _: () = assert!(size_of::<Header>() == Window::HEADER * size_of::<Value>());

impl Cpu {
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
        // SAFETY: the verifier has the whole group inside the frame.
        unsafe { self.base.add(first.index()).add(offset).read() }
    }

    #[inline(always)]
    pub fn set_above(&self, first: Reg, offset: usize, value: Value) {
        // SAFETY: the verifier has the whole group inside the frame.
        unsafe { self.base.add(first.index()).add(offset).write(value) };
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
        debug_assert!(index < window.arguments.into());
        self.above(window.start, Window::ARGUMENTS + index)
    }

    #[inline(always)]
    pub fn set_receiver(&self, window: Window, receiver: impl Into<Value>) {
        self.set_above(window.start, Window::HEADER, receiver.into());
    }

    /// Only for code that was linked as a method's.
    #[inline(always)]
    pub fn this(&self) -> Instance {
        // SAFETY: a method is only ever entered with an instance, and never writes register 0.
        unsafe { Instance::unchecked(self.get(Reg::THIS)) }
    }

    #[inline(always)]
    pub fn header(&self) -> Header {
        // SAFETY: every frame has one, the bottom one too.
        unsafe { self.base.cast::<Header>().sub(1).read() }
    }

    #[inline(always)]
    pub fn capture(&self, index: u16) -> Value {
        // SAFETY: Lox code runs under its own closure, and the verifier bounds the index.
        unsafe { Closure::unchecked(self.header().closure).capture(index.into()) }
    }

    /// Pushes the frame that starts in `window`, unless the stack must grow or is too deep.
    #[inline(always)]
    pub fn push_frame(&mut self, stack: &mut Stack, window: Window, closure: Value) -> Option<()> {
        let caller = window.start.index() + Window::HEADER;
        let base = self.base.wrapping_add(caller);
        stack.admit(base)?;
        // SAFETY: the header is the start of the window.
        unsafe {
            base.cast::<Header>().sub(1).write(Header { return_to: self.ip, caller, closure })
        };
        self.base = base;
        Some(())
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
