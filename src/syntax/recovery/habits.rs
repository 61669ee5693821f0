//! Habits from other languages, and their Lox spellings.

use smallvec::SmallVec;

use super::candidates::{Repair, Text};
use crate::diagnostic::{Diagnostic, code};
use crate::source::{Source, Span};
use crate::syntax::token::{Kind, Token};

pub(in crate::syntax) fn foreign_spelling(
    source: &Source,
    span: Span,
    message: &str,
) -> Diagnostic {
    Diagnostic::error(message).with_code(code::FOREIGN_SPELLING).at(source, span, "not Lox")
}

impl Text<'_> {
    /// The repairs that undo a habit which starts at the token `at`.
    pub fn habits_at(&self, at: usize) -> impl Iterator<Item = Repair> {
        self.foreign_words(at).into_iter().chain(self.increment(at))
    }

    fn foreign_words(&self, at: usize) -> Vec<Repair> {
        let word = self.spelling(at);
        let replace = |kinds: &[Kind], message: &str| {
            let span = self.tokens[at].span;
            let words: Vec<_> = kinds.iter().filter_map(|kind| kind.spelling()).collect();
            let error = foreign_spelling(self.source, span, message);
            let error = match (words.join(" "), self.tokens.get(at + 1)) {
                (words, Some(next)) if words.is_empty() => {
                    let gap = Span::new(span.start(), next.span.start());
                    let doomed = if self.source.slice(gap).trim_end() == word { gap } else { span };
                    error.with_help(format!("remove '{word}'")).with_edit(doomed, "", true)
                }
                (words, _) => {
                    error.with_help(format!("write '{words}'")).with_edit(span, words, true)
                }
            };
            Repair {
                at,
                remove: 1,
                insert: kinds.iter().map(|&kind| Token::new(kind, span)).collect(),
                cost: 0,
                habit: Some(error),
            }
        };
        let before_name = self.kind(at + 1) == Some(Kind::Name) && !self.starts_line(at + 1);
        let method = || replace(&[], "A method is declared by its name alone in Lox.");
        match word {
            "let" | "const" if before_name => {
                vec![replace(&[Kind::Var], "Lox declares variables with 'var'.")]
            }
            "function" | "def" | "fn" | "func" => {
                let function = replace(&[Kind::Fun], "Lox declares functions with 'fun'.");
                // Dropping the word would also turn `def f();` into a call.
                let has_body = self.tokens[at..]
                    .iter()
                    .find(|token| matches!(token.kind, Kind::LeftBrace | Kind::Semicolon));
                let is_method =
                    before_name && has_body.is_some_and(|token| token.kind == Kind::LeftBrace);
                [function].into_iter().chain(is_method.then(method)).collect()
            }
            "fun" if before_name => vec![method()],
            "elif" | "elsif" | "elseif" => vec![replace(
                &[Kind::Else, Kind::If],
                &format!("Lox writes '{word}' as 'else if'."),
            )],
            "new" if before_name => {
                vec![replace(&[], "Lox makes an instance by calling the class, without 'new'.")]
            }
            "extends" if before_name => {
                vec![replace(&[Kind::Less], "Lox names a superclass after '<'.")]
            }
            _ => Vec::new(),
        }
    }

    /// `i++`, `i--` or `++i`, where `at` is the first sign.
    fn increment(&self, at: usize) -> Option<Repair> {
        let [first, second] = *self.tokens.get(at..)?.first_chunk()?;
        if !matches!(first.kind, Kind::Plus | Kind::Minus)
            || second.kind != first.kind
            || first.span.end != second.span.start
        {
            return None;
        }
        let (signs, sign) = (first.span.to(second.span), self.spelling(at));
        let is_in_path =
            |at: usize| matches!(self.kind(at), Some(Kind::Name | Kind::This | Kind::Dot));
        let follows_operand = matches!(self.kind_before(at), Some(Kind::Name | Kind::RightBracket));
        let target = match follows_operand {
            true => (0..at).rev().take_while(|&at| is_in_path(at)).last().unwrap_or(at)..at,
            false => at + 2..(at + 2..).find(|&at| !is_in_path(at))?,
        };
        let mut error =
            foreign_spelling(self.source, signs, &format!("Lox has no '{sign}{sign}'."));
        if target.is_empty() || self.kind(target.start) == Some(Kind::Dot) {
            error = error.with_help(format!("write '{sign}= 1' after what is to change"));
        } else {
            let name = self.tokens[target.start].span.to(self.tokens[target.end - 1].span);
            let text = self.source.slice(name);
            let spelled = if self.is_strict {
                format!("{text} = {text} {sign} 1")
            } else {
                format!("{text} {sign}= 1")
            };
            // Anywhere but alone, the value of the old form matters too.
            let (start, end) = (target.start.min(at), target.end.max(at + 2));
            let stands_alone = (self.starts_statement(start)
                || matches!(self.kind_before(start), Some(Kind::RightParen | Kind::Else)))
                && matches!(self.kind(end), Some(Kind::Semicolon | Kind::RightParen));
            error = error.with_help(format!("write '{spelled}'")).with_edit(
                name.to(signs),
                spelled,
                stands_alone,
            );
        }
        (follows_operand || !target.is_empty()).then(|| Repair {
            at,
            remove: 2,
            insert: SmallVec::new(),
            cost: 0,
            habit: Some(error),
        })
    }
}
