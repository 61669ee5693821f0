//! Statements that other languages have and Lox has not.

use std::iter;

use super::{GUESS, foreign_spelling, habit};
use crate::syntax::recovery::Repair;
use crate::syntax::recovery::Text;
use crate::syntax::token::Kind::*;
use crate::syntax::token::Token;

impl Text<'_> {
    pub(super) fn foreign_statement(&self, at: usize) -> Option<Repair> {
        match self.spelling(at) {
            "switch" => self.switch(at),
            "do" => self.do_while(at),
            "super" => self.super_call(at),
            _ => None,
        }
    }

    /// `switch (x) { case ... }`, which is passed over whole.
    fn switch(&self, at: usize) -> Option<Repair> {
        let body = self.past_brackets(at + 1, RightParen)?;
        let end = self.past_brackets(body, RightBrace)?;
        matches!(self.spelling(body + 1), "case" | "default").then(|| {
            let error = foreign_spelling(self.source, self.span(at), "Lox has no 'switch'.")
                .with_help("write a chain of 'if' and 'else if'");
            habit(at, end - at, [self.tokens[body], self.tokens[end - 1]], error)
        })
    }

    /// `super(x);`
    fn super_call(&self, at: usize) -> Option<Repair> {
        self.past_brackets(at + 1, RightParen).filter(|&end| self.kind(end) == Some(Semicolon))?;
        let place = self.span(at).after();
        let error = foreign_spelling(self.source, self.span(at), "'super' needs a method's name.")
            .with_help("write 'super.init(...)' to run the superclass's initialiser")
            .with_edit(place, ".init", GUESS);
        Some(habit(at + 1, 0, [Dot, Name].map(|kind| Token::new(kind, place)), error))
    }

    /// `do { ... } while (x);`, which is read as a `while` loop.
    fn do_while(&self, at: usize) -> Option<Repair> {
        let keyword = self.past_brackets(at + 1, RightBrace)?;
        let end = self.past_brackets(keyword + 1, RightParen)?;
        self.kind(keyword).filter(|&kind| kind == While)?;
        let error = foreign_spelling(self.source, self.span(at), "Lox has no 'do' loop.")
            .with_help("write a 'while' loop, which tests its condition first");
        // The condition is dropped, since the tokens must stay in the order of the text.
        let header = [While, LeftParen, Name, RightParen];
        let header = header.map(|kind| Token::new(kind, self.span(at).before()));
        let insert = iter::chain(header, self.tokens[at + 1..keyword].iter().copied());
        let end = end + usize::from(self.kind(end) == Some(Semicolon));
        Some(habit(at, end - at, insert, error))
    }
}
