//! Mistakes that take more than one token to mend, such as a lost pair of brackets.

use super::{GUESS, foreign_spelling, habit};
use crate::diagnostic::{Diagnostic, code, quote};
use crate::syntax::recovery::FIELDS;
use crate::syntax::recovery::extent;
use crate::syntax::recovery::{EVERYDAY, Repair};
use crate::syntax::recovery::{REACH, Text};
use crate::syntax::token::Kind::{self, *};
use crate::syntax::token::Token;

impl Text<'_> {
    pub(super) fn foreign_shape(&self, at: usize) -> Option<Repair> {
        let kind = self.kind(at)?;
        match (self.kind_before(at), kind) {
            (Some(If | While | For), _) if kind != LeftParen => self.bare_header(at),
            (_, Var | Fun | Class) if self.starts_body(at) => self.declaration_as_body(at),
            (_, Var | Name) if let Some(repair) = self.field_declaration(at) => Some(repair),
            (_, Fun) if let Some(repair) = self.fun_before_method(at) => Some(repair),
            (Some(Name), LeftBrace) => self.no_parameter_list(at),
            (Some(LeftBrace | Comma), _) if let Some(repair) = self.unwritable_key(at) => {
                Some(repair)
            }
            (_, LeftBrace) if self.starts_statement(at) => self.map_as_statement(at),
            _ => None,
        }
    }

    /// Puts `open` and `close` around the tokens `at..end`.
    fn wrap(
        &self,
        at: usize,
        end: usize,
        open: &[Kind],
        close: Kind,
        report: Diagnostic,
    ) -> Repair {
        let open = open.iter().map(|&kind| Token::new(kind, self.span(at).before()));
        let close = Token::new(close, self.span(end - 1).after());
        habit(at, end - at, open.chain(self.tokens[at..end].iter().copied()).chain([close]), report)
    }

    /// `if a > b {` or `for x in xs {`
    fn bare_header(&self, at: usize) -> Option<Repair> {
        let is_for = self.kind_before(at) == Some(For);
        let mut depth = 0;
        let end = (at..self.tokens.len()).take(REACH / 100).find(|&end| {
            let kind = self.tokens[end].kind;
            depth += i32::from(kind == LeftParen) - i32::from(kind == RightParen);
            depth < 0
                || matches!(kind, LeftBrace | RightBrace)
                || (kind == Semicolon && !is_for)
                || (kind == Colon && self.starts_line(end + 1))
        })?;
        if end == at || depth != 0 || !matches!(self.kind(end), Some(LeftBrace | Colon)) {
            return None;
        }
        let is_for_in = is_for && self.has(at, &[Name, In]);
        let (open, spelled): (&[Kind], _) =
            if is_for_in { (&[LeftParen, Var], "(var ") } else { (&[LeftParen], "(") };
        let span = self.span(at).to(self.span(end - 1));
        // In `if x (y) {`, the `x` is as likely to be the mistake.
        let is_sure = self.kind(at + 1) != Some(LeftParen) || self.touches_next(at);
        let message = format!("Lox needs parentheses after {}.", quote(self.spelling(at - 1)));
        let error = Diagnostic::error(message)
            .with_code(code::FOREIGN_SPELLING)
            .at(self.source, span, "these go around this")
            .with_help(format!("write '{} {spelled}...)'", self.spelling(at - 1)))
            .with_edit(span.before(), spelled, is_sure)
            .with_edit(span.after(), ")", is_sure);
        let repair = self.wrap(at, end, open, RightParen, error);
        Some(Repair { cost: if is_sure { EVERYDAY } else { 3 * EVERYDAY }, ..repair })
    }

    /// `{a: 1}` where a block would start.
    fn map_as_statement(&self, at: usize) -> Option<Repair> {
        if self.is_strict || self.kind(at + 2) != Some(Colon) {
            return None;
        }
        let end = self.past_brackets(at, RightBrace)?;
        let whole = self.span(at).to(self.span(end - 1));
        let error = Diagnostic::error("A '{' that starts a statement opens a block, not a map.")
            .with_code(code::EXPECTED)
            .at(self.source, self.span(at), "this opens a block")
            .with_help("put the map in parentheses")
            .with_edit(whole.before(), "(", GUESS)
            .with_edit(whole.after(), ")", GUESS);
        Some(self.wrap(at, end, &[LeftParen], RightParen, error))
    }

    /// `{-1: a}` or `{class: a}`
    fn unwritable_key(&self, at: usize) -> Option<Repair> {
        let is_negative = self.has(at, &[Minus, Number]);
        let count = 1 + usize::from(is_negative);
        let is_key = (is_negative || self.kind(at)?.is_keyword()) && self.has(at + count, &[Colon]);
        if self.is_strict || !is_key || self.kind(self.enclosing(at)?) != Some(LeftBrace) {
            return None;
        }
        let span = self.span(at).to(self.span(at + count - 1));
        let key = self.source.slice(span);
        let spelled = if is_negative { format!("[{key}]") } else { format!("\"{key}\"") };
        let error = Diagnostic::error(format!("{} cannot be a map key as it is.", quote(key)))
            .with_code(code::EXPECTED)
            .at(self.source, span, "expected a name, a literal or '[...]'")
            .with_help(format!("write '{spelled}'"))
            .with_edit(span, spelled, GUESS);
        Some(habit(at, count, [Token::new(Name, span)], error))
    }

    /// `if (a) var b;`
    fn declaration_as_body(&self, at: usize) -> Option<Repair> {
        let rest = &self.tokens[at..self.tokens.len().min(at + REACH)];
        let length = match self.kind(at)? {
            Var => 1 + rest.iter().position(|token| token.kind == Semicolon)?,
            _ => extent::of_block(rest, rest.iter().position(|token| token.kind == LeftBrace)?)?,
        };
        let whole = self.span(at).to(self.span(at + length - 1));
        let error =
            Diagnostic::error("A declaration cannot be the whole body of a branch or loop.")
                .with_code(code::EXPECTED)
                .at(self.source, self.span(at), "nothing could use what this declares")
                .with_help("put it in a block, with the statements that use it")
                .with_edit(whole.before(), "{ ", GUESS)
                .with_edit(whole.after(), " }", GUESS);
        // If its `{` was lost, adding that one brace costs less.
        let repair = self.wrap(at, at + length, &[LeftBrace], RightBrace, error);
        (self.kind(at + 1) == Some(Name)).then_some(Repair { cost: 2 * EVERYDAY, ..repair })
    }

    /// `var size;` or `size = 0;` among a class's methods.
    fn field_declaration(&self, at: usize) -> Option<Repair> {
        let name = at + usize::from(matches!(self.spelling(at), "var" | "let" | "const"));
        let is_field = self.has(name, &[Name, Equal]) || self.has(name, &[Name, Semicolon]);
        if !is_field || !self.is_indented_member(at) {
            return None;
        }
        let end = (name..self.tokens.len())
            .take(REACH)
            .find(|&end| self.tokens[end].kind.parts_statements())?;
        let error = foreign_spelling(
            self.source,
            self.span(at).to(self.span(name)),
            "A class holds only methods in Lox.",
        );
        let mut error = error.with_help(FIELDS);
        error.0.notes.extend(
            (!self.is_strict).then(|| "one that the class itself has is marked 'static'".into()),
        );
        let repair = habit(at, end + 1 - at, [], error);
        // The statement may instead have fallen out of a method that was closed too early.
        (self.kind(end) == Some(Semicolon)).then_some(Repair { cost: 2 * EVERYDAY, ..repair })
    }

    /// `fun area() { ... }` among a class's methods.
    fn fun_before_method(&self, at: usize) -> Option<Repair> {
        if !self.has(at + 1, &[Name, LeftParen]) || !self.starts_member(at) {
            return None;
        }
        // It may as well be a function after a class that lacks its `}`.
        let is_inside = self.is_indented_member(at);
        let message = "A method is declared by its name alone in Lox.";
        let error = foreign_spelling(self.source, self.span(at), message)
            .with_help("remove 'fun'")
            .with_edit(self.with_space_after(self.span(at)), "", is_inside);
        let repair = habit(at, 1, [], error);
        Some(if is_inside { repair } else { Repair { cost: 2 * EVERYDAY, ..repair } })
    }

    /// `fun main {`, or a method written so.
    fn no_parameter_list(&self, at: usize) -> Option<Repair> {
        (self.kind_before(at - 1) == Some(Fun) || self.starts_member(at - 1)).then(|| {
            let place = self.span(at - 1).after();
            let error = Diagnostic::error("Expected '(' after function name.")
                .with_code(code::EXPECTED)
                .at(self.source, place, "the parameters belong here")
                .with_help(match self.starts_member(at - 1) && !self.is_strict {
                    true => format!(
                        "write '()' if there are none; a getter is 'get {}() {{ ... }}'",
                        self.spelling(at - 1)
                    ),
                    false => "write '()' if there are none".to_owned(),
                })
                .with_edit(place, "()", GUESS);
            let insert = [LeftParen, RightParen].map(|kind| Token::new(kind, place));
            Repair { cost: 2 * EVERYDAY, ..habit(at, 0, insert, error) }
        })
    }

    /// `fun (a) { ... }` as a statement, which fails only at `at`, where it lacks a `;`.
    pub fn nameless_function(&self, at: usize) -> Option<Repair> {
        let body = self.opener(at.checked_sub(1)?, RightBrace)?;
        let start = self.statement_start(body);
        let open = start + 1 + usize::from(self.kind(start + 1) == Some(Star));
        let is_function = self.kind(start) == Some(Fun) && self.kind(open) == Some(LeftParen);
        (is_function && self.kind_before(at) == Some(RightBrace)).then(|| {
            let place = self.span(open).before();
            let error = Diagnostic::error("Expected a function name.")
                .with_code(code::EXPECTED)
                .at(self.source, place, "the name belongs here")
                .with_note("a function with no name is a value, and nothing here uses it");
            habit(open, 0, [Token::new(Name, place)], error)
        })
    }
}
