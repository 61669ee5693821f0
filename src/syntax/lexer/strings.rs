//! Quoted strings, which are raw, and backtick strings, which have escapes and `${...}`.

use std::borrow::Cow;

use super::{Interpolation, Lexer};
use crate::diagnostic::{Diagnostic, code, quote};
use crate::source::Span;
use crate::syntax::token::Kind;

impl Lexer<'_> {
    pub(super) fn string(&mut self, start: usize) -> usize {
        if self.runaway == Some(start) {
            return self.end_runaway(start, start);
        }
        let Some(length) = self.text[start + 1..].find('"') else {
            self.open_at_end(start);
            return self.push(Kind::String, start, self.text.len());
        };
        let end = start + length + 2;
        if self.text.as_bytes()[end - 2] == b'\\'
            && let Some(real_end) = self.escaped_quote(start, end)
        {
            return real_end;
        }
        self.push(Kind::String, start, end)
    }

    /// Lexes from the backtick or `}` at `start` to the next backtick or `${`.
    pub(super) fn template_part(&mut self, string_start: usize, start: usize) -> usize {
        if self.runaway == Some(start) {
            return self.end_runaway(string_start, start);
        }
        let is_first = start == string_start;
        let last_kind = if is_first { Kind::Template } else { Kind::TemplateTail };
        let errors_before = self.lexed.errors.len();
        let mut offset = start + 1;
        while let Some(distance) = self.text[offset..].find(['`', '\\', '$']) {
            offset += distance;
            match self.text.as_bytes()[offset..] {
                [b'`', ..] => return self.push(last_kind, start, offset + 1),
                [b'$', b'{', ..] => {
                    self.interpolations.push(Interpolation { at: offset, string_start, braces: 0 });
                    let kind = if is_first { Kind::TemplateHead } else { Kind::TemplateMiddle };
                    return self.push(kind, start, offset + 2);
                }
                [b'$', ..] => offset += 1,
                _ => {
                    let (character, length) = escape(&self.text[offset..]);
                    if character.is_none() {
                        self.bad_escape(Span::new(offset, offset + length));
                    }
                    offset += length;
                }
            }
        }
        // What was scanned is probably not a string at all.
        self.lexed.errors.truncate(errors_before);
        self.open_at_end(string_start);
        self.push(last_kind, start, self.text.len())
    }

    fn bad_escape(&mut self, span: Span) {
        let text = self.source.slice(span);
        let help = match text.starts_with("\\u") {
            true => r"write a Unicode scalar value in hexadecimal between braces, as in \u{1F41F}",
            false if text.ends_with(|it| "dDwWsSb.([".contains(it)) => {
                r"for a regex, use double quotes, in which a backslash is only a backslash; or write '\\' for one"
            }
            false => r"the escapes are \n \t \r \\ \` \$ and \u{...}",
        };
        self.lexed.errors.push(
            Diagnostic::error(format!("{} is not an escape.", quote(text)))
                .with_code(code::BAD_ESCAPE)
                .at(self.source, span, "in this backtick string")
                .with_help(help),
        );
    }
}

/// What the escape at the start of `text` stands for, and its length.
fn escape(text: &str) -> (Option<char>, usize) {
    let Some(letter) = text[1..].chars().next() else { return (None, 1) };
    let character = match letter {
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        '\\' | '`' | '$' => Some(letter),
        'u' if let Some(rest) = text[2..].strip_prefix('{') => {
            let digits = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
            if !rest[digits..].starts_with('}') {
                return (None, 3 + digits);
            }
            return (
                u32::from_str_radix(&rest[..digits], 16).ok().and_then(char::from_u32),
                4 + digits,
            );
        }
        _ => None,
    };
    (character, 1 + letter.len_utf8())
}

/// The value of a [`Kind::String`] token.
pub(in crate::syntax) fn string_value(token: &str) -> Cow<'_, str> {
    let mut inside = token.chars();
    inside.next();
    // A string that is never closed has no last quote, and a slip may have another kind.
    let inside = inside.as_str();
    without_crlf(inside.strip_suffix(['"', '\'', '’', '”', '“']).unwrap_or(inside))
}

/// The text of one part of a backtick string.
pub(in crate::syntax) fn template_value(token: &str, kind: Kind) -> String {
    let closer = if matches!(kind, Kind::Template | Kind::TemplateTail) { "`" } else { "${" };
    let inside = token.get(1..).unwrap_or_default();
    let inside = without_crlf(inside.strip_suffix(closer).unwrap_or(inside));
    let (mut value, mut rest) = (String::new(), &*inside);
    while let Some(backslash) = rest.find('\\') {
        let (character, length) = escape(&rest[backslash..]);
        value += &rest[..backslash];
        value.extend(character);
        rest = &rest[backslash + length..];
    }
    value + rest
}

/// A line end in a string is a line feed, however the file was saved.
fn without_crlf(text: &str) -> Cow<'_, str> {
    if text.contains("\r\n") { text.replace("\r\n", "\n").into() } else { text.into() }
}
