//! The `coho` command, run as a process.

mod arguments;
mod bytecode;
mod colour;
mod files;
mod fix;
mod fmt;
mod formats;
mod grade;
mod manual;
#[cfg(unix)]
mod profile;
#[cfg(unix)]
mod sessions;
mod stages;
mod streams;
mod test;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const COHO: &str = env!("CARGO_BIN_EXE_coho");

/// A temporary folder to run the command in.
struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Ran {
    fn success(out: &str) -> Ran {
        Ran { code: 0, out: out.into(), err: String::new() }
    }
}

impl Folder {
    fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path());
        command.env_remove("NO_COLOR").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
        command.env("TERM", "xterm");
        command
    }

    fn coho(&self, arguments: &[&str]) -> Ran {
        self.piped(arguments, b"")
    }

    fn piped(&self, arguments: &[&str], input: &[u8]) -> Ran {
        finish(self.command(COHO, arguments), input)
    }

    /// Runs a shell script in which `coho` is the command under test.
    fn shell(&self, script: &str) -> Ran {
        let script = format!("coho() {{ \"$COHO\" \"$@\"; }}\n{script}");
        let mut command = self.command("sh", &["-c", &script]);
        command.env("COHO", COHO);
        finish(command, b"")
    }
}

fn assert_has(ran: &Ran, code: i32, parts: &[&str]) {
    let text = format!("{}{}", ran.out, ran.err);
    assert_eq!(ran.code, code, "{text}");
    parts.iter().for_each(|part| assert!(text.contains(part), "no '{part}' in:\n{text}"));
}

fn coho(arguments: &[&str]) -> Ran {
    Folder::new().coho(arguments)
}

fn finish(mut command: Command, input: &[u8]) -> Ran {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// `text` as editors save it, each way with its name.
fn ways_to_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (crlf, marked) = (text.replace('\n', "\r\n"), format!("\u{feff}{text}"));
    let marked_crlf = format!("\u{feff}{crlf}");
    vec![
        ("CRLF", crlf.into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("UTF-16LE", marked_crlf.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-8 with a mark", marked.into()),
    ]
}
