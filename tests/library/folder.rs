//! A temporary folder to run the command in.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const COHO: &str = env!("CARGO_BIN_EXE_coho");

pub struct Folder(TempDir);

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    /// With the files that the examples of the reference use.
    pub fn for_examples() -> Folder {
        Folder::new().with("notes.txt", "one\ntwo\n").with("logs/a.log", "")
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Standard input is `notes.txt`, if there is one.
    pub fn run(&self, command: &mut Command) -> Ran {
        let input = fs::File::open(self.path("notes.txt")).map_or(Stdio::null(), Stdio::from);
        let output = command.current_dir(self.0.path()).stdin(input).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Ran { code: output.status.code(), out, err }
    }

    pub fn coho(&self, options: &[&str], code: &str) -> Ran {
        self.run(Command::new(COHO).arg("--error-format=short").args(options).args(["-e", code]))
    }

    /// What a program prints. It must succeed.
    #[track_caller]
    pub fn output(&self, code: &str) -> String {
        self.coho(&[], code).output()
    }

    /// In the script, `$0` is the command and `$1` is the code.
    pub fn shell(&self, script: &str, code: &str) -> Ran {
        self.run(Command::new("sh").args(["-c", script, COHO, code]))
    }
}

impl Ran {
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!((self.code, &*self.err), (Some(0), ""));
        self.out
    }

    #[track_caller]
    pub fn assert_failed(&self, part: &str) {
        assert!(self.code == Some(70) && self.err.contains(part), "no {part:?} in {self:?}");
    }
}
