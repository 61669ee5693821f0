//! Line breakpoints.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

use super::files::Numbering;

/// One that the editor asks for.
#[derive(Deserialize)]
pub struct Wanted {
    pub line: usize,
    pub condition: Option<String>,
}

#[derive(Clone)]
pub struct Breakpoint {
    pub id: usize,
    real_path: PathBuf,
    pub condition: Option<String>,
}

#[derive(Default)]
pub struct Breakpoints {
    by_line: BTreeMap<usize, Vec<Breakpoint>>,
    last_id: usize,
}

impl Breakpoints {
    /// Replaces a file's, and describes each. One on a line with no code moves down to the next
    /// that has some. `lines` are those, or else why the file can have no breakpoints.
    pub fn set(
        &mut self,
        real_path: &Path,
        wanted: Vec<Wanted>,
        lines: Result<BTreeSet<usize>, String>,
        numbering: Numbering,
    ) -> Vec<Value> {
        self.by_line.values_mut().for_each(|all| all.retain(|it| it.real_path != real_path));
        let place = |Wanted { line, condition }| {
            self.last_id += 1;
            let (id, first) = (self.last_id, numbering.line_from_editor(line));
            let found = lines.as_ref().map_err(String::as_str).and_then(|lines| {
                lines.range(first..).next().ok_or("There is no code on this line, or after it.")
            });
            match found {
                Ok(&line) => {
                    let condition = condition.filter(|it| !it.trim().is_empty());
                    let breakpoint = Breakpoint { id, real_path: real_path.to_owned(), condition };
                    self.by_line.entry(line).or_default().push(breakpoint);
                    json!({ "id": id, "verified": true, "line": numbering.line_for_editor(line) })
                }
                Err(why) => {
                    json!({ "id": id, "verified": false, "line": line, "reason": "failed", "message": why })
                }
            }
        };
        wanted.into_iter().map(place).collect()
    }

    pub fn at(&self, real_path: &Path, line: usize) -> Vec<Breakpoint> {
        let on_line = self.by_line.get(&line).into_iter().flatten();
        on_line.filter(|it| it.real_path == real_path).cloned().collect()
    }
}
