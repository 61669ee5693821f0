//! Characters that are not Lox. Where the intent is plain, the lexer says so and goes on as if
//! it had been spelled right.

use super::Lexer;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::source::{Source, Span};
use crate::syntax::operators::is_symbol_character;
use crate::syntax::token::Kind;

/// How far to look for the end of a string or comment that is not written as Lox has it.
const REACH: usize = 1000;

impl Lexer<'_> {
    pub(super) fn foreign_operator(&mut self, start: usize, end: usize) -> usize {
        let span = Span::new(start, end);
        let kind = match self.source.slice(span) {
            "&&" => Kind::And,
            "||" => Kind::Or,
            "===" => Kind::EqualEqual,
            _ => Kind::BangEqual,
        };
        if kind.is_keyword() && self.text[end..].starts_with('=') {
            let span = Span::new(start, end + 1);
            self.slip(no_compound_assignment(self.source, span, kind));
            return self.push(Kind::Equal, start, span.end());
        }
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
        let end = self.nearby_line_end(hash.start())?;
        let before = self.lexed.tokens.last();
        let starts_line =
            before.is_none_or(|last| self.text[last.span.end()..hash.start()].contains('\n'));
        let rest = self.text[hash.end()..end].trim_end();
        // With code after it, it is more likely a stray key, or a sign that goes with a name.
        let is_before_code = rest.ends_with([';', '{', '}', ')', ',']);
        let is_spaced = rest.starts_with(' ');
        let is_between_statements = before.is_none_or(|last| last.kind.parts_statements());
        let is_comment = match is_spaced {
            true => starts_line || is_between_statements,
            false => starts_line && is_between_statements && !rest.ends_with('{'),
        };
        (is_comment || !is_before_code).then(|| {
            let error = foreign_spelling(self.source, hash, "A comment starts with '//' in Lox.");
            // After a `/`, the new comment would start too early.
            let is_sure = (is_spaced || (starts_line && !is_before_code))
                && !self.text[..hash.start()].ends_with('/');
            self.slip(error.with_help("write '//'").with_edit(hash, "//", is_sure));
            end
        })
    }

    fn misquoted_string(&mut self, open: Span, closers: &[char]) -> Option<usize> {
        let rest = self.text[open.end()..].char_indices().take(REACH);
        let is_apostrophe = |end: usize| self.text[end..].starts_with(char::is_alphabetic);
        let (length, closer) = rest.take_while(|&(_, c)| c != '\n').find(|&(at, c)| {
            closers.contains(&c) && !is_apostrophe(open.end() + at + c.len_utf8())
        })?;
        let inside = &self.text[open.end()..open.end() + length];
        let span = Span::new(open.start(), open.end() + length + closer.len_utf8());
        let error =
            foreign_spelling(self.source, span, "A string takes straight double quotes in Lox.");
        // A quoted string has no escapes, so these would change its meaning.
        let is_sure = !inside.contains(['"', '\\']) && !inside.contains(closers);
        self.slip(error.with_help("put it between \" and \"").with_edit(
            span,
            format!("\"{inside}\""),
            is_sure,
        ));
        Some(self.push(Kind::String, span.start(), span.end()))
    }

    /// `"say \"hi\""`, whose first part ends at `first_end`. A word or a quote right after a
    /// string is never valid, so no program that means the backslash is taken for this.
    pub(super) fn escaped_quote(&mut self, start: usize, first_end: usize) -> Option<usize> {
        let rest = &self.text[first_end..self.nearby_line_end(first_end)?];
        let word = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        if matches!(word, "and" | "or" | "as") || (word.is_empty() && !rest.starts_with('"')) {
            return None;
        }
        let (length, _) = rest.match_indices('"').find(|&(at, _)| !rest[..at].ends_with('\\'))?;
        let message = "A backslash does not escape a quote in Lox.";
        let error = foreign_spelling(self.source, Span::new(first_end - 2, first_end), message);
        self.slip(error.with_help("a string between backticks can hold quotes: `say \"hi\"`"));
        Some(self.push(Kind::String, start, first_end + length + 1))
    }

    fn nearby_line_end(&self, offset: usize) -> Option<usize> {
        let rest = &self.text.as_bytes()[offset..];
        let length = rest.iter().take(REACH).position(|&byte| byte == b'\n');
        length.or((rest.len() <= REACH).then_some(rest.len())).map(|length| offset + length)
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
        // With nothing left between them, two tokens may become one.
        let (before, after) = (&self.text[..run.start()], &self.text[run.end()..]);
        let joins =
            |is_part: fn(char) -> bool| before.ends_with(is_part) && after.starts_with(is_part);
        let is_sure = !replacement.is_empty()
            || !(joins(|it| it.is_alphanumeric() || it == '_') || joins(is_symbol_character));
        self.slip(error.with_help(help).with_edit(run, replacement.repeat(count), is_sure));
        run.end()
    }

    fn slip(&mut self, error: Diagnostic) {
        let at = error.span().start();
        self.lexed.errors.push(error.with_book_scan(self.source, at, "Unexpected character."));
    }
}

pub(crate) fn foreign_spelling(source: &Source, span: Span, message: &str) -> Diagnostic {
    Diagnostic::error(message).with_code(code::FOREIGN_SPELLING).at(source, span, "not Lox")
}

/// For a `|=`, say, at `span`.
pub(crate) fn no_compound_assignment(source: &Source, span: Span, operator: Kind) -> Diagnostic {
    let operator = operator.spelling().unwrap_or_default();
    foreign_spelling(source, span, &format!("Lox has no '{}'.", source.slice(span)))
        .with_help(format!("write it out, as in 'a = a {operator} b'"))
}
