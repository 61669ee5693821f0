//! The scanner, or lexer: text to tokens.
//!
//! The logos crate makes a finite automaton from the spellings in `token.rs`, which takes the
//! longest match, or maximal munch. What no regular expression can describe is finished by hand:
//! string interpolation, nested comments, operators that the program declares, and mistakes whose
//! intent is plain. A token is only a kind and a span, and literals get their values in the parser.

mod book;
mod declarations;
mod runaway;
mod slips;
mod soft_keywords;
mod strings;

use logos::Logos;

use super::Dialect;
use super::token::{Kind, Token};
use crate::diagnostic::{Diagnostic, code};
use crate::source::{Source, Span};
use book::as_book_lox;
#[cfg(feature = "cli")]
pub(crate) use book::book_tokens;
pub(super) use runaway::runaway_strings;
pub(crate) use slips::{foreign_spelling, no_compound_assignment};
pub(super) use strings::{string_value, template_value};

pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    pub errors: Vec<Diagnostic>,
    /// The dialect with what this text declares.
    pub dialect: Dialect,
    /// Tokens whose extent is a guess, so that what follows them may only look wrong.
    pub guessed: Vec<Span>,
    /// Whether a string or comment was still open at the end.
    pub is_unfinished: bool,
}

pub(crate) fn lex(source: &Source, dialect: &Dialect) -> Lexed {
    match lex_so_far(source, dialect) {
        lexed if lexed.is_unfinished => runaway::lex_again(source, dialect, lexed),
        lexed => lexed,
    }
}

/// [`lex`], for a text that may go on: a string that is open takes all the rest.
pub(crate) fn lex_so_far(source: &Source, dialect: &Dialect) -> Lexed {
    Lexer::new(source, dialect, None).run()
}

/// A `${` that is open.
struct Interpolation {
    at: usize,
    string_start: usize,
    /// How many braces are open inside it.
    braces: usize,
}

struct Lexer<'s> {
    source: &'s Source,
    text: &'s str,
    lexed: Lexed,
    interpolations: Vec<Interpolation>,
    /// The start of a string, or of a part of one, that is taken to end on its line.
    runaway: Option<usize>,
    has_soft_keywords: bool,
}

impl<'s> Lexer<'s> {
    fn new(source: &'s Source, dialect: &Dialect, runaway: Option<usize>) -> Lexer<'s> {
        let text = source.text();
        let lexed = Lexed {
            tokens: Vec::with_capacity(text.len() / 4),
            errors: Vec::new(),
            dialect: dialect.clone(),
            guessed: Vec::new(),
            is_unfinished: false,
        };
        Lexer { source, text, lexed, interpolations: Vec::new(), runaway, has_soft_keywords: false }
    }

    fn run(mut self) -> Lexed {
        let mut offset = if self.text.starts_with("#!") { self.line_end(0) } else { 0 };
        while let Some(resume) = self.regular_tokens(offset) {
            offset = resume;
        }
        if let Some(outermost) = self.interpolations.first() {
            self.open_at_end(outermost.string_start);
        }
        self.withdraw_declared_symbols();
        if self.has_soft_keywords {
            soft_keywords::demote_declared(
                self.source,
                &mut self.lexed.tokens,
                &mut self.lexed.dialect.names,
            );
        }
        self.lexed
    }

    /// Lets logos run from `offset` until a token needs help, and says where to go on from.
    fn regular_tokens(&mut self, offset: usize) -> Option<usize> {
        use Kind::*;
        let mut logos = Kind::lexer(self.text);
        logos.bump(offset);
        let is_strict = self.lexed.dialect.strict;
        let has_declared = !self.lexed.dialect.operators.is_empty();
        loop {
            let kind = logos.next()?.unwrap_or(Unknown);
            let std::ops::Range { start, end } = logos.span();
            if has_declared && let Some(end) = self.declared_operator(kind, start, end) {
                return Some(end);
            }
            if is_strict && let Some((kind, length)) = as_book_lox(kind, logos.slice()) {
                return Some(self.push(kind, start, start + length));
            }
            match kind {
                Quote => return Some(self.string(start)),
                Backtick => return Some(self.template_part(start, start)),
                CommentStart => return Some(self.block_comment(start)),
                Foreign => return Some(self.foreign_operator(start, end)),
                // In `a ?.5 : 1`, the point goes with the digits.
                QuestionDot if self.text[end..].starts_with(|it: char| it.is_ascii_digit()) => {
                    return Some(self.push(Question, start, start + 1));
                }
                Unknown => return Some(self.unknown_character(start)),
                LeftBrace | RightBrace => match (kind, self.interpolations.last_mut()) {
                    (LeftBrace, Some(open)) => open.braces += 1,
                    (_, Some(&mut Interpolation { string_start, braces: 0, .. })) => {
                        self.interpolations.pop();
                        return Some(self.template_part(string_start, start));
                    }
                    (_, Some(open)) => open.braces -= 1,
                    (_, None) => {}
                },
                Number if self.lexed.tokens.last().is_some_and(|last| last.kind.is_fixity()) => {
                    return Some(self.operator_declaration(Span::new(start, end)));
                }
                _ if kind.is_fixity() && self.lacks_level(end) => {
                    self.push(kind, start, end);
                    return Some(self.operator_declaration(Span::new(end, end)));
                }
                _ => self.has_soft_keywords |= kind.is_soft_keyword(),
            }
            self.push(kind, start, end);
        }
    }

    #[inline]
    fn push(&mut self, kind: Kind, start: usize, end: usize) -> usize {
        self.lexed.tokens.push(Token::new(kind, start..end));
        end
    }

    fn line_end(&self, offset: usize) -> usize {
        self.text[offset..].find('\n').map_or(self.text.len(), |length| offset + length)
    }

    fn block_comment(&mut self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let (mut offset, mut depth) = (start, 0);
        while let Some(pair) = bytes.get(offset..offset + 2) {
            match pair {
                b"/*" => (offset, depth) = (offset + 2, depth + 1),
                b"*/" if depth == 1 => return offset + 2,
                b"*/" => (offset, depth) = (offset + 2, depth - 1),
                _ => offset += 1,
            }
        }
        self.lexed.is_unfinished = true;
        self.lexed.guessed.push(Span::new(start, bytes.len()));
        self.lexed.errors.push(
            Diagnostic::error("This comment is never closed.")
                .with_code(code::UNCLOSED_COMMENT)
                .at(self.source, Span::new(start, start + 2), "it starts here")
                .with_help("end it with '*/'; comments nest, so each '/*' inside needs one too")
                .with_book_scan(self.source, bytes.len(), "Unterminated comment."),
        );
        bytes.len()
    }
}

/// The value of a [`Kind::Number`] token.
pub(crate) fn number_value(text: &str) -> f64 {
    let digits = |text: &str, radix: u32| {
        let values = text.chars().filter_map(|digit| digit.to_digit(radix));
        values.fold(0.0, |value, digit| value * f64::from(radix) + f64::from(digit))
    };
    match text.as_bytes() {
        // Going through an integer rounds once, where summing digits would round at each.
        [b'0', b'x' | b'X', ..] => u128::from_str_radix(&text[2..].replace('_', ""), 16)
            .map_or_else(|_| digits(&text[2..], 16), |whole| whole as f64),
        _ => text.parse().or_else(|_| text.replace('_', "").parse()).unwrap_or(0.0),
    }
}
