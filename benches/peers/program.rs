//! Benchmark programs on disk: `NAME.lox`, its twin `NAME.lua` and the expected `NAME.out`.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::Result;

/// No optimisation has been chosen or adjusted by looking at the last.
pub const GROUPS: [&str; 4] = ["book", "extended", "applications", "untuned"];

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Book,
    Extended,
}

pub struct Program {
    pub name: String,
    pub dialect: Dialect,
    pub lox_path: PathBuf,
    pub expected_output: String,
}

impl Program {
    /// Every program under `benches/programs`, named like `book/fibonacci`.
    pub fn discover() -> Result<Vec<Self>> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
        let mut programs = Vec::new();
        for group in GROUPS {
            let dialect = if group == "book" { Dialect::Book } else { Dialect::Extended };
            let directory = root.join(group);
            for lox_path in lox_files(&directory).map_err(|error| unreadable(&directory, error))? {
                let name =
                    format!("{group}/{}", lox_path.file_stem().unwrap_or_default().display());
                let out_path = lox_path.with_extension("out");
                let expected_output =
                    fs::read_to_string(&out_path).map_err(|error| unreadable(&out_path, error))?;
                programs.push(Self { name, dialect, lox_path, expected_output });
            }
        }
        Ok(programs)
    }

    pub fn lua_path(&self) -> PathBuf {
        self.lox_path.with_extension("lua")
    }
}

fn lox_files(directory: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "lox") {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

fn unreadable(path: &Path, error: io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}
