//! `assert` and `assertThrows`, and the `equals` that tells a failed `assert` where things differ.

use super::World;
use super::collections::equals::{Comparison, are_equal};
use crate::diagnostic::code;
use crate::heap::Value;
use crate::vm::{Args, Outcome, Problem, Vm};

pub(crate) struct Difference {
    /// Where in its file the `assert` that is to show it starts.
    assertion: usize,
    description: String,
}

pub(super) fn equals(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (a, b) = (args.get(0), args.get(1));
    let is_equal = are_equal(vm, a, b)?;
    // By the time that `assert` runs, the two may be gone, so the difference is worked out now.
    if !is_equal
        && let Some((source, callee)) = vm.running_callee()
        && let Some(before) = source.text()[..callee.start()].trim_end().strip_suffix("assert(")
    {
        let assertion = before.len();
        let description = Comparison::first_difference(vm, a, b)?;
        World::of(vm).difference =
            description.map(|description| Difference { assertion, description });
    }
    Ok(Value::boolean(is_equal))
}

pub(super) fn assert(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let difference = World::of(vm).difference.take();
    if args.get(0).is_truthy() {
        return Ok(Value::NIL);
    }
    let here = vm.running_callee().map(|(_, callee)| callee.start());
    let mut message = String::new();
    match args.is_given(1) {
        true => vm.write_value(&mut message, args.get(1))?,
        false => message.push_str("Assertion failed."),
    }
    let label = match difference.filter(|it| Some(it.assertion) == here) {
        Some(difference) => difference.description,
        None => format!("this assertion failed: its condition is {}", vm.preview(args.get(0), 5)),
    };
    Err(Problem::new(code::ASSERTION, message).here(label).into())
}

pub(super) fn assert_throws(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let function = args.function(vm, 0)?;
    // The error of a wrong call would pass for the one that is expected.
    if !vm.takes_no_arguments(function) {
        return Err(args.refuse(vm, 0, "a function with no parameters, such as '() => f(1)'"));
    }
    let result = match vm.call(function, &[]) {
        Ok(result) => vm.preview(result, 60),
        Err(fault) => return vm.catch(fault),
    };
    let problem = Problem::new(code::ASSERTION, "Assertion failed: nothing was thrown.");
    Err(problem.here(format!("the function returned {result}")).into())
}
