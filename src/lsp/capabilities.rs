//! What the editor and the server tell each other that they can do.

use std::num::NonZeroU32;

use lsp_server::Request;
use lsp_types::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::legend::Legend;
use super::lines::Unit;
use super::process;

/// What the answers depend on, of all that an editor says of itself.
pub struct Client {
    pub process: Option<NonZeroU32>,
    pub unit: Unit,
    pub reads_markdown: bool,
    pub nests_symbols: bool,
    pub shows_related: bool,
    pub fades_unnecessary: bool,
    pub reads_versions: bool,
    pub takes_quick_fixes: bool,
    pub prefers_fixes: bool,
    pub prepares_renames: bool,
    /// The kinds that it knows, if it lists them.
    pub completion_kinds: Option<Vec<CompletionItemKind>>,
    pub symbol_kinds: Option<Vec<SymbolKind>>,
    pub legend: Legend,
    /// Whether it can watch files, and has yet to be asked to.
    may_watch: bool,
}

const UNITS: [(Unit, &str); 3] =
    [(Unit::Utf8, "utf-8"), (Unit::Utf16, "utf-16"), (Unit::Utf32, "utf-32")];

/// The items of an array that are understood. A later protocol may add others.
pub fn known<T: DeserializeOwned>(array: &Value) -> Option<Vec<T>> {
    Some(array.as_array()?.iter().filter_map(|item| T::deserialize(item).ok()).collect())
}

impl Client {
    /// Picks from the parameters of `initialize`. lsp-types would refuse them whole for one value
    /// that it does not know.
    pub fn new(params: &Value) -> Client {
        let offers = &params["capabilities"];
        let documents = &offers["textDocument"];
        let (diagnostics, actions) = (&documents["publishDiagnostics"], &documents["codeAction"]);
        let tokens = &documents["semanticTokens"];
        let units: Vec<String> = known(&offers["general"]["positionEncodings"]).unwrap_or_default();
        let unit = units.iter().find_map(|offer| UNITS.into_iter().find(|it| it.1 == offer));
        let formats = known(&documents["hover"]["contentFormat"]).unwrap_or_default();
        let tags = known(&diagnostics["tagSupport"]["valueSet"]).unwrap_or_default();
        // An editor outside the server's container names a process that cannot be seen from here.
        let process = NonZeroU32::deserialize(&params["processId"]).ok();
        Client {
            process: process.filter(|&id| !process::is_gone(id)),
            unit: unit.map_or(Unit::Utf16, |(unit, _)| unit),
            reads_markdown: formats.first() == Some(&MarkupKind::Markdown),
            nests_symbols: documents["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            shows_related: diagnostics["relatedInformation"] == true,
            fades_unnecessary: tags.contains(&DiagnosticTag::UNNECESSARY),
            reads_versions: diagnostics["versionSupport"] == true,
            takes_quick_fixes: actions["codeActionLiteralSupport"].is_object(),
            prefers_fixes: actions["isPreferredSupport"] == true,
            prepares_renames: documents["rename"]["prepareSupport"] == true,
            completion_kinds: known(&documents["completion"]["completionItemKind"]["valueSet"]),
            symbol_kinds: known(&documents["documentSymbol"]["symbolKind"]["valueSet"]),
            legend: Legend::new(known(&tokens["tokenTypes"]), known(&tokens["tokenModifiers"])),
            may_watch: offers["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true,
        }
    }

    /// The request to be told when a program changes on disk, the first time that it may be made.
    pub fn watch_files(&mut self) -> Option<Request> {
        let registration = json!({
            "id": "programs",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": "**/*.lox" }] },
        });
        let (method, params) =
            ("client/registerCapability".to_owned(), json!({ "registrations": [registration] }));
        let request = Request { id: "watch".to_owned().into(), method, params };
        std::mem::take(&mut self.may_watch).then_some(request)
    }
}

/// The answer to `initialize`.
pub fn greeting(client: &Client) -> InitializeResult {
    let encoding = UNITS.into_iter().find(|&(unit, _)| unit == client.unit);
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let fixes = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
        ..Default::default()
    };
    let completion =
        CompletionOptions { trigger_characters: Some(vec![".".to_owned()]), ..Default::default() };
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let tokens = SemanticTokensOptions {
        legend: client.legend.names(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let capabilities = ServerCapabilities {
        position_encoding: encoding.map(|(_, name)| PositionEncodingKind::new(name)),
        text_document_sync: Some(sync.into()),
        code_action_provider: client.takes_quick_fixes.then(|| fixes.into()),
        completion_provider: Some(completion),
        definition_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if client.prepares_renames {
            OneOf::Right(rename)
        } else {
            OneOf::Left(true)
        }),
        semantic_tokens_provider: Some(tokens.into()),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").to_owned());
    InitializeResult {
        capabilities,
        server_info: Some(ServerInfo { name: "coho".into(), version }),
    }
}
