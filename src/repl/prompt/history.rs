//! The file that keeps inputs from one session to the next.

use std::path::{Path, PathBuf};
use std::{env, fs};

use rustyline::history::{FileHistory, History as _};

use crate::diagnostic::Diagnostic;

/// It has no path if there is no home folder, or once saving has failed.
pub struct History(Option<PathBuf>);

impl History {
    pub fn load(entries: &mut FileHistory) -> History {
        let path = state_folder().map(|folder| folder.join("coho").join("history"));
        if let Some(path) = &path {
            // There is none the first time. Any other trouble shows when it is saved.
            let _ = entries.load(path);
        }
        History(path)
    }

    /// Saves at once, so that neither a crash nor another session loses an input.
    pub fn add(&mut self, entries: &mut FileHistory, input: &str) -> Result<(), Diagnostic> {
        let is_new = !input.trim().is_empty() && entries.add(input).unwrap_or(false);
        let Some(path) = self.0.take_if(|_| is_new) else { return Ok(()) };
        save(entries, &path).map_err(|error| {
            Diagnostic::warning(format!(
                "Cannot keep the history in '{}': {error}.",
                path.display()
            ))
        })?;
        self.0 = Some(path);
        Ok(())
    }
}

fn save(entries: &mut FileHistory, path: &Path) -> rustyline::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    entries.append(path)
}

fn state_folder() -> Option<PathBuf> {
    let named = env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_STATE_HOME" });
    let named = named.map(PathBuf::from).filter(|folder| folder.is_absolute());
    named.or_else(|| Some(env::home_dir()?.join(".local").join("state")))
}
