//! An editor with a folder of its own. In its texts `‸` is the cursor, and what the server points
//! at is shown in «».

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::connection::Connection;

pub struct Editor {
    pub server: Connection,
    /// The server's answer to `initialize`.
    pub greeting: Value,
    folder: TempDir,
    /// By file name, whether open or only saved.
    texts: BTreeMap<String, String>,
    cursor: (String, Value),
    version: i32,
}

impl Editor {
    pub fn new() -> Editor {
        let capabilities = json!({ "textDocument": {
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "codeAction": {
                "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } },
                "isPreferredSupport": true,
            },
            "publishDiagnostics": {
                "relatedInformation": true,
                "tagSupport": { "valueSet": [1] },
                "versionSupport": true,
            },
            "rename": { "prepareSupport": true },
        }});
        Editor::with(&[], capabilities)
    }

    pub fn with(options: &[&str], capabilities: Value) -> Editor {
        let (mut server, folder) = (Connection::start(options), TempDir::new().unwrap());
        let params = json!({ "rootUri": root(&folder), "capabilities": capabilities });
        let greeting = server.request("initialize", params).unwrap();
        server.notify("initialized", json!({}));
        let (texts, cursor) = Default::default();
        Editor { server, greeting, folder, texts, cursor, version: 0 }
    }

    /// An editor with `text` open as `main.lox`.
    pub fn showing(text: &str) -> Editor {
        let mut editor = Editor::new();
        editor.open("main.lox", text);
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        format!("{}/{}", root(&self.folder), name.replace(' ', "%20").replace('é', "%C3%A9"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn save(&mut self, name: &str, text: &str) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
        self.texts.insert(name.to_owned(), text.to_owned());
    }

    pub fn open(&mut self, name: &str, marked: &str) {
        let text = marked.replace('‸', "");
        self.cursor = (name.to_owned(), position(&text, marked.find('‸').unwrap_or(0)));
        let item =
            json!({ "uri": self.uri(name), "languageId": "lox", "version": 0, "text": text });
        self.server.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.texts.insert(name.to_owned(), text);
    }

    pub fn close(&mut self, name: &str) {
        let params = json!({ "textDocument": { "uri": self.uri(name) } });
        self.server.notify("textDocument/didClose", params);
    }

    /// Replaces the first `old` in the file that was opened last, and puts the cursor after it.
    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.texts[&self.cursor.0].find(old).unwrap();
        self.splice(start..start + old.len(), new);
    }

    pub fn splice(&mut self, bytes: std::ops::Range<usize>, new: &str) {
        let uri = self.uri(&self.cursor.0);
        let text = self.texts.get_mut(&self.cursor.0).unwrap();
        let range =
            json!({ "start": position(text, bytes.start), "end": position(text, bytes.end) });
        text.replace_range(bytes.clone(), new);
        self.cursor.1 = position(text, bytes.start + new.len());
        self.version += 1;
        let params = json!({
            "textDocument": { "uri": uri, "version": self.version },
            "contentChanges": [{ "range": range, "text": new }],
        });
        self.server.notify("textDocument/didChange", params);
    }

    /// Makes a request about the cursor, with `more` among its parameters.
    pub fn try_ask(&mut self, method: &str, mut more: Value) -> Result<Value, Value> {
        let (name, at) = &self.cursor;
        more["textDocument"] = json!({ "uri": self.uri(name) });
        more["position"] = at.clone();
        more["range"] = json!({ "start": at, "end": at });
        self.server.request(&format!("textDocument/{method}"), more)
    }

    pub fn ask(&mut self, method: &str) -> Value {
        let more = json!({ "context": { "includeDeclaration": true, "diagnostics": [] } });
        self.try_ask(method, more).unwrap()
    }

    /// What the server last published for a file, once it has caught up.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.server.request("anything", Value::Null).unwrap_err();
        let uri = self.uri(name);
        let last = self.server.notifications.iter().rfind(|it| it["params"]["uri"] == uri);
        items(&last.expect("diagnostics were published")["params"]["diagnostics"]).to_vec()
    }

    /// A file's text with the `range` of each of `ranged` marked.
    pub fn marked(&self, name: &str, ranged: &[Value]) -> String {
        self.rewritten(name, ranged, |old, _| format!("«{old}»"))
    }

    /// The text of each file that has any of `locations`, with those marked.
    pub fn marked_files(&self, locations: &Value) -> Vec<String> {
        let known = |location: &Value| self.texts.keys().any(|it| location["uri"] == self.uri(it));
        assert!(items(locations).iter().all(known), "{locations}");
        let files = self.texts.keys().filter_map(|name| {
            let here = items(locations).iter().filter(|location| location["uri"] == self.uri(name));
            let here: Vec<_> = here.cloned().collect();
            (!here.is_empty()).then(|| self.marked(name, &here))
        });
        files.collect()
    }

    /// The text of each file that a workspace edit changes, afterwards.
    pub fn edited_files(&self, edit: &Value) -> Vec<String> {
        let files = self.texts.keys().filter_map(|name| {
            let edits = items(edit["changes"].get(self.uri(name))?);
            Some(
                self.rewritten(name, edits, |_, edit| edit["newText"].as_str().unwrap().to_owned()),
            )
        });
        files.collect()
    }

    fn rewritten(&self, name: &str, ranged: &[Value], new: fn(&str, &Value) -> String) -> String {
        let (old, mut ranged) = (&self.texts[name], ranged.to_vec());
        let bytes =
            |it: &Value| offset(old, &it["range"]["start"])..offset(old, &it["range"]["end"]);
        ranged.sort_by_key(|it| bytes(it).start);
        let mut text = old.clone();
        for item in ranged.iter().rev() {
            text.replace_range(bytes(item), &new(&old[bytes(item)], item));
        }
        text
    }
}

pub fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap_or_else(|| panic!("{array} is no array"))
}

fn root(folder: &TempDir) -> String {
    format!("file://{}", folder.path().canonicalize().unwrap().display())
}

fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

fn offset(text: &str, wanted: &Value) -> usize {
    let mut boundaries = (0..=text.len()).filter(|&offset| text.is_char_boundary(offset));
    boundaries.find(|&offset| position(text, offset) == *wanted).expect("the position exists")
}
