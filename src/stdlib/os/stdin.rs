//! `os.stdin`.

use std::cell::Cell;

use crate::heap::Value;
use crate::stdlib::fs::stream::STREAM;
use crate::stdlib::{Permission, bytes, input, require};
use crate::vm::{Native, NativeObject, ObjectType, Outcome, Vm};

pub(in crate::stdlib) static STDIN: ObjectType =
    ObjectType { methods: METHODS, ..ObjectType::named("stdin") };

static METHODS: &[Native] = &[
    Native::new(
        "lines",
        &[],
        "The lines that are left, without their ends, as a stream.",
        |vm, _| {
            require(vm, Permission::Input)?;
            vm.new_object(Lines { is_closed: false.into() }).map(Value::from)
        },
    )
    .with_types("-> stream<string>")
    .with_example(r#"os.stdin.lines().next() // => "one""#),
    Native::new(
        "read",
        &[],
        "All the text that is left, with a line feed for each line end.",
        input::rest,
    )
    .with_types("-> string")
    .with_example(r#"input(); os.stdin.read() // => "two\n""#),
    Native::new("readBytes", &[], "All the bytes that are left, exactly.", |vm, _| {
        input::rest_as_bytes(vm).and_then(|all| bytes::new(vm, all))
    })
    .with_types("-> bytes")
    .with_example("os.stdin.readBytes().length // => 8"),
];

pub(super) struct Stdin;

impl NativeObject for Stdin {
    fn object_type(&self) -> &'static ObjectType {
        &STDIN
    }
}

/// It reads no further than the line that it gives, so `input` can go on from there.
struct Lines {
    is_closed: Cell<bool>,
}

impl NativeObject for Lines {
    fn object_type(&self) -> &'static ObjectType {
        &STREAM
    }

    fn next(&self, vm: &mut Vm, _: &mut usize) -> Outcome<Option<Value>> {
        if self.is_closed.get() { Ok(None) } else { input::next_line(vm) }
    }

    fn close(&self) {
        self.is_closed.set(true);
    }
}
