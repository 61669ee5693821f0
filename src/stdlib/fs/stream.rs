//! Streams, such as `fs.lines`: sequences that are read as they are needed, and only once.

use std::cell::RefCell;

use super::reader::{Call, Reader};
use crate::heap::Value;
use crate::vm::{Args, Native, NativeObject, ObjectType, Outcome, Vm};

pub(in crate::stdlib) static STREAM: ObjectType =
    ObjectType { methods: METHODS, is_sequence: true, ..ObjectType::named("stream") };

static METHODS: &[Native] = &[
    Native::new("next", &[], "The next item, or nil at the end.", |vm, args| {
        let item = args.this.as_object().map_or(Ok(None), |it| it.next(vm, &mut 0))?;
        Ok(item.unwrap_or(Value::NIL))
    })
    .with_types("-> item|nil")
    .giving_nil("at the end of the stream: loop over it with 'for'")
    .with_example(r#"fs.lines("notes.txt").next() // => "one""#),
    Native::new(
        "close",
        &[],
        "Ends it early, as leaving a `for` loop does, and closes its file.",
        |_, args| {
            args.this.as_object().inspect(|it| it.close());
            Ok(Value::NIL)
        },
    )
    .with_types("-> nil")
    .with_example(r#"var lines = fs.lines("notes.txt"); lines.close(); lines.next() // => nil"#),
];

struct Lines(RefCell<Reader>);

pub(super) fn lines(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let reader = Reader::of_arguments(vm, args, Call::Lines)?;
    vm.new_object(Lines(reader.into())).map(Value::from)
}

impl NativeObject for Lines {
    fn object_type(&self) -> &'static ObjectType {
        &STREAM
    }

    fn extra_bytes(&self) -> usize {
        self.0.borrow().bytes_held()
    }

    fn next(&self, vm: &mut Vm, _: &mut usize) -> Outcome<Option<Value>> {
        self.0.borrow_mut().next_line(vm)
    }

    fn close(&self) {
        self.0.borrow_mut().close();
    }
}
