//! Text to tokens. It never fails: a bad literal is reported when the parser asks for its value,
//! and a character that means nothing is a token that no rule takes.

use std::collections::HashSet;

use coho::pratt::prelude::*;

/// An operator or a keyword is its own kind, so the grammar reads as the language does.
pub type Kind = &'static str;

pub const NAME: Kind = "(name)";
pub const NUMBER: Kind = "(number)";
pub const STRING: Kind = "(string)";
const UNKNOWN: Kind = "(unknown)";

/// Longest first. `==` and `!=` are not in the language, but deserve an error of their own.
const PUNCTUATION: &str = "=== !== == != <= >= += -= && || = < > + - * / ! ? : . , ; ( ) [ ] { }";
const KEYWORDS: &str =
    "var if else while break return function typeof this true false null pi Object Array";

/// Whether this is a name or a keyword. Either can be declared, or name a property.
pub fn is_word(kind: Kind) -> bool {
    kind == NAME || kind.starts_with(char::is_alphabetic)
}

pub fn tokens(text: &str) -> Vec<Token<Kind>> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = if rest.starts_with("//") {
            rest.find(['\n', '\r']).unwrap_or(rest.len())
        } else {
            let ((kind, length), start) = (token(first, rest), text.len() - rest.len());
            tokens.push(Token::new(kind, start..start + length));
            length
        };
        rest = rest[length..].trim_start();
    }
    tokens
}

fn token(first: char, text: &str) -> (Kind, usize) {
    match first {
        '0'..='9' => (NUMBER, number_length(text)),
        '"' | '\'' => (STRING, string_length(first, text)),
        _ if first.is_alphabetic() || matches!(first, '_' | '$') => {
            let word = &text[..word_length(text)];
            (KEYWORDS.split(' ').find(|&keyword| keyword == word).unwrap_or(NAME), word.len())
        }
        _ => match PUNCTUATION.split(' ').find(|symbol| text.starts_with(symbol)) {
            Some(symbol) => (symbol, symbol.len()),
            None => (UNKNOWN, first.len_utf8()),
        },
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').unwrap_or(text.len())
}

/// Letters that touch a number are taken with it, which makes `3px` one bad number.
fn number_length(text: &str) -> usize {
    let mut length = word_length(text);
    if text[..length].bytes().all(|byte| byte.is_ascii_digit()) && text[length..].starts_with('.') {
        length += 1 + word_length(&text[length + 1..]);
    }
    if text[..length].ends_with(['e', 'E']) && text[length..].starts_with(['+', '-']) {
        length += 1 + word_length(&text[length + 1..]);
    }
    length
}

fn string_length(quote: char, text: &str) -> usize {
    let mut characters = text.char_indices().skip(1).peekable();
    while let Some((at, character)) = characters.next_if(|(_, c)| !matches!(c, '\n' | '\r')) {
        if character == quote {
            return at + 1;
        }
        if character == '\\' && characters.next().is_some_and(|(_, c)| c == '\r') {
            characters.next_if(|&(_, c)| c == '\n');
        }
    }
    // It is never closed. What ends its line most likely belongs to the code around it.
    let line = &text[..characters.peek().map_or(text.len(), |&(at, _)| at)];
    line.trim_end_matches([')', ']', '{', '}', ',', ';', ' ']).len()
}

/// The keywords that could not be variables, whatever is declared: `if (a) {`, `typeof b`.
pub fn certain_keywords(tokens: &[Token<Kind>]) -> HashSet<Span> {
    let kind = |index: usize| tokens.get(index).map_or(";", |token| token.kind);
    let (mut certain, mut open) = (HashSet::new(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        let (before, next) = (kind(index.wrapping_sub(1)), kind(index + 1));
        let has_operand = is_word(next) || matches!(next, NUMBER | STRING | "!" | "{");
        let is_alone = matches!(before, ";" | "{" | "}") && next == ";";
        match token.kind {
            "(" => open.push(index),
            ")" => {
                let head = open.pop().and_then(|open| tokens.get(open.wrapping_sub(1)));
                let is_keyword =
                    |head: &&Token<_>| matches!(head.kind, "if" | "while" | "function");
                certain.extend(head.filter(is_keyword).filter(|_| next == "{").map(|it| it.span));
            }
            "var" | "function" | "else" | "typeof" | "return" if has_operand => {
                certain.insert(token.span);
            }
            "return" | "break" if is_alone => _ = certain.insert(token.span),
            _ => {}
        }
    }
    certain
}
