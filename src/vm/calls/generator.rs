//! Resuming and closing generators.
//!
//! A generator runs in an ordinary frame, into which its registers are copied. Of a chain of
//! `yield*` only the innermost, the *leaf*, has a frame. The outermost, the *root*, remembers it,
//! so an item takes constant time. What it remembers is good while the leaf names it as its root:
//! resuming the chain through any other generator changes that, and then the chain is walked anew.

use crate::bytecode::Window;
use crate::heap::{Generator, Heap, Progress, Value};
use crate::vm::Vm;
use crate::vm::state::code::{Flow, Ip};
use crate::vm::state::cpu::Cpu;
use crate::vm::state::fault::{Cause, Fault, Limit, Outcome};
use crate::vm::state::stack::Stack;
use crate::vm::state::unit::Code;

impl Generator {
    /// The generator that it is waiting for.
    fn delegate(self) -> Option<Generator> {
        self.outcome.get().as_generator().filter(|_| self.progress.get() == Progress::Delegating)
    }

    /// The innermost generator of this `yield*` chain, if the cached one is still right and can be
    /// resumed.
    #[inline(always)]
    fn known_leaf(self) -> Option<Generator> {
        Some(self.leaf.get())
            .filter(|it| it.root.get() == self && it.progress.get() == Progress::Paused)
    }

    /// Puts it after `waiter` in a `yield*` chain, or with no `waiter`, at the start of one.
    #[inline(always)]
    pub(in crate::vm) fn follow(self, heap: &mut Heap, waiter: Option<Generator>) {
        self.touch(heap);
        self.root.set(waiter.map_or(self, |waiter| waiter.root.get()));
        self.depth.set(waiter.map_or(0, |waiter| waiter.depth.get() + 1));
        self.waiter.set(waiter);
    }
}

impl Cpu {
    /// Goes into the generator, unless its chain must be walked or there is no room. An item
    /// arrives at the start of the window and `on_yield` runs. At the end, the next instruction does.
    #[inline(always)]
    pub fn resume(
        &mut self,
        stack: &mut Stack,
        (window, on_yield): (Window, Ip),
        root: Generator,
        sent: Value,
    ) -> Option<Flow> {
        let leaf = root.known_leaf()?;
        self.push_frame(stack, window, leaf.closure.into())?;
        root.on_yield.set(on_yield.0.cast());
        Some(Flow::Jump(self.wake(leaf, sent)))
    }

    /// Hands the running frame to another link of the same chain.
    #[inline(always)]
    pub fn switch_to(&mut self, heap: &mut Heap, leaf: Generator, sent: Value) -> Ip {
        leaf.root.get().touch(heap);
        leaf.root.get().leaf.set(leaf);
        self.wake(leaf, sent)
    }
}

impl Vm {
    /// [`Cpu::resume`], for any generator. One that is done gives nil.
    pub(in crate::vm) fn enter_generator(
        &mut self,
        (window, on_yield): (Window, Ip),
        root: Generator,
        sent: Value,
    ) -> Outcome<()> {
        if root.is_done() {
            self.cpu.put(window.start, Value::NIL);
            return Ok(());
        }
        let leaf = root.known_leaf().map_or_else(|| self.link_chain(root, None), Ok)?;
        self.push_frame(window, leaf.closure.into())?;
        root.on_yield.set(on_yield.0.cast());
        self.run_leaf(leaf, sent);
        Ok(())
    }

    /// Resumes the innermost generator. If other code has run its delegate to the end, it gets that
    /// delegate's result.
    pub(in crate::vm) fn run_leaf(&mut self, leaf: Generator, sent: Value) {
        let sent = leaf.delegate().map_or(sent, |done| done.outcome.get());
        let ip = self.cpu.switch_to(&mut self.heap, leaf, sent);
        self.follow(Flow::Jump(ip));
    }

    /// Walks the chain from `first`, links it up after `waiter`, and gives its leaf.
    pub(in crate::vm) fn link_chain(
        &mut self,
        first: Generator,
        mut waiter: Option<Generator>,
    ) -> Outcome<Generator> {
        let chain =
            || std::iter::successors(Some(first), |it| it.delegate().filter(|it| !it.is_done()));
        let (length, leaf) = chain().enumerate().last().unwrap_or((0, first));
        self.spend(length)?;
        if leaf.progress.get() == Progress::Running {
            return Err(self.already_running());
        }
        // Each generator in the chain counts as a call toward the depth limit.
        let depth = length + waiter.map_or(0, |waiter| waiter.depth.get() as usize + 1);
        self.stack
            .allows_calls(depth)
            .ok_or(Cause::Limit(Limit::Depth(Some(self.limits.depth))))?;
        for link in chain() {
            link.follow(&mut self.heap, waiter.replace(link));
        }
        Ok(leaf)
    }

    /// Ends a generator. If it has a `finally` block to run, this goes into it in `window`, and
    /// fails with the fault that unwinding stops at the root. Either way the result is nil.
    pub(in crate::vm) fn begin_closing(&mut self, window: Window, root: Generator) -> Outcome<()> {
        let mut next = (!root.is_done()).then(|| self.link_chain(root, None)).transpose()?;
        while let Some(leaf) = next {
            if has_handler(leaf) {
                self.push_frame(window, leaf.closure.into())?;
                std::iter::successors(next, |it| it.waiter.get())
                    .for_each(|it| it.is_closing.set(true));
                self.cpu.ip = self.cpu.switch_to(&mut self.heap, leaf, Value::NIL);
                return Err(Fault::closing());
            }
            next = leaf.finish(&mut self.heap, Value::NIL);
        }
        self.cpu.put(window.start, Value::NIL);
        Ok(())
    }
}

fn has_handler(paused: Generator) -> bool {
    let code = Code::of(paused.closure);
    let at = code.label_before(Ip(paused.resume_at.get().cast()));
    code.function().handlers.iter().any(|handler| (handler.start..handler.end).contains(&at))
}

impl Fault {
    /// It unwinds a generator that is being closed. No `catch` sees it, as no program can throw it.
    pub(in crate::vm) fn closing() -> Fault {
        Cause::Thrown(Value::ABSENT).into()
    }

    pub(in crate::vm) fn is_closing(&self) -> bool {
        matches!(self.cause(), Cause::Thrown(Value::ABSENT))
    }
}
