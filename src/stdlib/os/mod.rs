//! The `os` module.

mod flags;
mod run;
pub(super) mod stdin;

use super::{Permission, World, require};
use crate::heap::Value;
use crate::vm::Native;

pub(super) static OS: &[Native] = &[
    Native::constant(
        "args",
        "A list of the command-line arguments after the script's path.",
        |vm, _| {
            // The module is made while code is linked, where no work may be counted.
            let list = vm.heap.list(0)?;
            for argument in World::of(vm).arguments.clone() {
                let text = vm.heap.text(&argument)?;
                list.push(&mut vm.heap, text.into())?;
            }
            Ok(list.into())
        },
    )
    .with_types("-> list<string>")
    .with_example("os.args // => []"),
    Native::new(
        "flags",
        &["defaults", "usage?"],
        "Reads `os.args`, and gives `[options, rest]`. Each key of `defaults` is a flag, whose default gives its type: `{minSize: 0}` takes `--min-size 3`. It ends the program after `--help` or a mistake.",
        flags::flags,
    )
    .with_types("map, string -> list")
    .with_example(r#"os.flags({minSize: 0, json: false}) // => [{"minSize": 0, "json": false}, []]"#),
    Native::constant(
        "stdin",
        "Standard input, from where `input` left it: `lines()` gives a stream, `read()` all the text, and `readBytes()` all the bytes.",
        |vm, _| vm.new_object(stdin::Stdin).map(Value::from),
    )
    .with_types("-> stdin")
    .with_example(r#"os.stdin.lines().take(9) // => ["one", "two"]"#),
    Native::new("env", &["name"], "An environment variable's value, or nil.", |vm, args| {
        require(vm, Permission::Environment)?;
        let name = args.scanned_text(vm, 0)?;
        let Some(value) = std::env::var_os(&*name) else { return Ok(Value::NIL) };
        Ok(vm.heap.text(&value.to_string_lossy())?.into())
    })
    .with_types("string -> string|nil")
    .giving_nil("for a variable that is not set: give a default with '??'")
    .with_example(r#"os.env("NOT_SET") // => nil"#),
    Native::new(
        "run",
        &["program", "args?", "options?"],
        "Runs a program with a list of arguments, and no shell. Gives a map of its `status`, `stdout` and `stderr`. The options are its input, or a map of `input`, `cwd`, `env` and `timeout`.",
        run::run,
    )
    .with_types("string, list, string|bytes|map -> map")
    .with_example(r#"os.run("tr", ["a", "b"], "aha").stdout // => "bhb""#),
];
