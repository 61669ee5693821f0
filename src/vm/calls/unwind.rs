//! Leaving frames until one has a handler.

use std::cell::RefCell;
use std::sync::Arc;

use crate::bytecode::{Handler, HandlerKind, Label, Loop};
use crate::heap::{Class, Generator, Kind, Progress, Text, Tracer, Value};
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
                fault.note_frame(code, at);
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
        let value = match fault.cause() {
            _ if handler.kind != HandlerKind::Catch => {
                self.new_object(Pending(Some(fault).into()))?.into()
            }
            Cause::Error(problem) => self.error_object(&problem.message, fault.line())?,
            &Cause::Thrown(value) => value,
            _ => unreachable!("nothing else is caught"),
        };
        self.cpu.put(handler.register, value);
        self.cpu.ip = code.unit.address(code.index, handler.target);
        // Catching is slow, and must not be a way to outrun the limits.
        self.cpu.fuel -= 8;
        self.refuel()
    }

    /// The message of a caught runtime error.
    pub(in crate::vm) fn error_message(&self, value: Value) -> Option<Text> {
        let error = value.as_instance()?;
        self.error_class.filter(|&class| class == error.shape().class)?;
        error.get(self.heap.find_symbol("message")?)?.as_text()
    }

    fn error_object(&mut self, message: &str, line: usize) -> Outcome<Value> {
        let fields = [("message", self.heap.text(message)?.into()), ("line", line.into())];
        let class = match self.error_class {
            Some(class) => class,
            None => {
                let class = Class::new(self.heap.intern("Error"), fields.len());
                *self.error_class.insert(self.heap.own(class)?)
            }
        };
        let blueprint = self.blueprint(class)?;
        let error = self.heap.instance(&blueprint, &[])?;
        for (name, value) in fields {
            let name = self.heap.intern(name);
            error.set(&mut self.heap, name, value)?;
        }
        Ok(error.into())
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

impl Fault {
    fn note_frame(&mut self, code: Code, Label(instruction): Label) {
        let (program, function) = (&code.unit.program, code.index);
        match self.0.trace.last_mut() {
            Some(last)
                if (last.function, last.instruction) == (function, instruction)
                    && Arc::ptr_eq(&last.program, program) =>
            {
                last.count += 1;
            }
            _ => self.0.trace.push(Step {
                program: program.clone(),
                function,
                instruction,
                count: 1,
            }),
        }
    }
}
