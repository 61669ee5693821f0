//! What stands for `fiber.rs` in WebAssembly, which cannot switch native stacks: no run can pause.

use std::pin::Pin;
use std::task::Waker;

use super::fault::{Outcome, Problem};
use crate::diagnostic::code;
use crate::heap::{Tracer, Value};
use crate::vm::Vm;

#[derive(Default)]
pub(in crate::vm) struct Fibers {}

#[derive(Clone, Copy, PartialEq)]
#[expect(dead_code)]
pub(crate) enum Pause {
    OutOfSteps,
    Waiting,
}

pub(crate) struct Ticket(());

impl Fibers {
    pub fn trace(&mut self, _: &mut Tracer) -> usize {
        0
    }
}

fn refusal<T>() -> Outcome<T> {
    Err(Problem::new(code::HOST, "A run cannot pause in WebAssembly.").into())
}

impl Vm {
    pub fn start(&mut self, _: Vec<Value>) -> Outcome<Ticket> {
        refusal()
    }

    pub fn go_on(
        &mut self,
        _: &Ticket,
        _: u64,
        _: &Waker,
    ) -> Option<Result<Outcome<Value>, Pause>> {
        None
    }

    pub(in crate::vm) fn run_number(&self) -> Option<u64> {
        None
    }

    pub fn can_pause(&self) -> bool {
        false
    }

    pub(super) fn pause(&mut self) -> Outcome<()> {
        refusal()
    }

    pub fn wait_for(&mut self, _: Pin<&mut dyn Future<Output = ()>>) -> Outcome<()> {
        refusal()
    }

    pub fn tidy_fibers(&mut self) {}
}
