//! The types and modifiers that semantic tokens are numbered by.

use lsp_types::{SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend};

use crate::ide::{Category, Sort};

/// A token's type is sent as its index here.
pub const TYPES: [(Category, SemanticTokenType); 12] = [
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
