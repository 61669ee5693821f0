//! The `json` module. serde_json reads and writes the text, straight into and out of the heap.

mod conversion;
mod mistakes;
mod read;
mod wide;
mod write;

use crate::bytecode::whole;
use crate::heap::Value;
use crate::vm::{Args, Native, Outcome, Vm};
pub(crate) use read::parse;
use write::WIDEST_INDENT;
pub(crate) use write::stringify;

pub(super) static JSON: &[Native] = &[
    Native::new(
        "parse",
        &["text"],
        "The value of a JSON text. Objects become maps, and an integer that a number would change becomes a bigint.",
        |vm, args| {
            let text = args.text(vm, 0)?;
            parse(vm, &text)
        },
    )
    .with_types("string -> any")
    .with_example(r#"json.parse("[1, null]") // => [1, nil]"#),
    Native::new(
        "stringify",
        &["value", "indent?"],
        "A value as JSON: on one line, or with `indent` spaces for each level. A tuple, a set, a deque or bytes become an array, an instance is an object of its fields, and a key is written as text.",
        |vm, args| {
            let text = stringify(vm, args.get(0), indent(vm, args)?)?;
            Ok(vm.heap.text(&text)?.into())
        },
    )
    .with_types("any, number -> string")
    .with_example(r#"json.stringify([1, nil]) // => "[1,null]""#),
];

fn indent(vm: &Vm, args: &Args) -> Outcome<usize> {
    let spaces =
        |n: Value| usize::try_from(whole(n.as_number()?)?).ok().filter(|&n| n <= WIDEST_INDENT);
    if args.is_given(1) { args.expect(vm, 1, "a whole number from 0 to 16", spaces) } else { Ok(0) }
}
