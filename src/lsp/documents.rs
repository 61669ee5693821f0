//! The editor's open texts, kept in step with its edits.

use std::path::PathBuf;
use std::rc::Rc;

use lsp_types::{Diagnostic, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::lines::{Lines, Unit};
use super::uri;

pub struct Document {
    /// As the editor spells it.
    pub uri: Uri,
    pub path: PathBuf,
    pub version: i32,
    pub text: String,
    pub lines: Rc<Lines>,
    /// What the editor is showing.
    pub published: Vec<Diagnostic>,
}

impl Document {
    pub fn new(TextDocumentItem { uri, version, text, .. }: TextDocumentItem, unit: Unit) -> Self {
        let (path, lines) = (uri::to_path(&uri), Rc::new(Lines::new(&text, unit)));
        Document { uri, path, version, text, lines, published: Vec::new() }
    }

    pub fn apply(&mut self, change: TextDocumentContentChangeEvent, unit: Unit) {
        match change.range {
            Some(range) => {
                let [start, end] = [range.start, range.end].map(|it| self.lines.text_offset(it));
                self.text.replace_range(start.min(end)..start.max(end), &change.text);
            }
            None => self.text = change.text,
        }
        self.lines = Rc::new(Lines::new(&self.text, unit));
    }
}
