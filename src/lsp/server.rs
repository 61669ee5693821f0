//! The server's state, and which method goes to which handler.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_server::ErrorCode;
use lsp_types::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::capabilities::{Client, known};
use super::documents::Document;
use super::lines::Lines;
use super::uri;
use crate::ide::{File, Place, Workspace};
use crate::source::Source;

pub struct Server {
    pub client: Client,
    pub workspace: Workspace,
    pub documents: BTreeMap<Uri, Document>,
    /// The document whose text the workspace has for each open file.
    pub in_force: HashMap<PathBuf, Uri>,
    /// The documents whose texts the workspace has yet to see, the latest last.
    pub changed: Vec<Uri>,
    /// Whether a text has changed, here or on disk, since diagnostics were last sent.
    is_behind: bool,
    /// The documents whose diagnostics are yet to be taken back.
    closed: Vec<Uri>,
}

/// An error reply.
pub struct Refusal(pub ErrorCode, pub String);

pub type Answer<T> = Result<T, Refusal>;

/// A file as the editor knows it.
pub struct View {
    pub uri: Uri,
    pub lines: Rc<Lines>,
}

pub fn read<P: DeserializeOwned>(params: Value) -> Answer<P> {
    serde_json::from_value(params).map_err(|error| {
        Refusal(ErrorCode::InvalidParams, format!("The parameters are not valid: {error}."))
    })
}

pub fn write(result: impl Serialize) -> Answer<Value> {
    serde_json::to_value(result)
        .map_err(|error| Refusal(ErrorCode::InternalError, error.to_string()))
}

impl Server {
    pub fn new(params: &Value, strict: bool) -> Server {
        let folders: Vec<WorkspaceFolder> = known(&params["workspaceFolders"]).unwrap_or_default();
        let root = read(params["rootUri"].clone()).ok();
        let roots = folders.into_iter().map(|folder| folder.uri).chain(root);
        let mut roots: Vec<_> = roots.map(|root| uri::to_path(&root)).collect();
        roots.dedup();
        Server {
            client: Client::new(params),
            workspace: Workspace::new(&roots, strict),
            documents: BTreeMap::new(),
            in_force: HashMap::new(),
            changed: Vec::new(),
            is_behind: false,
            closed: Vec::new(),
        }
    }

    /// The URI that an open document was opened by, however it is spelled now.
    fn as_opened(&self, uri: Uri) -> Uri {
        if self.documents.contains_key(&uri) {
            return uri;
        }
        self.documents.keys().find(|it| uri::is_same(it, &uri)).cloned().unwrap_or(uri)
    }

    pub fn answer(&mut self, method: &str, mut params: Value) -> Answer<Value> {
        match read(params["textDocument"]["uri"].clone()).map(|uri| self.as_opened(uri)) {
            Ok(uri) => {
                params["textDocument"]["uri"] = uri.as_str().into();
                self.with_text_of(&uri, |server| server.dispatch(method, params))
            }
            Err(_) => self.dispatch(method, params),
        }
    }

    fn dispatch(&self, method: &str, params: Value) -> Answer<Value> {
        match method {
            "textDocument/codeAction" => write(self.quick_fixes(read(params)?)?),
            "textDocument/completion" => write(self.completion(read(params)?)?),
            "textDocument/definition" => write(self.definition(read(params)?)?),
            "textDocument/documentHighlight" => write(self.highlight(read(params)?)?),
            "textDocument/documentSymbol" => write(self.symbols(read(params)?)?),
            "textDocument/formatting" => write(self.formatting(read(params)?)?),
            "textDocument/hover" => write(self.hover(read(params)?)?),
            "textDocument/prepareRename" => write(self.prepare_rename(read(params)?)?),
            "textDocument/references" => write(self.references(read(params)?)?),
            "textDocument/rename" => write(self.rename(read(params)?)?),
            "textDocument/semanticTokens/full" => write(self.semantic_tokens(read(params)?)?),
            _ => Err(Refusal(ErrorCode::MethodNotFound, format!("There is no method '{method}'."))),
        }
    }

    pub fn notice(&mut self, method: &str, params: Value) -> Answer<()> {
        let unit = self.client.unit;
        match method {
            "textDocument/didOpen" => {
                let DidOpenTextDocumentParams { text_document } = read(params)?;
                let document = Document::new(text_document, unit);
                self.forget(&self.as_opened(document.uri.clone()));
                self.note_change(document.uri.clone());
                self.documents.insert(document.uri.clone(), document);
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, content_changes } = read(params)?;
                let uri = self.as_opened(text_document.uri);
                let document = self.documents.get_mut(&uri);
                let not_open = || Refusal(ErrorCode::InvalidParams, "It is not open.".to_owned());
                let document = document.ok_or_else(not_open)?;
                document.version = text_document.version;
                content_changes.into_iter().for_each(|change| document.apply(change, unit));
                self.note_change(uri);
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams { text_document } = read(params)?;
                let forgotten = self.forget(&self.as_opened(text_document.uri));
                self.closed.extend(forgotten.map(|document| document.uri));
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            _ => return Ok(()),
        }
        self.is_behind = true;
        Ok(())
    }

    /// Analyses the texts that have changed, and gives the diagnostics that the editor lacks.
    pub fn catch_up(&mut self) -> Vec<lsp_server::Notification> {
        if !std::mem::take(&mut self.is_behind) {
            return Vec::new();
        }
        let changed = std::mem::take(&mut self.changed);
        for uri in &changed {
            self.put_in_force(uri);
        }
        let cleared =
            self.closed.drain(..).map(|uri| PublishDiagnosticsParams::new(uri, vec![], None));
        let mut news: Vec<_> = cleared.collect();
        // A document that is as it was may import one that is not.
        let uris: Vec<_> = self.documents.keys().cloned().collect();
        let diagnose = |uri| self.with_text_of(uri, |it| it.diagnostics(&it.documents[uri]));
        let current: Vec<_> = uris.iter().map(diagnose).collect();
        for (document, diagnostics) in self.documents.values_mut().zip(current) {
            if changed.contains(&document.uri) || diagnostics != document.published {
                document.published.clone_from(&diagnostics);
                let version = self.client.reads_versions.then_some(document.version);
                news.push(PublishDiagnosticsParams::new(
                    document.uri.clone(),
                    diagnostics,
                    version,
                ));
            }
        }
        let method = "textDocument/publishDiagnostics";
        news.into_iter().map(|it| lsp_server::Notification::new(method.to_owned(), it)).collect()
    }

    /// An open document keeps the path that it had, even if its folder comes or goes.
    fn path(&self, uri: &Uri) -> PathBuf {
        self.documents.get(uri).map_or_else(|| uri::to_path(uri), |document| document.path.clone())
    }

    /// The file that a request is about, which need not be open.
    pub fn file(&self, document: &TextDocumentIdentifier) -> Answer<(Rc<File>, Rc<Lines>)> {
        let file = self.workspace.file(&self.path(&document.uri));
        let file =
            file.map_err(|error| Refusal(ErrorCode::RequestFailed, error.message().into()))?;
        let lines = self.lines(file.path(), file.source());
        Ok((file, lines))
    }

    fn lines(&self, path: &Path, source: &Source) -> Rc<Lines> {
        let from_disk = || Rc::new(Lines::new(source.text(), self.client.unit));
        self.document_in_force(path).map_or_else(from_disk, |document| document.lines.clone())
    }

    pub fn view(&self, path: &Path, source: &Source) -> Option<View> {
        let open = self.document_in_force(path).map(|document| document.uri.clone());
        Some(View { uri: open.or_else(|| uri::from_path(path))?, lines: self.lines(path, source) })
    }

    pub fn locations(&self, places: &[Place]) -> Vec<Location> {
        let mut views = HashMap::new();
        let locations = places.iter().filter_map(|Place { file, span }| {
            let view =
                views.entry(file.path()).or_insert_with(|| self.view(file.path(), file.source()));
            view.as_ref().map(|view| Location::new(view.uri.clone(), view.lines.range(*span)))
        });
        locations.collect()
    }
}
