//! The `csv` module.

#[cfg(feature = "csv")]
mod dialect;
mod options;
#[cfg(feature = "csv")]
mod read;
mod write;

use crate::vm::Native;

pub(super) static CSV: &[Native] = &[
    Native::new(
        "parse",
        &["text", "options?"],
        "The rows of a CSV text: maps by the header, or lists with `{header: false}`. Cells are strings. It finds `,`, `;` or tab unless `separator` is given.",
        if_built_with!("csv", read::parse),
    )
    .with_example(r#"csv.parse(`id;name\n1;"a;b"`) // => [{"id": "1", "name": "a;b"}]"#),
    Native::new(
        "stringify",
        &["rows", "options?"],
        "Maps or lists as CSV. A `'` goes before text that a spreadsheet would run as a formula, unless `{raw: true}`. It takes `separator` and `header` too.",
        write::stringify,
    )
    .with_example(r#"csv.stringify([{id: 1, sum: "=A1"}]) // => "id,sum\n1,'=A1\n""#),
];
