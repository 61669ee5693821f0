//! Stack unwinding: popping frames until one has a `catch` or a `finally` for the fault.

use std::cell::RefCell;

use crate::bytecode::{Handler, HandlerKind, Loop};
use crate::heap::{Generator, Kind, Progress, Tracer, Value};
use crate::vm::Vm;
use crate::vm::state::fault::{Cause, Fault, Outcome, Step};
use crate::vm::state::object::{NativeObject, ObjectType};
use crate::vm::state::unit::Code;

/// A fault that waits in a register while a `finally` block runs.
pub(in crate::vm) struct Pending(pub RefCell<Option<Fault>>);

impl NativeObject for Pending {
    fn object_type(&self) -> &'static ObjectType {
        const { &ObjectType::named("error") }
    }

    fn trace(&self, tracer: &mut Tracer) {
        if let Some(value) = self.0.borrow().as_ref().and_then(Fault::held) {
            tracer.value(value);
        }
    }

    fn extra_bytes(&self) -> usize {
        self.0.borrow().as_ref().map_or(0, Fault::bytes)
    }
}

impl Vm {
    /// Goes on at a handler, or gives the fault back once it has reached Rust's frame.
    #[cold]
    pub(in crate::vm) fn unwind(&mut self, mut fault: Fault) -> Outcome<()> {
        // A `finally` that throws its fault on has its frame in the trace already.
        let mut is_traced = std::mem::take(&mut self.is_rethrowing);
        self.tell_debugger_of(&fault);
        loop {
            while self.cpu.is_in_adapter() || self.cpu.is_in_visitor() {
                self.cpu.abandon_frame(&mut self.stack);
            }
            let Some(code) = self.running() else { return Err(fault) };
            let at = code.label_before(self.cpu.ip);
            if !std::mem::take(&mut is_traced) {
                Step::add(&mut fault.0.trace, &code.unit.program, code.index, at);
            }
            let function = code.function();
            let mut around = function.handlers.iter().filter(|it| (it.start..it.end).contains(&at));
            if let Some(&handler) = around.find(|handler| self.takes(handler.kind, &fault)) {
                match self.enter_handler(code, handler, fault) {
                    Ok(()) => return Ok(()),
                    Err(worse) => fault = worse,
                }
                continue;
            }
            let own = function.generator.filter(|&(_, from)| at >= from);
            let generator = own.and_then(|(register, _)| self.cpu.get(register).as_generator());
            if let Some(waiter) =
                generator.and_then(|generator| generator.finish(&mut self.heap, Value::NIL))
            {
                self.cpu.ip = self.cpu.switch_to(&mut self.heap, waiter, Value::NIL);
                continue;
            }
            self.cpu.abandon_frame(&mut self.stack);
            if fault.is_closing() {
                return Ok(());
            }
        }
    }

    fn takes(&self, handler: HandlerKind, fault: &Fault) -> bool {
        matches!(fault.cause(), Cause::Thrown(_) | Cause::Error(_))
            && match handler {
                HandlerKind::Catch => !fault.is_closing(),
                HandlerKind::Finally => true,
                HandlerKind::Loop(Loop(subject)) => self.cpu.get(subject).needs_closing(),
            }
    }

    fn enter_handler(&mut self, code: Code, handler: Handler, fault: Fault) -> Outcome<()> {
        let value = match handler.kind {
            // The fault has the running frame in its trace.
            HandlerKind::Catch => self.caught(&fault, 1)?,
            _ => self.new_object(Pending(Some(fault).into()))?.into(),
        };
        self.cpu.put(handler.register, value);
        self.cpu.ip = code.unit.address(code.index, handler.target);
        // Catching is slow, so it burns extra fuel. Otherwise a loop of throws could run long
        // within the work limit.
        self.cpu.fuel -= 8;
        self.refuel()
    }

    /// What a `catch` would get of a fault that has come back to a native. It passes on any other.
    pub fn catch(&mut self, fault: Fault) -> Outcome<Value> {
        if self.takes(HandlerKind::Catch, &fault) { self.caught(&fault, 0) } else { Err(fault) }
    }

    /// `traced` of the calls under way are in the fault's trace too.
    fn caught(&mut self, fault: &Fault, traced: usize) -> Outcome<Value> {
        let problem = match fault.cause() {
            Cause::Error(problem) => problem,
            &Cause::Thrown(value) => return Ok(value),
            _ => unreachable!("nothing else is caught"),
        };
        let (class, message) = (self.error_class()?, self.heap.text(&problem.message)?);
        let blueprint = self.blueprint(class)?;
        let error = self.heap.instance(&blueprint, &[message.into()])?;
        self.note_origin(error, &fault.0.trace, traced).map(|()| error.into())
    }
}

impl Value {
    /// Whether a loop that is left early has anything to do for it.
    #[inline(always)]
    pub(in crate::vm) fn needs_closing(self) -> bool {
        let is_paused =
            |it: Generator| matches!(it.progress.get(), Progress::Paused | Progress::Delegating);
        self.is(Kind::Object) || self.as_generator().is_some_and(is_paused)
    }
}
