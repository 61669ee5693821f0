//! Copies the tokens and comments to a document, in order. The rules for each kind of node say only
//! what goes between tokens, so they cannot lose a comment or respell a literal.

use std::iter::Peekable;
use std::vec;

use super::comments::{Before, Comment, comments, line_ends_before};
use super::document::{Document, Mark};
use crate::pratt::Table;
use crate::syntax::Parsed;
use crate::syntax::ast::Ast;
use crate::syntax::operators::{full_table, is_symbol_character};
use crate::syntax::token::{Kind, Token};

pub(super) struct Writer<'s> {
    pub ast: &'s Ast,
    pub operators: Table<Kind>,
    pub text: &'s str,
    pub tokens: &'s [Token],
    /// The index of the first token that is not yet written.
    pub next: usize,
    pub document: Document<'s>,
    comments: Peekable<vec::IntoIter<Comment<'s>>>,
    /// Where each token that has been written ends, or its first line does.
    marks: Vec<Mark>,
}

impl<'s> Writer<'s> {
    pub fn new(text: &'s str, tokens: &'s [Token], parsed: &'s Parsed) -> Writer<'s> {
        Writer {
            ast: &parsed.ast,
            operators: full_table(&parsed.dialect.operators),
            text,
            tokens,
            next: 0,
            document: Document::default(),
            comments: comments(text, tokens).into_iter().peekable(),
            marks: vec![Mark::default(); tokens.len()],
        }
    }

    pub fn is_at(&self, kind: Kind) -> bool {
        self.tokens.get(self.next).is_some_and(|token| token.kind == kind)
    }

    /// The index of the first token that starts at `offset` or later.
    pub fn token_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.span.start() < offset)
    }

    /// Whether the author went on to a new line between the last token and the next.
    pub fn was_broken_here(&self) -> bool {
        self.text[self.tokens[self.next - 1].span.end()..self.next_start()].contains('\n')
    }

    pub fn has_comment(&mut self) -> bool {
        let limit = self.next_start();
        self.comments.peek().is_some_and(|comment| comment.start < limit)
    }

    pub fn token(&mut self) {
        self.verbatim(self.tokens[self.next].span.end());
    }

    /// The next `count` tokens, each with a space after it.
    pub fn words(&mut self, count: usize) {
        for _ in 0..count {
            self.token();
            self.space();
        }
    }

    /// The next token, between spaces.
    pub fn spaced_token(&mut self) {
        self.space();
        self.words(1);
    }

    /// All from the next token to the offset `end`, just as it is.
    pub fn verbatim(&mut self, end: usize) {
        self.comments_before_token();
        let text = &self.text[self.next_start()..end];
        // Two symbols that were apart could make a third.
        if text.starts_with(is_symbol_character)
            && let Some(last) = self.tokens[..self.next].last()
            && last.span.end() < self.next_start()
            && self.text[last.span.range()].ends_with(is_symbol_character)
        {
            self.space();
        }
        self.marks[self.next] = self.document.text(text);
        while self.next_start() < end {
            self.next += 1;
        }
        while self.comments.next_if(|comment| comment.start < end).is_some() {}
    }

    /// A `,` or a `;`, which goes before any comment that would part it from its code.
    pub fn punctuation(&mut self) {
        self.trailing_comments(Before::Punctuation);
        self.document.text(&self.text[self.tokens[self.next].span.range()]);
        self.next += 1;
    }

    /// Leaves out a comma that the grammar can do without.
    pub fn skip_comma(&mut self) {
        self.next += usize::from(self.is_at(Kind::Comma));
        self.trailing_comments(Before::Punctuation);
    }

    pub fn space(&mut self) {
        self.document.space();
    }

    /// A space, or a line break if the group is broken.
    pub fn space_or_break(&mut self) {
        self.finish_line(false);
        self.document.may_break(true);
    }

    /// Nothing, or a line break if the group is broken.
    pub fn soft_break(&mut self) {
        self.finish_line(false);
        self.document.may_break(false);
    }

    pub fn newline(&mut self) {
        self.finish_line(false);
        self.document.newline(false);
    }

    /// After a break: a blank line, if the author has one before what comes next.
    pub fn keep_blank_line(&mut self) {
        let token = self.next_start();
        let start = self.comments.peek().map_or(token, |comment| comment.start.min(token));
        let closes = start == token
            && self.tokens.get(self.next).is_none_or(|token| token.kind.opener().is_some());
        if !closes && !self.document.follows_opener() && line_ends_before(self.text, start) > 1 {
            self.document.blank_line();
        }
    }

    /// A group that starts with the next token.
    pub fn group(&mut self, write: impl FnOnce(&mut Self)) {
        self.group_up_to(|writer| {
            write(writer);
            None
        });
    }

    /// A group that has to fit only up to the token that `write` gives, if it gives one.
    pub fn group_up_to(&mut self, write: impl FnOnce(&mut Self) -> Option<usize>) {
        self.comments_before_token();
        let group = self.document.open();
        let limit = write(self).map(|token| self.marks[token]);
        self.document.close(group, limit);
    }

    /// After a space if all of it fits there, and otherwise indented on the next line.
    pub fn hanging(&mut self, write: impl FnOnce(&mut Self)) {
        let group = self.document.open();
        self.indented(|writer| {
            writer.space_or_break();
            write(writer);
        });
        self.document.close(group, None);
    }

    pub fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.document.indent(true);
        write(self);
        self.document.indent(false);
    }

    /// The comments before a closing bracket or the end, which are indented as the code above them.
    pub fn last_comments(&mut self) {
        self.finish_line(false);
        self.leading_comments(false);
    }

    fn next_start(&self) -> usize {
        self.tokens.get(self.next).map_or(self.text.len(), |token| token.span.start())
    }

    fn comments_before_token(&mut self) {
        if self.has_comment() {
            let kind = self.tokens[self.next].kind;
            let stands_left =
                kind == Kind::LeftBrace || kind.continues_statement() || kind.opener().is_some();
            let is_hanging = self.document.text_before().is_some() && !stands_left;
            self.finish_line(is_hanging);
            self.leading_comments(is_hanging);
        }
    }

    /// The comments that belong to the code before them. They wait until something else is written,
    /// so that the groups which that code closes do not break for them.
    fn finish_line(&mut self, is_hanging: bool) {
        self.trailing_comments(Before::Punctuation);
        if self.trailing_comments(Before::LineEnd) {
            self.document.newline(is_hanging);
        }
    }

    /// Tells whether there were any.
    fn trailing_comments(&mut self, before: Before) -> bool {
        let limit = self.next_start();
        let trails = |it: &Comment| it.start < limit && !it.starts_line && it.before == before;
        let mut has_written = false;
        while self.document.text_before().is_some()
            && let Some(comment) = self.comments.next_if(trails)
        {
            has_written = true;
            if !comment.is_block() {
                self.document.unmeasured_space();
                self.document.unmeasured_text(comment.text);
                break;
            }
            if before == Before::LineEnd || !self.document.follows_opener() {
                self.space();
            }
            self.document.text(comment.text);
        }
        has_written
    }

    fn leading_comments(&mut self, is_hanging: bool) {
        let limit = self.next_start();
        while let Some(&comment) = self.comments.peek().filter(|it| it.start < limit) {
            if comment.before == Before::Code {
                self.comments.next();
                if !self.document.follows_opener() {
                    self.space();
                }
                self.document.text(comment.text);
                self.space();
            } else {
                self.document.newline(is_hanging);
                self.keep_blank_line();
                self.comments.next();
                self.comment_on_own_line(comment, is_hanging);
                self.keep_blank_line();
            }
        }
    }

    fn comment_on_own_line(&mut self, comment: Comment<'s>, is_hanging: bool) {
        match comment.starred_lines() {
            Some(lines) => lines.enumerate().for_each(|(number, line)| {
                if number > 0 {
                    self.document.newline(is_hanging);
                    self.document.text(" ");
                }
                self.document.text(line);
            }),
            None => _ = self.document.text(comment.text),
        }
        if comment.is_block() {
            self.trailing_comments(Before::LineEnd);
        }
        self.document.newline(is_hanging);
    }
}
