//! The requests about names, each put to `ide` and its answer reworded for the protocol.

use std::rc::Rc;

use lsp_server::ErrorCode;
use lsp_types::*;

use super::capabilities::Client;
use super::lines::Lines;
use super::server::{Answer, Refusal, Server};
use crate::ide::{self, File, Sort, Symbol};

impl Server {
    fn cursor(&self, at: &TextDocumentPositionParams) -> Answer<(Rc<File>, usize, Rc<Lines>)> {
        let (file, lines) = self.file(&at.text_document)?;
        Ok((file, lines.offset(at.position), lines))
    }

    pub fn definition(&self, at: TextDocumentPositionParams) -> Answer<Vec<Location>> {
        let (file, offset, _) = self.cursor(&at)?;
        Ok(self.locations(&self.workspace.definitions(&file, offset)))
    }

    pub fn references(&self, params: ReferenceParams) -> Answer<Vec<Location>> {
        let (file, offset, _) = self.cursor(&params.text_document_position)?;
        let places = self.workspace.references(&file, offset, params.context.include_declaration);
        Ok(self.locations(&places))
    }

    pub fn highlight(&self, at: TextDocumentPositionParams) -> Answer<Vec<DocumentHighlight>> {
        let (file, offset, lines) = self.cursor(&at)?;
        let spans = self.workspace.references_within(&file, offset).into_iter();
        Ok(spans.map(|span| DocumentHighlight { range: lines.range(span), kind: None }).collect())
    }

    pub fn prepare_rename(&self, at: TextDocumentPositionParams) -> Answer<Range> {
        let (file, offset, lines) = self.cursor(&at)?;
        Ok(lines.range(self.workspace.renamable(&file, offset).map_err(failure)?))
    }

    pub fn rename(&self, params: RenameParams) -> Answer<WorkspaceEdit> {
        let (file, offset, _) = self.cursor(&params.text_document_position)?;
        let edits = self.workspace.rename(&file, offset, &params.new_name).map_err(failure)?;
        let changes =
            edits.chunk_by(|a, b| a.0.file.path() == b.0.file.path()).filter_map(|in_file| {
                let (places, texts): (Vec<_>, Vec<_>) = in_file.iter().cloned().unzip();
                let locations = self.locations(&places);
                let edits =
                    locations.iter().zip(texts).map(|(it, text)| TextEdit::new(it.range, text));
                Some((locations.first()?.uri.clone(), edits.collect()))
            });
        Ok(WorkspaceEdit::new(changes.collect()))
    }

    pub fn hover(&self, at: TextDocumentPositionParams) -> Answer<Option<Hover>> {
        let (file, offset, lines) = self.cursor(&at)?;
        let Some((span, hovers)) = self.workspace.hover(&file, offset) else { return Ok(None) };
        let (kind, [open, close], rule) = match self.client.reads_markdown {
            true => (MarkupKind::Markdown, ["````lox\n", "\n````"], "\n\n---\n\n"),
            false => (MarkupKind::PlainText, ["", ""], "\n\n"),
        };
        let sections = hovers.iter().map(|ide::Hover { signature, description }| {
            format!("{open}{signature}{close}\n\n{description}").trim_end().to_owned()
        });
        let value = sections.collect::<Vec<_>>().join(rule);
        let contents = HoverContents::Markup(MarkupContent { kind, value });
        Ok(Some(Hover { contents, range: Some(lines.range(span)) }))
    }

    pub fn completion(&self, at: TextDocumentPositionParams) -> Answer<Vec<CompletionItem>> {
        let (file, offset, _) = self.cursor(&at)?;
        let offers = self.workspace.completions(&file, offset).into_iter().enumerate();
        let items = offers.map(|(rank, offer)| {
            let (detail, description) =
                offer.about.map(|it| (it.signature, it.description)).unzip();
            CompletionItem {
                label: offer.name,
                kind: completion_kind(offer.sort, &self.client),
                detail,
                documentation: description.filter(|it| !it.is_empty()).map(Documentation::String),
                sort_text: Some(format!("{rank:06}")),
                ..Default::default()
            }
        });
        Ok(items.collect())
    }

    pub fn symbols(&self, params: DocumentSymbolParams) -> Answer<DocumentSymbolResponse> {
        let (file, lines) = self.file(&params.text_document)?;
        let symbols = file.symbols();
        if self.client.nests_symbols {
            return Ok(symbols
                .iter()
                .map(|it| nested(it, &lines, &self.client))
                .collect::<Vec<_>>()
                .into());
        }
        let with_owners = symbols.iter().flat_map(|symbol| {
            [(symbol, None)]
                .into_iter()
                .chain(symbol.members.iter().map(move |it| (it, Some(symbol))))
        });
        #[expect(deprecated, reason = "the field must be given")]
        let flat = with_owners.map(|(symbol, owner)| SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol_kind(symbol.sort, &self.client),
            location: Location::new(params.text_document.uri.clone(), lines.range(symbol.span)),
            container_name: owner.map(|owner| owner.name.clone()),
            tags: None,
            deprecated: None,
        });
        Ok(flat.collect::<Vec<_>>().into())
    }
}

fn failure(why: String) -> Refusal {
    Refusal(ErrorCode::RequestFailed, why)
}

#[expect(deprecated, reason = "the field must be given")]
fn nested(symbol: &Symbol, lines: &Lines, client: &Client) -> DocumentSymbol {
    let members: Vec<_> =
        symbol.members.iter().map(|member| nested(member, lines, client)).collect();
    DocumentSymbol {
        name: symbol.name.clone(),
        detail: symbol.detail.clone(),
        kind: symbol_kind(symbol.sort, client),
        range: lines.range(symbol.span),
        selection_range: lines.range(symbol.name_span),
        children: (!members.is_empty()).then_some(members),
        tags: None,
        deprecated: None,
    }
}

/// An editor that lists no kinds knows those of the first protocol, which has none for operators.
fn completion_kind(sort: Sort, client: &Client) -> Option<CompletionItemKind> {
    let is_known = |kind: &CompletionItemKind| match &client.completion_kinds {
        Some(known) => known.contains(kind),
        None => *kind != CompletionItemKind::OPERATOR,
    };
    Some(kinds(sort).0).filter(is_known)
}

/// A symbol must have a kind, and a declared operator is a function.
fn symbol_kind(sort: Sort, client: &Client) -> SymbolKind {
    let (kind, known) = (kinds(sort).1, client.symbol_kinds.as_ref());
    match sort {
        Sort::Operator if !known.is_some_and(|known| known.contains(&kind)) => SymbolKind::FUNCTION,
        _ => kind,
    }
}

fn kinds(sort: Sort) -> (CompletionItemKind, SymbolKind) {
    match sort {
        Sort::Variable | Sort::Parameter => (CompletionItemKind::VARIABLE, SymbolKind::VARIABLE),
        Sort::Function => (CompletionItemKind::FUNCTION, SymbolKind::FUNCTION),
        Sort::Class => (CompletionItemKind::CLASS, SymbolKind::CLASS),
        Sort::Method => (CompletionItemKind::METHOD, SymbolKind::METHOD),
        Sort::Field => (CompletionItemKind::FIELD, SymbolKind::FIELD),
        Sort::Module => (CompletionItemKind::MODULE, SymbolKind::MODULE),
        Sort::Operator => (CompletionItemKind::OPERATOR, SymbolKind::OPERATOR),
        Sort::Keyword => (CompletionItemKind::KEYWORD, SymbolKind::KEY),
    }
}
