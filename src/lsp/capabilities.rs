//! What the editor and the server tell each other that they can do.

use lsp_types::*;

use super::legend::legend;
use super::lines::Unit;

/// What the answers depend on, of all that an editor says of itself.
pub struct Client {
    pub unit: Unit,
    pub reads_markdown: bool,
    pub nests_symbols: bool,
}

const UNITS: [(Unit, &str); 3] =
    [(Unit::Utf8, "utf-8"), (Unit::Utf16, "utf-16"), (Unit::Utf32, "utf-32")];

impl Client {
    pub fn new(capabilities: ClientCapabilities) -> Client {
        let offered = capabilities.general.and_then(|it| it.position_encodings).unwrap_or_default();
        let known =
            |offer: &PositionEncodingKind| UNITS.into_iter().find(|it| it.1 == offer.as_str());
        let documents = capabilities.text_document.unwrap_or_default();
        let formats = documents.hover.and_then(|hover| hover.content_format).unwrap_or_default();
        let symbols = documents.document_symbol.unwrap_or_default();
        Client {
            unit: offered.iter().find_map(known).map_or(Unit::Utf16, |(unit, _)| unit),
            reads_markdown: formats.contains(&MarkupKind::Markdown),
            nests_symbols: symbols.hierarchical_document_symbol_support == Some(true),
        }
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
        legend: legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let capabilities = ServerCapabilities {
        position_encoding: encoding.map(|(_, name)| PositionEncodingKind::new(name)),
        text_document_sync: Some(sync.into()),
        code_action_provider: Some(fixes.into()),
        completion_provider: Some(completion),
        definition_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(rename)),
        semantic_tokens_provider: Some(tokens.into()),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").to_owned());
    InitializeResult {
        capabilities,
        server_info: Some(ServerInfo { name: "coho".into(), version }),
    }
}
