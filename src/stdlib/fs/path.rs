//! Paths as arguments, as results and in errors.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use crate::diagnostic::{code, io_cause};
use crate::heap::{Text, Value};
use crate::stdlib::argument::shortened;
use crate::stdlib::{Permission, require};
use crate::vm::{Args, Fault, Outcome, Problem, Vm};

pub(super) const LONGEST_SHOWN: usize = 300;

/// An argument that is about to be given to the system.
pub(in crate::stdlib) fn granted_path(vm: &mut Vm, args: &Args, index: usize) -> Outcome<Text> {
    require(vm, Permission::Files)?;
    vm.refuel()?;
    args.scanned_text(vm, index)
}

pub(super) fn failure(action: &str, path: &str, cause: &dyn Display) -> Fault {
    let message = format!("Can't {action} '{}': {cause}.", shortened(path, LONGEST_SHOWN));
    Problem::new(code::INPUT_OUTPUT, message).here("in this call").into()
}

pub(super) const NO_FOLDER: &str = "its folder does not exist; make that with 'fs.makeDir'";

/// For `map_err`.
pub(super) fn failed_to(action: &str, path: &str) -> impl Fn(io::Error) -> Fault {
    move |error| match error.kind() {
        io::ErrorKind::NotFound if action == "write" => failure(action, path, &NO_FOLDER),
        io::ErrorKind::NotFound if action == "list" => {
            failure(action, path, &"there is no such folder")
        }
        io::ErrorKind::DirectoryNotEmpty => failure(action, path, &"the folder is not empty"),
        io::ErrorKind::NotADirectory | io::ErrorKind::AlreadyExists => {
            failure(action, path, &"there is a file where a folder should be")
        }
        _ => failure(action, path, &io_cause(&error)),
    }
}

pub(super) fn join(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let mut path = PathBuf::new();
    for (index, part) in args.all(vm).into_iter().enumerate() {
        let part = part.as_text().ok_or_else(|| args.refuse_value(vm, index, part, "a string"))?;
        vm.spend(part.byte_len())?;
        vm.heap.afford_text(path.as_os_str().len() + part.byte_len())?;
        path.push(&*part);
    }
    Ok(vm.heap.text(&path.to_string_lossy())?.into())
}

/// A part of the path that is the argument, or else an empty string.
pub(super) fn part(
    vm: &mut Vm,
    args: &Args,
    of: fn(&Path) -> Option<&std::ffi::OsStr>,
) -> Outcome<Value> {
    let path = args.scanned_text(vm, 0)?;
    Ok(vm.heap.text(&of(Path::new(&*path)).unwrap_or_default().to_string_lossy())?.into())
}

pub(super) fn parent(path: &Path) -> Option<&std::ffi::OsStr> {
    let parent = path.parent().unwrap_or(path).as_os_str();
    Some(if parent.is_empty() { ".".as_ref() } else { parent })
}
