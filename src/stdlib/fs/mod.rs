//! The `fs` module.

mod channel;
pub(super) mod decoder;
mod path;
mod reader;
mod replace;
pub(super) mod stream;
mod transfer;
#[cfg(feature = "walk")]
mod walk;

use std::fs::{self, Metadata};
use std::io;
use std::path::Path;

use super::build::list_of_texts;
use super::bytes;
use super::time::seconds_since_1970;
use crate::heap::Value;
use crate::vm::{Args, Native, Outcome, Vm};
use channel::Channel;
pub(super) use path::granted_path;
use path::{failed_to, part};
#[cfg(feature = "csv")]
pub(super) use reader::{Call, Reader};
pub(crate) use replace::replace_file;
use transfer::transfer;

pub(super) static FS: &[Native] = &[
    Native::new(
        "read",
        &["path", "encoding?"],
        "A file's text, with a line feed for each line end. The encoding is UTF-8 unless a WHATWG label such as `\"windows-1252\"` names another, or the file has a byte-order mark.",
        reader::read,
    )
    .with_types("string, string -> string")
    .with_example(r#"fs.read("notes.txt") // => "one\ntwo\n""#),
    Native::new(
        "lines",
        &["path", "encoding?"],
        "The lines of a file, without their ends. They are read as they are needed, in constant memory.",
        stream::lines,
    )
    .with_types("string, string -> stream<string>")
    .with_example(r#"fs.lines("notes.txt").take(1) // => ["one"]"#),
    Native::new("write", &["path", "text"], "Makes or replaces a file, in UTF-8 and in one step.", |vm, args| {
        write(vm, args, |path, text| replace_file(path, text.as_bytes()))
    })
    .with_types("string, string -> nil")
    .with_example(r#"fs.write("a.txt", "hi"); fs.read("a.txt") // => "hi""#),
    Native::new("readBytes", &["path"], "All the bytes of a file, exactly.", read_bytes)
        .with_types("string -> bytes")
        .with_example(r#"fs.readBytes("notes.txt")[3] // => 10"#),
    Native::new(
        "writeBytes",
        &["path", "bytes"],
        "Makes or replaces a file, in one step, with bytes or a list of numbers.",
        write_bytes,
    )
    .with_types("string, iterable -> nil")
    .with_example(r#"fs.writeBytes("a.bin", [104, 105]); fs.read("a.bin") // => "hi""#),
    Native::new("append", &["path", "text"], "Adds text at the end of a file, which is made if need be. A UTF-16 file stays UTF-16.", |vm, args| {
        write(vm, args, replace::append_text)
    })
    .with_types("string, string -> nil")
    .with_example(r#"fs.append("notes.txt", "!"); fs.size("notes.txt") // => 9"#),
    Native::new("exists", &["path"], "Whether there is a file or a folder at `path`.", |vm, args| {
        test(vm, args, Path::exists)
    })
    .with_types("string -> boolean")
    .with_example(r#"fs.exists("notes.txt") // => true"#),
    Native::new("isFile", &["path"], "Whether it is a regular file, or a link to one.", |vm, args| {
        test(vm, args, Path::is_file)
    })
    .with_types("string -> boolean")
    .with_example(r#"fs.isFile("logs") // => false"#),
    Native::new("isDir", &["path"], "Whether it is a folder, or a link to one.", |vm, args| {
        test(vm, args, Path::is_dir)
    })
    .with_types("string -> boolean")
    .with_example(r#"fs.isDir("logs") // => true"#),
    Native::new("size", &["path"], "A file's size in bytes.", |vm, args| {
        measure(vm, args, |file| Ok(file.len() as f64))
    })
    .with_types("string -> number")
    .with_example(r#"fs.size("notes.txt") // => 8"#),
    Native::new("modified", &["path"], "When a file was last changed, in seconds since 1970.", |vm, args| {
        measure(vm, args, |file| file.modified().map(seconds_since_1970))
    })
    .with_types("string -> number")
    .with_example(r#"fs.modified("notes.txt") <= time.now() // => true"#),
    Native::new("list", &["folder"], "The names in a folder, sorted.", list)
        .with_types("string -> list<string>")
        .with_example(r#"fs.list("logs") // => ["a.log"]"#),
    Native::new(
        "walk",
        &["folder", "onError?"],
        "The path of each file below a folder, found as it is needed, and sorted within each folder. Symbolic links are left out. A folder that can't be read is an error, which goes to `onError` if that is given.",
        if_built_with!("walk", walk::walk),
    )
    .with_types("string, function1 -> stream<string>")
    .with_example(r#"fs.walk("logs").map(fs.name) // => ["a.log"]"#),
    Native::new("makeDir", &["path"], "Makes a folder and its parents, unless they exist.", |vm, args| {
        let path = granted_path(vm, args, 0)?;
        fs::create_dir_all(&*path).map_err(failed_to("make the folder", &path))?;
        Ok(Value::NIL)
    })
    .with_types("string -> nil")
    .with_example(r#"fs.makeDir("a/b"); fs.list("a") // => ["b"]"#),
    Native::new("remove", &["path"], "Deletes a file, a link or an empty folder.", remove)
        .with_types("string -> nil")
        .with_example(r#"fs.remove("logs/a.log"); fs.list("logs") // => []"#),
    Native::new("rename", &["from", "to"], "Moves a file or a folder, also to another file system. A file at `to` is replaced.", |vm, args| {
        transfer(vm, args, "move", transfer::rename)
    })
    .with_types("string, string -> nil")
    .with_example(r#"fs.rename("logs", "old"); fs.list("old") // => ["a.log"]"#),
    Native::new("copy", &["from", "to"], "Copies a file with its permissions, to a path or into a folder. A file there is replaced in one step.", |vm, args| {
        transfer(vm, args, "copy", transfer::copy)
    })
    .with_types("string, string -> nil")
    .with_example(r#"fs.copy("notes.txt", "b.txt"); fs.size("b.txt") // => 8"#),
    Native::new("join", &["...parts"], "The parts as one path. An absolute part starts it anew.", path::join)
        .with_types("string -> string")
        .with_example(r#"fs.join("logs", "a.log") // => "logs/a.log""#),
    Native::new("name", &["path"], "The last part of a path.", |vm, args| part(vm, args, Path::file_name))
        .with_types("string -> string")
        .with_example(r#"fs.name("logs/a.log") // => "a.log""#),
    Native::new("parent", &["path"], "A path without its last part, or `\".\"`.", |vm, args| {
        part(vm, args, path::parent)
    })
    .with_types("string -> string")
    .with_example(r#"fs.parent("logs/a.log") // => "logs""#),
    Native::new("extension", &["path"], "What follows the last dot inside the name, or `\"\"`.", |vm, args| {
        part(vm, args, Path::extension)
    })
    .with_types("string -> string")
    .with_example(r#"fs.extension("a.tar.gz") // => "gz""#),
];

fn write(vm: &mut Vm, args: &Args, put: fn(&Path, &str) -> io::Result<()>) -> Outcome<Value> {
    let (path, text) = (granted_path(vm, args, 0)?, args.scanned_text(vm, 1)?);
    // The file may be where the output goes, such as /dev/stdout.
    vm.output.flush()?;
    put(Path::new(&*path), &text).map_err(failed_to("write", &path))?;
    Ok(Value::NIL)
}

fn read_bytes(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let path = granted_path(vm, args, 0)?;
    let (mut channel, mut all) = (Channel::open(vm, &path)?, Vec::new());
    while !channel.read(vm, &path, &mut all)? {
        vm.heap.afford_text(all.len())?;
    }
    all.shrink_to_fit();
    bytes::new(vm, all)
}

fn write_bytes(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (path, bytes) = (granted_path(vm, args, 0)?, bytes::from_argument(vm, args, 1)?);
    vm.output.flush()?;
    replace_file(Path::new(&*path), &bytes).map_err(failed_to("write", &path))?;
    Ok(Value::NIL)
}

fn test(vm: &mut Vm, args: &Args, holds: fn(&Path) -> bool) -> Outcome<Value> {
    Ok(Value::boolean(holds(Path::new(&*granted_path(vm, args, 0)?))))
}

fn measure(vm: &mut Vm, args: &Args, of: fn(Metadata) -> io::Result<f64>) -> Outcome<Value> {
    let path = granted_path(vm, args, 0)?;
    fs::metadata(&*path).and_then(of).map(Value::number).map_err(failed_to("look at", &path))
}

fn list(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let (folder, mut names) = (granted_path(vm, args, 0)?, Vec::new());
    for entry in fs::read_dir(&*folder).map_err(failed_to("list", &folder))? {
        vm.step()?;
        vm.heap.afford(size_of_val(&*names))?;
        names.push(entry.map_err(failed_to("list", &folder))?.file_name());
    }
    names.sort_unstable();
    list_of_texts(vm, names.iter().map(|name| name.to_string_lossy()))
}

fn remove(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let path = granted_path(vm, args, 0)?;
    let is_folder = fs::symlink_metadata(&*path).is_ok_and(|it| it.is_dir());
    let removed = if is_folder { fs::remove_dir(&*path) } else { fs::remove_file(&*path) };
    removed.map(|()| Value::NIL).map_err(failed_to("remove", &path))
}
