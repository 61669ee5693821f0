//! The comments, which the lexer leaves in the gaps between tokens.

use crate::syntax::token::{Kind, Token};

#[derive(Clone, Copy)]
pub(super) struct Comment<'s> {
    pub text: &'s str,
    pub start: usize,
    pub starts_line: bool,
    pub before: Before,
}

/// What a comment has after it on its line, other comments aside.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Before {
    LineEnd,
    /// A `,`, a `;` or a closing bracket. The comment is about what it follows.
    Punctuation,
    /// The comment is about that code.
    Code,
}

impl<'s> Comment<'s> {
    pub fn is_block(&self) -> bool {
        self.text.starts_with("/*")
    }

    /// The lines of a block comment that has a column of stars, which can move as a whole.
    pub fn starred_lines(&self) -> Option<impl Iterator<Item = &'s str> + use<'s>> {
        let lines = self.text.lines().map(str::trim);
        lines.clone().skip(1).all(|line| line.starts_with('*')).then_some(lines)
    }
}

/// Every comment of a valid program, in order. A `#!` line counts as one.
pub(super) fn comments<'s>(text: &'s str, tokens: &[Token]) -> Vec<Comment<'s>> {
    let mut found: Vec<Comment> = Vec::new();
    let mut offset = 0;
    for token in tokens.iter().map(Some).chain([None]) {
        let gap_end = token.map_or(text.len(), |token| token.span.start());
        let first = found.len();
        while let rest @ [_, ..] = text.as_bytes()[offset..gap_end].trim_ascii_start() {
            let start = gap_end - rest.len();
            offset = start + length(rest);
            let (starts_line, before) = (line_ends_before(text, start) > 0, Before::LineEnd);
            found.push(Comment {
                text: text[start..offset].trim_end(),
                start,
                starts_line,
                before,
            });
        }
        let Some(token) = token else { break };
        if found.len() > first && line_ends_before(text, gap_end) == 0 {
            let is_punctuation = matches!(token.kind, Kind::Comma | Kind::Semicolon)
                || token.kind.opener().is_some();
            let last_line = found[first..].iter().rposition(|it| it.starts_line).unwrap_or(0);
            for comment in &mut found[first + last_line..] {
                comment.before = if is_punctuation { Before::Punctuation } else { Before::Code };
            }
        }
        offset = token.span.end();
    }
    found
}

/// How many line ends there are in the white space before `offset`.
pub(super) fn line_ends_before(text: &str, offset: usize) -> usize {
    let white_space = text[..offset].bytes().rev().take_while(u8::is_ascii_whitespace);
    white_space.filter(|&byte| byte == b'\n').count()
}

/// Of the comment that `text` starts with.
fn length(text: &[u8]) -> usize {
    if !text.starts_with(b"/*") {
        return memchr::memchr(b'\n', text).unwrap_or(text.len());
    }
    let (mut offset, mut depth) = (2, 1);
    while depth > 0 && offset < text.len() {
        (offset, depth) = match text[offset..] {
            [b'/', b'*', ..] => (offset + 2, depth + 1),
            [b'*', b'/', ..] => (offset + 2, depth - 1),
            _ => (offset + 1, depth),
        };
    }
    offset
}
