//! Operators and numbers as other languages write them.

use super::{GUESS, SURE, foreign_spelling, habit, no_compound_assignment};
use crate::syntax::recovery::Repair;
use crate::syntax::recovery::Text;
use crate::syntax::token::Kind::{self, *};
use crate::syntax::token::Token;

impl Text<'_> {
    pub(super) fn foreign_sign(&self, at: usize) -> Option<Repair> {
        let pair = (self.kind(at)?, self.kind(at + 1)?);
        if !self.touches_next(at) {
            return None;
        }
        match pair {
            (Plus, Plus) | (Minus, Minus) => self.increment(at),
            (
                operator @ (Bar | Ampersand | Caret | StarStar | LessLess | GreaterGreater),
                Equal,
            ) => {
                let span = self.span(at).to(self.span(at + 1));
                let error = no_compound_assignment(self.source, span, operator);
                Some(habit(at, 2, [Token::new(Equal, span)], error))
            }
            // Beside another dot, a dot is no decimal point.
            (Dot, Number) if self.kind_before(at) == Some(Dot) => None,
            (Number, Dot) if self.kind(at + 2) == Some(Dot) => None,
            (Dot, Number) if !self.kind_before(at).is_some_and(Kind::ends_operand) => {
                self.bare_point(at, format!("0.{}", self.spelling(at + 1)))
            }
            (Number, Dot) if self.kind(at + 2).is_none_or(|next| !next.starts_atom()) => {
                self.bare_point(at, format!("{}.0", self.spelling(at)))
            }
            _ => None,
        }
    }

    /// `.5` or `5.`
    fn bare_point(&self, at: usize, spelled: std::string::String) -> Option<Repair> {
        let span = self.span(at).to(self.span(at + 1));
        let digits = self.source.slice(span).trim_matches('.');
        digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| {
            let message = "A number needs a digit on each side of its point.";
            // At the end of a line, the point may be meant as a `;`.
            let is_sure = if self.starts_line(at + 2) { GUESS } else { SURE };
            let error = foreign_spelling(self.source, span, message)
                .with_help(format!("write '{spelled}'"))
                .with_edit(span, self.set_apart(span, &spelled), is_sure);
            habit(at, 2, [Token::new(Number, span)], error)
        })
    }

    /// `i++`, `i--` or `++i`, where `at` is the first sign.
    fn increment(&self, at: usize) -> Option<Repair> {
        let (signs, sign) = (self.span(at).to(self.span(at + 1)), self.spelling(at));
        let is_in_path = |at: usize| {
            matches!(self.kind(at), Some(Name | This | Dot))
                && (self.kind(at) == Some(Dot) || self.kind_before(at) != Some(Name))
        };
        let is_postfix = matches!(self.kind_before(at), Some(Name | RightBracket));
        let target = match is_postfix {
            true => (0..at).rev().take_while(|&at| is_in_path(at)).last().unwrap_or(at)..at,
            false => at + 2..(at + 2..).find(|&at| !is_in_path(at))?,
        };
        let error = foreign_spelling(self.source, signs, &format!("Lox has no '{sign}{sign}'."));
        let is_whole = !target.is_empty()
            && self.kind(target.start) != Some(Dot)
            && (is_postfix || !matches!(self.kind(target.end), Some(LeftBracket | LeftParen)));
        if !is_whole {
            let error = error.with_help(format!("write '{sign}= 1' after what is to change"));
            return (is_postfix || !target.is_empty()).then(|| habit(at, 2, [], error));
        }
        let name = self.span(target.start).to(self.span(target.end - 1));
        let text = self.source.slice(name);
        // The long form is book Lox, so it is right with and without --strict.
        let spelled = format!("{text} = {text} {sign} 1");
        let (start, end) = (target.start.min(at), target.end.max(at + 2));
        let starts_alone = self.starts_statement(start) || self.starts_body(start);
        let ends_alone = matches!(self.kind(end), Some(Semicolon | RightParen | RightBrace))
            || self.starts_line(end);
        let error = match starts_alone && ends_alone {
            true => error
                .with_help(match self.is_strict {
                    true => format!("write '{spelled}'"),
                    false => format!("write '{spelled}' or '{text} {sign}= 1'"),
                })
                .with_edit(name.to(signs), spelled, SURE),
            // Here the value of the old form matters too.
            false => error.with_help(format!("write '{spelled}' as a statement of its own")),
        };
        Some(habit(at, 2, [], error))
    }
}
