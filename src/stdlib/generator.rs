//! The methods that only generators have.

use crate::heap::{Generator, Value};
use crate::vm::{Args, Native};

pub(super) static METHODS: &[Native] = &[
    Native::new(
        "next",
        &["sent?"],
        "Runs to the next `yield` and gives its value. If the body ends instead, it gives nil, and `done` becomes true. `sent` is the value of the `yield` that was waiting.",
        |vm, args| {
            let sent = if args.is_given(0) { args.get(0) } else { Value::NIL };
            Ok(vm.resume(this(args), sent)?.unwrap_or(Value::NIL))
        },
    )
    .with_types("any -> any")
    .giving_nil("when the generator has ended: test 'done', or loop over it with 'for'")
    .with_example("(fun* () { yield 1; })().next() // => 1"),
    Native::new("close", &[], "Ends the generator, and runs its `finally` blocks.", |vm, args| {
        vm.close(this(args)).map(|()| Value::NIL)
    })
    .with_types("-> nil")
    .with_example("var g = (fun* () { yield 1; })(); g.close(); g.next() // => nil"),
];

fn this(args: &Args) -> Generator {
    args.this.as_generator().expect("a generator's method is only found on a generator")
}
