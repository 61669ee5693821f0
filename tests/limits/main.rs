//! Any input ends in a result or a clear error: through the command under a cap on its address
//! space, and in an engine on a small thread.

#![cfg(all(feature = "cli", unix))]

mod any_text;
mod encodings;
mod flags;
mod linear;
mod sizes;

use std::fs;
use std::process::Command;

use tempfile::TempDir;

/// A temporary folder to run the command in.
struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Ran {
    /// Nothing, if a signal ended it.
    code: Option<i32>,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Folder {
        Folder(TempDir::new().unwrap()).with("stdin", "")
    }

    /// The file called `stdin` is the command's standard input.
    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        fs::write(self.0.path().join(name), contents).unwrap();
        self
    }

    fn command(&self, arguments: &[&str]) -> Command {
        // macOS has no such cap.
        let cap = if cfg!(target_os = "linux") { "ulimit -v 4000000 &&" } else { "" };
        let mut command = Command::new("sh");
        command.args(["-c", &format!(r#"{cap} exec "$0" "$@""#), env!("CARGO_BIN_EXE_coho")]);
        command.args(arguments).current_dir(self.0.path());
        command.stdin(fs::File::open(self.0.path().join("stdin")).unwrap());
        command
    }

    fn coho(&self, arguments: &[&str]) -> Ran {
        Ran::from(self.command(arguments).output().unwrap())
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Ran {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    fn success(out: &str) -> Ran {
        Ran { code: Some(0), out: out.into(), err: String::new() }
    }

    #[track_caller]
    fn assert_failed(&self, code: i32, cause: &str) {
        assert!(self.code == Some(code) && self.err.contains(cause), "{self:?}");
        assert_brief(&self.err);
    }
}

#[track_caller]
fn assert_brief(report: &str) {
    assert!(report.len() < 20_000, "{} bytes: {report:.2000}", report.len());
}
