//! The types and modifiers that semantic tokens are numbered by.

use lsp_types::{SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend};

use crate::ide::{Category, Highlight, Sort};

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

const MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY];

/// Those that the editor knows. A type is sent as its index, and a modifier as that bit.
pub struct Legend {
    types: Vec<(Category, SemanticTokenType)>,
    modifiers: Vec<SemanticTokenModifier>,
}

impl Legend {
    /// An editor that has no lists, and asks for tokens all the same, gets every kind.
    pub fn new(
        known_types: Option<Vec<SemanticTokenType>>,
        known_modifiers: Option<Vec<SemanticTokenModifier>>,
    ) -> Legend {
        let (mut types, mut modifiers) = (TYPES.to_vec(), MODIFIERS.to_vec());
        types.retain(|(_, it)| known_types.as_ref().is_none_or(|known| known.contains(it)));
        modifiers.retain(|it| known_modifiers.as_ref().is_none_or(|known| known.contains(it)));
        Legend { types, modifiers }
    }

    pub fn names(&self) -> SemanticTokensLegend {
        let token_types = self.types.iter().map(|(_, name)| name.clone()).collect();
        SemanticTokensLegend { token_types, token_modifiers: self.modifiers.clone() }
    }

    /// The type and the modifiers of a piece, if it has a type that the editor knows.
    pub fn numbers(&self, piece: &Highlight) -> Option<(u32, u32)> {
        let index = self.types.iter().position(|(category, _)| *category == piece.category)?;
        let bit = |modifier, is_set: bool| {
            let at = self.modifiers.iter().position(|it| *it == modifier);
            at.map_or(0, |at| u32::from(is_set) << at)
        };
        let bits = bit(SemanticTokenModifier::DECLARATION, piece.is_declaration)
            | bit(SemanticTokenModifier::DEFAULT_LIBRARY, piece.is_builtin);
        Some((index as u32, bits))
    }
}
