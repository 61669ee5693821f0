//! What reading and writing share: the VM and its limits, inside serde's callbacks.

use std::cell::RefCell;

use crate::diagnostic::code;
use crate::vm::{Fault, Outcome, Problem, Vm};

const DEEPEST: usize = 10_000;

/// serde's errors cannot carry a fault, so it waits here.
pub(super) struct Conversion<'a> {
    pub vm: &'a mut Vm,
    fault: Option<Fault>,
}

pub(super) type Shared<'a> = RefCell<Conversion<'a>>;

/// `explain` makes the message of an error that is serde_json's own.
pub(super) fn convert<T>(
    vm: &mut Vm,
    explain: impl FnOnce(&serde_json::Error) -> String,
    task: impl FnOnce(&Shared) -> serde_json::Result<T>,
) -> Outcome<T> {
    let shared = RefCell::new(Conversion { vm, fault: None });
    task(&shared).map_err(|error| {
        let problem = || Problem::new(code::JSON, explain(&error)).here("in this call");
        shared.into_inner().fault.unwrap_or_else(|| problem().into())
    })
}

/// Does one step's work on the VM. On a fault, `stop` makes the error that ends the conversion.
#[inline]
pub(super) fn step<T, E>(
    shared: &Shared,
    stop: fn(&'static str) -> E,
    work: impl FnOnce(&mut Vm) -> Outcome<T>,
) -> Result<T, E> {
    let conversion = &mut *shared.borrow_mut();
    conversion.vm.step().and_then(|()| work(conversion.vm)).map_err(|fault| {
        conversion.fault = Some(fault);
        stop("stopped")
    })
}

/// Goes through a container that is inside `depth` others.
#[inline]
pub(super) fn nested<T, E>(
    depth: usize,
    refuse: fn(String) -> E,
    task: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    if depth >= DEEPEST {
        return Err(refuse(format!("it is nested more than {DEEPEST} deep")));
    }
    crate::native_stack::with_room(64 << 10, 1 << 20, task)
}
