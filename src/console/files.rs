//! The programs in the files and folders that a command is given.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

/// A folder that cannot be listed, and why.
pub type Unlisted = (PathBuf, io::Error);

/// Each path that is no folder, and the `.lox` files in each that is, once each and in order of
/// name. Hidden files and folders, and links to folders, are passed over.
pub fn lox_files(paths: &[PathBuf]) -> Vec<Result<PathBuf, Unlisted>> {
    let mut found = Vec::new();
    for path in paths {
        match path.is_dir() && path != Path::new("-") {
            true => found.extend(in_folder(path)),
            false => found.push(Ok(path.clone())),
        }
    }
    let mut seen = HashSet::new();
    found.retain(|file| file.as_ref().map_or(true, |file| seen.insert(without_dot(file))));
    found
}

fn in_folder(folder: &Path) -> impl Iterator<Item = Result<PathBuf, Unlisted>> {
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_shown);
    entries.filter_map(move |entry| match entry {
        Ok(entry) => {
            let path = entry.path();
            let is_program = path.extension().is_some_and(|it| it == "lox") && path.is_file();
            is_program.then(|| Ok(without_dot(path)))
        }
        Err(error) => Some(Err((error.path().unwrap_or(folder).to_owned(), error.into()))),
    })
}

fn without_dot(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).to_owned()
}
