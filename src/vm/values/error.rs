//! `Error`, the class of caught runtime errors, and the place that each instance was first thrown.

use std::cell::Cell;

use super::member::Found;
use crate::heap::{Class, Instance, Owned, Symbol, Text, Value};
use crate::vm::Vm;
use crate::vm::state::fault::{Outcome, Step};
use crate::vm::state::native::Native;
use crate::vm::state::object::{NativeObject, ObjectType, Typed};

/// The most calls that an error's `stack` lists, so that throwing takes constant time.
const DEEPEST_STACK: usize = 64;

/// Where an error was first thrown. The instance keeps it in a hidden field, for the report.
struct Origin {
    trace: Vec<Step>,
    is_thrown_again: Cell<bool>,
}

impl NativeObject for Origin {
    fn object_type(&self) -> &'static ObjectType {
        const { &ObjectType::named("error") }
    }

    fn extra_bytes(&self) -> usize {
        size_of_val(&*self.trace)
    }
}

/// What `super.init` finds.
static INIT: Native = Native::new("init", &["message"], "", |vm, args| {
    let (error, name) = (args.this.as_instance(), vm.heap.intern("message"));
    error.expect("`super` has checked it").set(&mut vm.heap, name, args.get(0))?;
    Ok(args.this)
});

impl Value {
    fn origin(self) -> Option<Typed<Origin>> {
        self.as_instance()?.get(Symbol::HIDDEN)?.downcast()
    }

    /// The calls that were under way when an error was first thrown, if it has been thrown since.
    pub(super) fn first_trace(self) -> Option<Vec<Step>> {
        self.origin().filter(|it| it.is_thrown_again.get()).map(|it| it.trace.clone())
    }
}

impl Vm {
    pub fn error_class(&mut self) -> Outcome<Owned<Class>> {
        if self.error_class.is_none() {
            let class = Class::new(self.heap.intern("Error"), 5);
            self.error_class = Some(self.heap.own(class)?);
        }
        Ok(self.error_class.expect("there is one by now"))
    }

    /// Whether it is `Error`, or inherits from that.
    pub(in crate::vm) fn is_error_class(&self, class: Owned<Class>) -> bool {
        self.error_class.is_some_and(|error| class.lineage().any(|it| it == error))
    }

    pub(in crate::vm) fn error_init(&self, class: Owned<Class>, name: Symbol) -> Option<Found> {
        let is_init = self.heap.name(name) == INIT.name && self.is_error_class(class);
        is_init.then(|| Found::Method((&INIT).into()))
    }

    fn as_error(&self, value: Value) -> Option<Instance> {
        value.as_instance().filter(|it| self.is_error_class(it.shape().class))
    }

    pub(super) fn error_message(&self, value: Value) -> Option<Text> {
        self.as_error(value)?.get(self.heap.find_symbol("message")?)?.as_text()
    }

    /// The running instruction is about to throw `value`.
    pub(in crate::vm) fn note_throw(&mut self, value: Value) -> Outcome<()> {
        let Some(error) = self.as_error(value) else { return Ok(()) };
        self.spend(value.class_depth())?;
        match value.origin() {
            Some(origin) => origin.is_thrown_again.set(true),
            None => self.note_origin(error, &[], 0)?,
        }
        Ok(())
    }

    /// Gives an error its `line`, `file` and `stack`. It has come through the frames of `left`, the
    /// last `traced` of which are still under way.
    pub(in crate::vm) fn note_origin(
        &mut self,
        error: Instance,
        left: &[Step],
        traced: usize,
    ) -> Outcome<()> {
        let mut trace = left[..left.len().min(DEEPEST_STACK)].to_vec();
        for call in self.activations().skip(traced).take(DEEPEST_STACK - trace.len()) {
            Step::add(&mut trace, call.program(), call.function_index() as u32, call.at);
        }
        let (stack, mut place) = (self.heap.list(trace.len())?, None);
        for step in &trace {
            let (source, function) =
                (&step.program.source, &step.program.functions[step.function as usize]);
            let (file, line) = (source.name(), source.line_of(step.site().span.start()));
            place = place.or(Some((file, line)));
            let name = step.program.function_name(function).unwrap_or("script");
            let entry = self
                .heap
                .text(&[name, " (", file, ":", itoa::Buffer::new().format(line), ")"].concat())?;
            for _ in 0..step.count.min(DEEPEST_STACK - stack.len()) {
                stack.push(&mut self.heap, entry.into())?;
            }
        }
        let (file, line) = place.unwrap_or_default();
        let file = self.heap.text(file)?;
        for (name, value) in [("line", line.into()), ("file", file.into()), ("stack", stack.into())]
        {
            let name = self.heap.intern(name);
            // A subclass may have a `line` of its own, such as that of a text which it parses.
            if error.get(name).is_none() && error.shape().class.method(name).is_none() {
                error.set(&mut self.heap, name, value)?;
            }
        }
        let origin = self.new_object(Origin { trace, is_thrown_again: false.into() })?;
        error.set(&mut self.heap, Symbol::HIDDEN, origin.into())?;
        Ok(())
    }
}
