//! Leaving frames until one has a handler.

use std::cell::RefCell;
use std::sync::Arc;

use crate::bytecode::{Handler, Label};
use crate::heap::{Class, Kind, Object, Tagged, Text, Tracer, Value};
use crate::vm::Vm;
use crate::vm::state::fault::{Cause, Fault, Outcome, Step};
use crate::vm::state::unit::Code;

/// A fault that waits in a register while a `finally` block runs.
pub(in crate::vm) struct Pending(pub RefCell<Option<Fault>>);

impl Object for Pending {
    fn trace(&self, tracer: &mut Tracer) {
        if let Some(value) = self.0.borrow().as_ref().and_then(Fault::held) {
            tracer.value(value);
        }
    }

    fn extra_bytes(&self) -> usize {
        self.0.borrow().as_ref().map_or(0, Fault::bytes)
    }
}

// SAFETY: only pending faults have this kind.
unsafe impl Tagged for Pending {
    const KIND: Kind = Kind::Pending;
}

impl Vm {
    /// Goes on at a handler, or gives the fault back once it has reached Rust's frame.
    #[cold]
    pub(in crate::vm) fn unwind(&mut self, mut fault: Fault) -> Outcome<()> {
        // A `finally` that throws its fault on has its frame in the trace already.
        let mut is_traced = std::mem::take(&mut self.is_rethrowing);
        while let Some(code) = self.running() {
            let at = code.label_before(self.cpu.ip);
            if !std::mem::take(&mut is_traced) {
                fault.note_frame(code, at);
            }
            let is_catchable = matches!(fault.cause(), Cause::Thrown(_) | Cause::Error(_));
            let handlers = &code.function().handlers;
            match handlers.iter().find(|h| is_catchable && (h.start..h.end).contains(&at)) {
                Some(&handler) => match self.enter_handler(code, handler, fault) {
                    Ok(()) => return Ok(()),
                    Err(worse) => fault = worse,
                },
                None => self.cpu.ip = self.cpu.pop_frame(&mut self.stack, Value::NIL),
            }
        }
        Err(fault)
    }

    fn enter_handler(&mut self, code: Code, handler: Handler, fault: Fault) -> Outcome<()> {
        let value = match fault.cause() {
            _ if handler.is_finally => self.heap.own(Pending(Some(fault).into()))?.into(),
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
        self.error_class.filter(|&class| Value::from(class) == error.shape().class.into())?;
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
        let error = self.heap.instance(&blueprint, |_| Value::NIL)?;
        for (name, value) in fields {
            let name = self.heap.intern(name);
            error.set(&mut self.heap, name, value)?;
        }
        Ok(error.into())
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
