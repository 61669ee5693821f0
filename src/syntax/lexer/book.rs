//! Where the scanner of *Crafting Interpreters* sees other tokens than Coho's lexer does.

use logos::Logos;

use crate::syntax::token::{Kind, Token};

/// Just what the book's scanner finds, with no guess at what a mistake was meant to be. Each
/// character that it refuses is an `Unknown`, and a string that never ends is a `Quote`.
pub(crate) fn book_tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut offset) = (Vec::new(), 0);
    loop {
        let mut logos = Kind::lexer(&text[offset..]);
        let Some(kind) = logos.next().map(|kind| kind.unwrap_or(Kind::Unknown)) else { break };
        let start = offset + logos.span().start;
        let rest = &text[start..];
        let (kind, length) = match (kind, as_book_lox(kind, logos.slice())) {
            (_, Some(token)) => token,
            (Kind::Quote, _) if let Some(inside) = rest[1..].find('"') => {
                (Kind::String, inside + 2)
            }
            (Kind::Quote, _) => (kind, rest.len()),
            (Kind::Unknown | Kind::Foreign, _) => (Kind::Unknown, rest.ceil_char_boundary(1)),
            _ => (kind, logos.slice().len()),
        };
        offset = start + length;
        tokens.push(Token::new(kind, start..offset));
    }
    tokens
}

/// The token that the book's scanner finds at the start of `text`, and its length, if that is
/// not `kind` itself.
pub(super) fn as_book_lox(kind: Kind, text: &str) -> Option<(Kind, usize)> {
    use Kind::*;
    let first = match kind {
        Number => {
            let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
            let whole = digits(text);
            let length = whole + text[whole..].strip_prefix('.').map_or(0, |rest| 1 + digits(rest));
            return (length < text.len()).then_some((Number, length));
        }
        _ if kind.is_soft_keyword() => return Some((Name, text.len())),
        Foreign if text == "===" => return Some((EqualEqual, 2)),
        Foreign if text == "!==" => return Some((BangEqual, 2)),
        PlusEqual => Plus,
        MinusEqual => Minus,
        StarStar | StarEqual => Star,
        SlashEqual | CommentStart => Slash,
        Arrow => Equal,
        Ellipsis => Dot,
        LessLess => Less,
        GreaterGreater => Greater,
        LeftBracket | RightBracket | Question | Colon | Percent | PercentEqual => Unknown,
        Ampersand | Bar | Caret | Tilde | Backtick | QuestionQuestion | QuestionDot => Unknown,
        _ => return None,
    };
    Some((first, 1))
}
