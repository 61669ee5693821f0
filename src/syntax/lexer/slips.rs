//! Characters that are not Lox. Where the intent is plain, the lexer says so and goes on as if
//! it had been spelled right.

use super::Lexer;
use crate::diagnostic::{Diagnostic, quote};
use crate::source::Span;
use crate::syntax::recovery::foreign_spelling;
use crate::syntax::token::Kind;

/// How far to look for the end of a string in the wrong quotes.
const LONGEST_MISQUOTED: usize = 500;

impl Lexer<'_> {
    pub(super) fn foreign_operator(&mut self, start: usize, end: usize) -> usize {
        let span = Span::new(start, end);
        let kind = match self.source.slice(span) {
            "&&" => Kind::And,
            "||" => Kind::Or,
            "===" => Kind::EqualEqual,
            _ => Kind::BangEqual,
        };
        let spelling = kind.spelling().unwrap_or_default();
        // A word must not run into its neighbours, as `&&` may.
        let gap = |neighbour: Option<char>| match neighbour {
            Some(character) if kind.is_keyword() && !character.is_whitespace() => " ",
            _ => "",
        };
        let (before, after) =
            (gap(self.text[..start].chars().next_back()), gap(self.text[end..].chars().next()));
        let error = foreign_spelling(
            self.source,
            span,
            &format!("Lox writes {} as '{spelling}'.", quote(self.source.slice(span))),
        )
        .with_help(format!("write '{spelling}'"))
        .with_edit(span, format!("{before}{spelling}{after}"), true);
        match kind.is_keyword() {
            true => self.slip(error),
            false => self.lexed.errors.push(error.with_book(
                self.source,
                Span::new(end - 1, end),
                "Expect expression.",
            )),
        }
        self.push(kind, start, end)
    }

    pub(super) fn unknown_character(&mut self, start: usize) -> usize {
        let character = self.text[start..].chars().next().unwrap_or_default();
        let span = Span::new(start, start + character.len_utf8());
        let understood = match character {
            '#' => self.hash_comment(span),
            '\'' | '‘' | '’' => self.misquoted_string(span, &['\'', '’']),
            '“' | '”' | '„' => self.misquoted_string(span, &['”', '“', '"']),
            '\u{200b}' | '\u{2060}' | '\u{feff}' => Some(self.odd_space(span, character, "")),
            _ if character.is_whitespace() && !character.is_control() => {
                Some(self.odd_space(span, character, " "))
            }
            _ => None,
        };
        understood.unwrap_or_else(|| match self.lexed.tokens.last_mut() {
            Some(last) if last.kind == Kind::Unknown && last.span.end() == start => {
                last.span = last.span.to(span);
                span.end()
            }
            _ => self.push(Kind::Unknown, start, span.end()),
        })
    }

    fn hash_comment(&mut self, hash: Span) -> Option<usize> {
        // In the middle of a statement it is more likely a stray key.
        let between_statements = self.lexed.tokens.last().is_none_or(|last| {
            matches!(last.kind, Kind::Semicolon | Kind::LeftBrace | Kind::RightBrace | Kind::Comma)
                || self.text[last.span.end()..hash.start()].contains('\n')
        });
        between_statements.then(|| {
            let error = foreign_spelling(self.source, hash, "A comment starts with '//' in Lox.");
            self.slip(error.with_help("write '//'").with_edit(hash, "//", true));
            self.line_end(hash.start())
        })
    }

    fn misquoted_string(&mut self, open: Span, closers: &[char]) -> Option<usize> {
        let rest = self.text[open.end()..].char_indices().take(LONGEST_MISQUOTED);
        let (length, closer) =
            rest.take_while(|&(_, c)| c != '\n').find(|(_, c)| closers.contains(c))?;
        let inside = &self.text[open.end()..open.end() + length];
        let span = Span::new(open.start(), open.end() + length + closer.len_utf8());
        let error =
            foreign_spelling(self.source, span, "A string takes straight double quotes in Lox.");
        // A quoted string has no escapes, so these would change its meaning.
        let is_sure = !inside.contains(['"', '\\']);
        self.slip(error.with_help("put it between \" and \"").with_edit(
            span,
            format!("\"{inside}\""),
            is_sure,
        ));
        Some(self.push(Kind::String, span.start(), span.end()))
    }

    fn odd_space(&mut self, span: Span, character: char, replacement: &str) -> usize {
        let (name, help) = match (character, replacement) {
            ('\u{a0}', _) => ("a no-break space", "use an ordinary space"),
            (_, "") => ("an invisible character", "remove it"),
            _ => ("not an ordinary space", "use an ordinary space"),
        };
        // Text pasted from a page is indented with many of them, which is one mistake.
        let count = self.text[span.start()..].chars().take_while(|&next| next == character).count();
        let run = Span::new(span.start(), span.start() + count * character.len_utf8());
        let error = foreign_spelling(
            self.source,
            run,
            &format!("This is {name} (U+{:04X}).", u32::from(character)),
        );
        self.slip(error.with_help(help).with_edit(run, replacement.repeat(count), true));
        run.end()
    }

    fn slip(&mut self, error: Diagnostic) {
        let at = error.span().start();
        self.lexed.errors.push(error.with_book_scan(self.source, at, "Unexpected character."));
    }
}
