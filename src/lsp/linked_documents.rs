//! Which document's text the workspace has for a file. Through links, one file can be open as
//! several documents, and the one that changed last is in force.

use std::path::Path;

use lsp_types::Uri;

use super::documents::Document;
use super::server::Server;

impl Server {
    pub fn note_change(&mut self, uri: Uri) {
        self.changed.retain(|it| *it != uri);
        self.changed.push(uri);
    }

    /// Leaves a document's file to another document that has it open, or else to the disk.
    pub fn forget(&mut self, uri: &Uri) -> Option<Document> {
        let document = self.documents.remove(uri)?;
        self.changed.retain(|it| it != uri);
        if self.in_force.get(&document.path) == Some(uri) {
            self.in_force.remove(&document.path);
            self.workspace.close(&document.path);
            if let Some(heir) = self.documents.values().find(|it| it.path == document.path) {
                self.put_in_force(&heir.uri.clone());
            }
        }
        Some(document)
    }

    /// Gives the document that was in force before.
    pub fn put_in_force(&mut self, uri: &Uri) -> Option<Uri> {
        let Document { path, text, .. } = &self.documents[uri];
        self.workspace.open(path, text.clone());
        self.in_force.insert(path.clone(), uri.clone())
    }

    /// Does `work` with a document in force, since its positions are those of its own text.
    pub fn with_text_of<T>(&mut self, uri: &Uri, work: impl FnOnce(&Server) -> T) -> T {
        let is_shadowed =
            self.documents.get(uri).is_some_and(|it| self.in_force.get(&it.path) != Some(uri));
        let displaced = is_shadowed.then(|| self.put_in_force(uri)).flatten();
        let result = work(self);
        if let Some(displaced) = displaced {
            self.put_in_force(&displaced);
        }
        result
    }

    pub fn document_in_force(&self, path: &Path) -> Option<&Document> {
        self.documents.get(self.in_force.get(path)?)
    }
}
