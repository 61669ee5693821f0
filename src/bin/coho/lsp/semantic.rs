//! Highlights as the protocol's semantic tokens.

use coho::tooling::analysis::{Category, Sort};
use lsp_types::*;

use super::server::{Answer, Server};

/// A token's type is sent as its index here.
const TYPES: [(Category, SemanticTokenType); 12] = [
    (Category::Comment, SemanticTokenType::COMMENT),
    (Category::String, SemanticTokenType::STRING),
    (Category::Number, SemanticTokenType::NUMBER),
    (Category::Word(Sort::Keyword), SemanticTokenType::KEYWORD),
    (Category::Word(Sort::Operator), SemanticTokenType::OPERATOR),
    (Category::Word(Sort::Variable), SemanticTokenType::VARIABLE),
    (Category::Word(Sort::Parameter), SemanticTokenType::PARAMETER),
    (Category::Word(Sort::Function), SemanticTokenType::FUNCTION),
    (Category::Word(Sort::Class), SemanticTokenType::CLASS),
    (Category::Word(Sort::Method), SemanticTokenType::METHOD),
    (Category::Word(Sort::Field), SemanticTokenType::PROPERTY),
    (Category::Word(Sort::Module), SemanticTokenType::NAMESPACE),
];

/// Each is one bit, the lowest first.
const MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY];

pub fn legend() -> SemanticTokensLegend {
    let token_types = TYPES.map(|(_, name)| name).into();
    SemanticTokensLegend { token_types, token_modifiers: MODIFIERS.into() }
}

impl Server {
    pub fn semantic_tokens(&self, params: SemanticTokensParams) -> Answer<SemanticTokens> {
        let (file, lines) = self.file(&params.text_document)?;
        let categories = TYPES.map(|(category, _)| category);
        let mut previous = Position::default();
        let tokens = self.workspace.highlights(&file).into_iter().filter_map(|piece| {
            let token_type = categories.iter().position(|&it| it == piece.category)? as u32;
            let Range { start, end } = lines.range(piece.span);
            let previous = std::mem::replace(&mut previous, start);
            let from = if previous.line == start.line { previous.character } else { 0 };
            Some(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character - from,
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset: u32::from(piece.is_declaration)
                    | u32::from(piece.is_builtin) << 1,
            })
        });
        Ok(SemanticTokens { result_id: None, data: tokens.collect() })
    }
}
