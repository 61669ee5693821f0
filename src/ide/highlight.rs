//! Colours: from the lexer alone, and then with what each name means.

use std::rc::Rc;

use super::meaning::{Meaning, meaning};
use super::{File, Name, Sort, Workspace};
use crate::source::Span;
use crate::syntax::token::{Kind, Token};

/// What a piece of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs)]
pub enum Category {
    Comment,
    String,
    Number,
    /// A name, a keyword or an operator.
    Word(Sort),
}

/// A piece of text that is within one line.
#[derive(Clone, Copy, Debug)]
pub struct Highlight {
    /// Where it is.
    pub span: Span,
    /// What it is.
    pub category: Category,
    /// Whether it is a name that is declared here.
    pub is_declaration: bool,
    /// Whether it is a name from the standard library.
    pub is_builtin: bool,
}

/// The pieces of `text` that have a colour, in order. Every name counts as a variable.
pub(crate) fn lexical(text: &str, tokens: &[Token]) -> Vec<Highlight> {
    let mut pieces = Vec::with_capacity(tokens.len());
    let mut add = |span: Span, category| {
        let mut start = span.start();
        for line in text.get(span.range()).unwrap_or_default().split(['\r', '\n']) {
            let indent = line.len() - line.trim_start().len();
            let span = Span::new(start + indent, start + line.trim_end().len());
            if !span.is_empty() {
                pieces.push(Highlight { span, category, is_declaration: false, is_builtin: false });
            }
            start += line.len() + 1;
        }
    };
    // The lexer skips only white space and comments.
    let mut gap_start = 0;
    for (at, token) in tokens.iter().enumerate() {
        add(Span::new(gap_start, token.span.start()), Category::Comment);
        let is_member = token.kind.is_member_name() && at > 0 && tokens[at - 1].kind.is_dot();
        let category = match token.kind {
            _ if is_member => Some(Category::Word(Sort::Field)),
            Kind::Name if looks_like_keyword(text, tokens, at) => {
                Some(Category::Word(Sort::Keyword))
            }
            kind => category(kind),
        };
        category.into_iter().for_each(|category| add(token.span, category));
        gap_start = token.span.end();
    }
    add(Span::new(gap_start, text.len()), Category::Comment);
    pieces
}

/// A guess from its neighbours at whether a name is a keyword here. Only the parser knows for sure.
fn looks_like_keyword(text: &str, tokens: &[Token], at: usize) -> bool {
    let kind = |at: usize| tokens.get(at).map_or(Kind::Semicolon, |token| token.kind);
    let (before, after) = (kind(at.wrapping_sub(1)), kind(at + 1));
    match text.get(tokens[at].span.range()).unwrap_or_default() {
        "match" => before != Kind::Fun && after == Kind::LeftParen,
        "is" => before.ends_operand() && after.starts_atom(),
        "yield" => after.starts_atom() || after == Kind::Star,
        "static" | "get" | "set" => after == Kind::Name,
        "operator" => before.parts_statements() && (after.is_operator() || after == Kind::Name),
        _ => false,
    }
}

fn category(kind: Kind) -> Option<Category> {
    use Kind::*;
    Some(match kind {
        Name => Category::Word(Sort::Variable),
        Number => Category::Number,
        String | Template | TemplateHead | TemplateMiddle | TemplateTail => Category::String,
        LeftParen | RightParen | LeftBrace | RightBrace | LeftBracket | RightBracket => {
            return None;
        }
        Comma | Dot | Semicolon | Colon | Unknown => return None,
        _ if kind.is_keyword() => Category::Word(Sort::Keyword),
        _ => Category::Word(Sort::Operator),
    })
}

impl Workspace {
    /// The pieces of a file that have a colour, in order.
    pub fn highlights(&self, file: &Rc<File>) -> Vec<Highlight> {
        let (text, index) = (file.source().text(), file.index());
        let (model, mut pieces) = (self.model(file), lexical(text, file.tokens()));
        for piece in &mut pieces {
            if index.is_keyword(piece.span) {
                piece.category = Category::Word(Sort::Keyword);
            }
            let Some(ident) = file.ident_at(piece.span) else { continue };
            let meaning = meaning(&model.program(), ident);
            piece.is_builtin = matches!(meaning, Meaning::Builtin(_));
            piece.is_declaration = index.role(ident).is_declaration();
            let is_called = text[piece.span.end()..].starts_with('(');
            piece.category = Category::Word(match meaning {
                _ if piece.is_declaration => Name::new(file, ident).sort(),
                Meaning::Variable(declared) | Meaning::Member(_, Some(declared)) => declared.sort(),
                Meaning::Builtin(item) => item.into(),
                _ if index.is_member(ident) && is_called => Sort::Method,
                _ if index.is_member(ident) => Sort::Field,
                _ => Sort::Variable,
            });
        }
        pieces
    }
}
