//! Calls from Rust into Lox. Rust gets a frame of its own above the running one, with the call's
//! window in it, and the callee returns to an instruction that leaves the loop.

use crate::bytecode::{Reg, Window};
use crate::heap::{Closure, Generator, Value};
use crate::vm::Vm;
use crate::vm::state::code::Ip;
use crate::vm::state::fault::Outcome;

/// The native stack that a native or a host function can count on, and how much is added at once.
const STACK_RED_ZONE: usize = 256 << 10;
const STACK_SEGMENT: usize = 8 << 20;

/// Rust's frame. Dropping it pops it, and any frames that a panic has left above it.
pub(crate) struct Caller<'a> {
    pub vm: &'a mut Vm,
    window: Window,
    base: usize,
    /// The last-result register, which is saved because the instruction after the caller may still
    /// read it.
    last: f64,
}

impl Vm {
    /// Calls anything, and runs it to its end. It may collect. There are at most 255 arguments.
    pub fn call(&mut self, callee: Value, arguments: &[Value]) -> Outcome<Value> {
        let count = u8::try_from(arguments.len()).expect("callers bound their arguments");
        self.calling(count, |caller| caller.call(callee, arguments))
    }

    /// [`Vm::call`], of the root at `from` with those after it. They are all taken off.
    #[inline]
    pub fn call_roots(&mut self, from: usize) -> Outcome<Value> {
        let count =
            u8::try_from(self.roots.len() - from - 1).expect("callers bound their arguments");
        let result = self.calling(count, |caller| {
            let (cpu, window) = (caller.vm.cpu, caller.window);
            cpu.set_arguments(window, &caller.vm.roots[from + 1..]);
            caller.call_filled(caller.vm.roots[from])
        });
        self.roots.truncate(from);
        result
    }

    /// [`Vm::call`], for a method of `this`.
    pub(in crate::vm) fn call_on(
        &mut self,
        this: Value,
        method: Closure,
        arguments: &[Value],
    ) -> Outcome<Value> {
        self.calling(arguments.len() as u8, |caller| {
            caller.vm.cpu.set_receiver(caller.window, this);
            caller.call(method.into(), arguments)
        })
    }

    /// The next item, unless the generator ends instead. It may collect, so that must be rooted.
    pub fn resume(&mut self, generator: Generator, sent: Value) -> Outcome<Option<Value>> {
        let item = self.calling(0, |caller| {
            caller.vm.cpu.ip = Ip::halt();
            caller.vm.enter_generator((caller.window, Ip::halt()), generator, sent)?;
            caller.finish()
        })?;
        Ok(Some(item).filter(|_| !generator.is_done()))
    }

    /// Ends a generator, and runs its `finally` blocks. It may collect.
    pub fn close(&mut self, generator: Generator) -> Outcome<()> {
        self.calling(0, |caller| {
            caller.vm.cpu.ip = Ip::halt();
            let begun = caller.vm.begin_closing(caller.window, generator);
            begun.or_else(|fault| caller.vm.unwind(fault))?;
            caller.finish().map(drop)
        })
    }

    /// Lets `task` make any number of calls with that many arguments, all from one frame.
    #[inline]
    pub fn calling<T>(
        &mut self,
        arguments: u8,
        task: impl FnOnce(&mut Caller) -> Outcome<T>,
    ) -> Outcome<T> {
        self.push_frame(
            Window { start: Reg(self.cpu.frame_size() as u16), arguments: 0 },
            Value::NIL,
        )?;
        self.cpu.own_size().set(Value::word(1 + Window::ARGUMENTS + usize::from(arguments)));
        self.stack.nesting += 1;
        let window = Window { start: Reg(1), arguments: arguments.into() };
        let mut caller = Caller { window, base: self.base(), last: self.cpu.last, vm: self };
        crate::native_stack::with_room(STACK_RED_ZONE, STACK_SEGMENT, || task(&mut caller))
    }
}

impl Caller<'_> {
    /// It may collect.
    #[inline(always)]
    pub fn call(&mut self, callee: Value, arguments: &[Value]) -> Outcome<Value> {
        self.vm.cpu.set_arguments(self.window, arguments);
        self.call_filled(callee)
    }

    #[inline(always)]
    fn call_filled(&mut self, callee: Value) -> Outcome<Value> {
        let (vm, window) = (&mut *self.vm, self.window);
        vm.cpu.ip = Ip::halt();
        vm.cpu.fuel -= 1;
        match vm.cpu.enter(&mut vm.stack, window, callee) {
            Some(flow) => vm.follow(flow),
            None => vm.call_value(window, callee)?,
        }
        self.finish()
    }

    #[inline(always)]
    fn finish(&mut self) -> Outcome<Value> {
        let (vm, window) = (&mut *self.vm, self.window);
        vm.run()?;
        if vm.needs_safepoint() {
            vm.safepoint()?;
        }
        Ok(vm.cpu.get(window.start))
    }
}

impl Drop for Caller<'_> {
    #[inline]
    fn drop(&mut self) {
        self.vm.stack.nesting -= 1;
        while self.vm.base() >= self.base {
            self.vm.cpu.abandon_frame(&mut self.vm.stack);
        }
        self.vm.cpu.last = self.last;
    }
}
