//! The garbage collector's roots: the stack, the globals, and whatever natives and the host hold.

use std::sync::Arc;

use super::code::Ip;
use super::cpu::Cpu;
use super::fault::{Cause, Outcome};
use super::unit::Code;
use crate::bytecode::{Field, Reg, Window};
use crate::heap::Value;
use crate::vm::Vm;

impl Vm {
    /// Keeps `value` alive for as long as the result or a clone of it exists.
    pub fn pin(&mut self, value: Value) -> Arc<Value> {
        // Only a collection frees unused pins, so each pin counts as allocation.
        self.heap.count(4 * size_of::<Value>());
        self.pins.push_mut(Arc::new(value)).clone()
    }

    /// Runs `task`, and then takes off any roots that it has left.
    #[inline(always)]
    pub(in crate::vm) fn releasing_roots<T>(&mut self, task: impl FnOnce(&mut Vm) -> T) -> T {
        let rooted = self.roots.len();
        let result = task(self);
        self.roots.truncate(rooted);
        result
    }

    /// Frees all garbage, from inside an instruction or from Rust.
    pub fn collect(&mut self) -> Outcome<()> {
        self.clear_dead_registers(true);
        self.collect_from_roots(true)
    }

    /// Runs a minor or a full collection, whichever is due.
    pub(in crate::vm) fn collect_at(&mut self, has_begun: bool) -> Outcome<()> {
        self.as_collector(has_begun, |vm| {
            vm.clear_dead_registers(has_begun);
            vm.collect_from_roots(vm.heap.may_be_over_limit())
        })
    }

    fn collect_from_roots(&mut self, is_thorough: bool) -> Outcome<()> {
        let (base, top) = (self.base(), self.top());
        self.pins.retain(|pin| Arc::strong_count(pin) > 1);
        let collected = self.heap.collect(is_thorough, |tracer| {
            if self.debugging.is_none() {
                tracer.tidy = clear_dead_saved_registers;
            }
            tracer.values(&self.roots);
            self.pins.iter().for_each(|pin| tracer.value(**pin));
            self.error_class.into_iter().for_each(|class| tracer.value(class.into()));
            self.host_classes.iter().for_each(|&(_, class)| tracer.value(class.into()));
            self.globals.trace(tracer, self.may_import)
                + self.stack.trace(tracer, base, top)
                + self.fibers.trace(tracer)
        });
        self.drop_panic.take().map_or(Ok(collected?), |message| Err(Cause::Panic(message).into()))
    }

    /// Clears the dead registers, so that the collector does not keep their values alive.
    fn clear_dead_registers(&mut self, mut has_begun: bool) {
        // A debugger shows a variable to the end of its scope.
        if self.debugging.is_some() {
            return;
        }
        let (mut frame, mut end) = (self.cpu, usize::MAX);
        // Deep recursion has the same instruction in frame after frame.
        let (mut dead, mut known_for) = (Vec::new(), None);
        while frame.base != self.stack.bottom() {
            let header = frame.header();
            if let Some(code) = header.closure.as_closure().map(Code::of) {
                if known_for.replace((frame.ip, has_begun)) != Some((frame.ip, has_begun)) {
                    dead.clear();
                    find_dead_registers(code, &frame, has_begun, &mut dead);
                }
                let own = dead.iter().take_while(|&&register| register < end);
                own.for_each(|&register| frame.set_above(Reg::THIS, register, Value::WIPED));
            }
            (frame.ip, frame.base) = (header.return_to, frame.base.wrapping_sub(header.caller));
            (end, has_begun) = (header.caller - Window::HEADER, true);
        }
    }
}

fn find_dead_registers(code: Code, frame: &Cpu, has_begun: bool, dead: &mut Vec<usize>) {
    let (function, at) = (code.function(), code.label_before(frame.ip));
    let Some(live) = function.liveness.as_ref().map(|it| it.before(at)) else { return };
    // A native's receiver is kept alive by its place in the window.
    let mut receiver = None;
    function.code[at.0 as usize].for_each_field(|field| match field {
        Field::Frame(window) if has_begun => receiver = Some(window.start.index() + Window::HEADER),
        _ => {}
    });
    dead.extend((0..function.registers.into()).filter(|&it| !live.has(it) && Some(it) != receiver));
}

/// Clears a paused generator's dead registers. After dead store elimination, they could otherwise
/// keep an old value alive.
fn clear_dead_saved_registers(generator: Value) {
    let Some(generator) = generator.as_generator() else { return };
    let code = Code::of(generator.closure);
    let (function, at) = (code.function(), code.label_before(Ip(generator.resume_at.get().cast())));
    if let (Some(liveness), Some((itself, _))) = (&function.liveness, function.generator) {
        let live = liveness.before(at);
        generator.clear_registers(Value::WIPED, |it| live.has(it) || it == itself.index());
    }
}
