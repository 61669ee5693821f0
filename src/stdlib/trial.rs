//! Whether a template or a pattern is valid, found out by giving it to the library itself. So a
//! warning cannot disagree with a run.

use super::types::Types;
use super::{LIBRARY, World};
use crate::diagnostic::{Diagnostic, code};
use crate::heap::{Heap, Value};
use crate::vm::{Cause, Outcome, Vm};

/// An engine for the trials of one file.
pub(crate) struct Trial(Box<Vm>);

impl Trial {
    pub fn new() -> Trial {
        let mut vm = Box::new(Vm::new(Heap::new(false), &LIBRARY, Box::new(World::new())));
        vm.limits.work = Some(100_000);
        vm.heap.set_limit(Some(4 << 20));
        Trial(vm)
    }

    /// What is wrong with `text`, for a parameter that is declared with that word. A template's
    /// values are strings or numbers, as their types say.
    pub fn fault(&mut self, word: &str, text: &str, values: &[Types]) -> Option<Diagnostic> {
        self.0.reset();
        match self.call(word, text, values).err()?.cause() {
            // This build may lack the feature.
            Cause::Error(problem) if problem.code != code::NOT_GRANTED => {
                Some(problem.clone().without_place())
            }
            _ => None,
        }
    }

    fn call(&mut self, word: &str, text: &str, values: &[Types]) -> Outcome<Value> {
        let vm = &mut *self.0;
        let (text, string, number) =
            (vm.heap.text(text)?.into(), vm.heap.text("…")?.into(), Value::from(1));
        let values =
            values.iter().map(|&types| if types == Types::STRING { string } else { number });
        let (natives, name, arguments) = match word {
            "template" => {
                (LIBRARY.globals, "format", std::iter::once(text).chain(values).collect())
            }
            "pattern" => (LIBRARY.globals, "regex", vec![text]),
            _ => (super::time::TIME, "format", vec![number, text]),
        };
        let native = natives.iter().find(|it| it.name == name).expect("the library has it");
        vm.call(native.into(), &arguments)
    }
}
