//! The `fs` and `os` modules.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use super::{Permission, World, require};
use crate::diagnostic::{code, io_cause};
use crate::heap::{Text, Value};
use crate::source::{decode, with_line_feeds};
use crate::vm::{Args, Fault, Native, Outcome, Problem, Vm};

pub(super) static FS: [Native; 3] = [
    Native::new("read", &["path"], "A file's text, with a line feed for each line end.", read),
    Native::new("write", &["path", "text"], "Makes or replaces a file, in UTF-8.", |vm, args| {
        let (path, text) = (path(vm, args)?, args.text(vm, 1)?);
        vm.spend(text.byte_len())?;
        // The file may be where the output goes, such as /dev/stdout.
        vm.output.flush()?;
        fs::write(&*path, &*text).map_err(|error| match error.kind() {
            std::io::ErrorKind::NotFound => failure("write", &path, &"its folder does not exist"),
            _ => failure("write", &path, &io_cause(&error)),
        })?;
        Ok(Value::NIL)
    }),
    Native::new(
        "exists",
        &["path"],
        "Whether there is a file or a folder at `path`.",
        |vm, args| Ok(Value::boolean(Path::new(&*path(vm, args)?).exists())),
    ),
];

pub(super) static OS: [Native; 2] = [
    Native::constant(
        "args",
        "A list of the command's arguments after the script's path.",
        |vm, _| {
            let list = vm.heap.list(0)?;
            for argument in World::of(vm).arguments.clone() {
                let text = vm.heap.text(&argument)?;
                list.push(&mut vm.heap, text.into())?;
            }
            Ok(list.into())
        },
    ),
    Native::new("env", &["name"], "An environment variable's value, or nil.", |vm, args| {
        require(vm, Permission::Environment)?;
        vm.spend_on_key(args.get(0))?;
        let Some(value) = std::env::var_os(&*args.text(vm, 0)?) else { return Ok(Value::NIL) };
        Ok(vm.heap.text(&value.to_string_lossy())?.into())
    }),
];

fn path(vm: &mut Vm, args: &Args) -> Outcome<Text> {
    require(vm, Permission::Files)?;
    vm.spend_on_key(args.get(0))?;
    vm.refuel()?;
    args.text(vm, 0)
}

fn failure(action: &str, path: &str, cause: &dyn Display) -> Fault {
    let path = &path[..path.floor_char_boundary(300)];
    let message = format!("Can't {action} '{path}': {cause}.");
    Problem::new(code::INPUT_OUTPUT, message).here("in this call").into()
}

fn read(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    const PIECE: u64 = 1 << 20;
    let path = path(vm, args)?;
    let unreadable = |error| failure("read", &path, &io_cause(&error));
    vm.output.flush()?;
    let (file, mut bytes) = (File::open(&*path).map_err(unreadable)?, Vec::new());
    // In pieces, since a device may never end.
    while let count @ 1.. = (&file).take(PIECE).read_to_end(&mut bytes).map_err(unreadable)? {
        vm.spend(count)?;
        vm.heap.afford_text(bytes.len())?;
    }
    let text = decode(bytes).map_err(|error| failure("read", &path, &error))?;
    Ok(vm.heap.text(&with_line_feeds(&text))?.into())
}
