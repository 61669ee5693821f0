//! A program's files, and how the editor names places in them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::bytecode::Verified;
use crate::console::options::Options;
use crate::diagnostic::Diagnostic;
use crate::driver::{self, Dialect};
use crate::engine::compile::{self, Compiled, Request};
use crate::optimise::{Exposure, Passes};

/// Compiles a file and its imports. Only with [`Exposure::Debugged`] can it be debugged.
pub fn compile(
    path: &Path,
    exposure: Exposure,
    options: &Options,
) -> Result<Compiled, Vec<Diagnostic>> {
    let name = path.display().to_string();
    let bytes =
        compile::read(path).map_err(|error| vec![Diagnostic::file_error("read", &name, &error)])?;
    let source = &driver::decode(&name, bytes).map_err(|error| vec![error])?;
    let dialect = &Dialect::of_file(options.strict).0;
    Request {
        source,
        dialect,
        exposure,
        may_import: !options.sandbox,
        passes: Passes::all_if(!options.no_optimize),
    }
    .compile()
}

/// What tells one file from another, however it is reached.
pub fn real_path(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// A program and all that it imports, by their serials.
pub struct Files(HashMap<u64, File>);

pub struct File {
    pub program: Arc<Verified>,
    pub real_path: PathBuf,
}

impl Files {
    pub fn of(main: &Arc<Verified>) -> Files {
        let (mut files, mut waiting) = (HashMap::default(), vec![main]);
        while let Some(program) = waiting.pop() {
            files.entry(program.serial).or_insert_with(|| {
                waiting.extend(&program.imports);
                File {
                    program: program.clone(),
                    real_path: real_path(program.source.name().as_ref()),
                }
            });
        }
        Files(files)
    }

    /// Nothing, for code that was typed into the debug console.
    pub fn get(&self, program: &Verified) -> Option<&File> {
        self.0.get(&program.serial)
    }

    pub fn at(&self, real_path: &Path) -> Option<&File> {
        self.0.values().find(|file| file.real_path == real_path)
    }
}

impl File {
    /// The lines on which a program can stop.
    pub fn lines_with_stops(&self) -> BTreeSet<usize> {
        let all = self.program.functions.iter().flat_map(|function| &function.debug);
        let stops = all.flat_map(|debug| &debug.stops);
        stops.map(|(_, span)| self.program.source.line_of(span.start())).collect()
    }

    /// Its path is spelled as it was reached, since the editor may have it open through a link.
    pub fn describe(&self) -> Value {
        let reached = Path::new(self.program.source.name());
        let goes_up = reached.components().any(|part| part == Component::ParentDir);
        let path = if goes_up { &self.real_path } else { reached };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        json!({ "name": name, "path": path.to_string_lossy() })
    }
}

/// Whether the editor counts from 0 or from 1.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Numbering {
    lines_start_at1: Option<bool>,
    columns_start_at1: Option<bool>,
}

impl Numbering {
    pub fn line_from_editor(self, line: usize) -> usize {
        line.saturating_add(usize::from(self.lines_start_at1 == Some(false)))
    }

    pub fn line_for_editor(self, line: usize) -> usize {
        line - usize::from(self.lines_start_at1 == Some(false))
    }

    /// An offset's line, and its column in UTF-16 code units.
    pub fn place_for_editor(self, program: &Verified, offset: usize) -> (usize, usize) {
        let (source, line) = (&program.source, program.source.line_of(offset));
        let before = source.text().get(source.line_span(line).start()..offset).unwrap_or_default();
        let first_column = usize::from(self.columns_start_at1 != Some(false));
        (self.line_for_editor(line), first_column + before.encode_utf16().count())
    }
}
