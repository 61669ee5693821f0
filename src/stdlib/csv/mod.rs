//! The `csv` module.

// The writer asks the reader's guesses about its own output, and so needs only a part of them.
#![cfg_attr(not(feature = "csv"), allow(dead_code))]

#[cfg(feature = "csv")]
mod header;
mod layout;
mod options;
#[cfg(feature = "csv")]
mod read;
mod row;
mod sample;
#[cfg(feature = "csv")]
mod source;
mod write;

use crate::vm::Native;

pub(super) static CSV: &[Native] = &[
    Native::new(
        "parse",
        &["text", "options?"],
        "The rows of a CSV text: maps by the header, or lists with `{header: false}`. Cells are strings. It finds `,`, `;` or tab unless `separator` is given. `{skip: n}` leaves out `n` lines, and `{ragged: true}` allows rows of different lengths.",
        if_built_with!("csv", read::parse),
    )
    .with_types("string, map -> list<map|list>")
    .with_example(r#"csv.parse(`id;name\n1;"a;b"`) // => [{"id": "1", "name": "a;b"}]"#),
    Native::new(
        "read",
        &["path", "options?"],
        "The rows of a CSV file, read as they are needed, in constant memory. It takes the options of `parse`, and `encoding`.",
        if_built_with!("csv", read::read),
    )
    .with_types("string, map -> stream<map|list>")
    .with_example(r#"csv.read("notes.txt").next() // => {"one": "two"}"#),
    Native::new(
        "stringify",
        &["rows", "options?"],
        "Maps or lists as CSV. A `'` goes before text that a spreadsheet would run as a formula, unless `{raw: true}`. It takes `separator` and `header` too.",
        write::stringify,
    )
    .with_types("iterable, map -> string")
    .with_example(r#"csv.stringify([{id: 1, sum: "=A1"}]) // => "id,sum\n1,'=A1\n""#),
];
