//! Highlights as the protocol's semantic tokens.

use lsp_types::*;

use super::server::{Answer, Server};

impl Server {
    pub fn semantic_tokens(&self, params: SemanticTokensParams) -> Answer<SemanticTokens> {
        let (file, lines) = self.file(&params.text_document)?;
        let mut previous = Position::default();
        let tokens = self.workspace.highlights(&file).into_iter().filter_map(|piece| {
            let (token_type, token_modifiers_bitset) = self.client.legend.numbers(&piece)?;
            let Range { start, end } = lines.range(piece.span);
            let previous = std::mem::replace(&mut previous, start);
            let from = if previous.line == start.line { previous.character } else { 0 };
            Some(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character - from,
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset,
            })
        });
        Ok(SemanticTokens { result_id: None, data: tokens.collect() })
    }
}
