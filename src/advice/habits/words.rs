//! Keywords of other languages.

use super::{GUESS, SURE};
use crate::syntax::recovery::Text;
use crate::syntax::recovery::{EVERYDAY, Repair};
use crate::syntax::token::Kind::{self, *};

impl Text<'_> {
    pub(super) fn foreign_word(&self, at: usize) -> Option<Repair> {
        let word = self.spelling(at);
        let respell = |kinds: &[Kind], message: &str, is_sure: bool| {
            (!self.is_declared(word)).then(|| self.respell((at, 1), kinds, message, is_sure))
        };
        let before_name = self.kind(at + 1) == Some(Name) && !self.starts_line(at + 1);
        let before_call = before_name && self.kind(at + 2) == Some(LeftParen);
        let variable = "Lox declares variables with 'var'.";
        let method = "A method is declared by its name alone in Lox.";
        match word {
            "function" | "def" | "fn" | "func" if before_call && self.starts_member(at) => {
                respell(&[], method, SURE)
            }
            "static" | "public" | "private" | "void" if before_call && self.starts_member(at) => {
                respell(&[], method, GUESS)
            }
            // It may as well be a function after a class that lacks its `}`.
            "fun" if before_call && self.starts_member(at) => {
                let is_inside = self.is_indented_member(at);
                let repair = self.respell((at, 1), &[], method, is_inside);
                Some(if is_inside { repair } else { Repair { cost: 2 * EVERYDAY, ..repair } })
            }
            "function" | "def" | "fn" | "func" if before_call || self.has(at + 1, &[LeftParen]) => {
                respell(&[Fun], "Lox declares functions with 'fun'.", SURE)
            }
            "let" | "const" if before_name => respell(&[Var], variable, SURE),
            "local" | "val" | "auto" | "int" | "long" | "float" | "double" | "bool" | "boolean"
            | "string" | "String"
                if before_name && matches!(self.kind(at + 2), Some(Equal | Semicolon)) =>
            {
                respell(&[Var], variable, GUESS)
            }
            "elif" | "elsif" | "elseif" => {
                let mut repair =
                    respell(&[Else, If], &format!("Lox writes '{word}' as 'else if'."), SURE)?;
                // Who writes it is likely to leave out the parentheses too.
                if self.kind(at + 1) != Some(LeftParen)
                    && let Some(header) = self.bare_header(at + 1)
                {
                    repair.remove += header.remove;
                    repair.insert.extend(header.insert);
                }
                Some(repair)
            }
            // Without its `()`, the class itself would be left.
            "new" if before_name => respell(
                &[],
                "Lox makes an instance by calling the class, without 'new'.",
                before_call || self.has(at + 2, &[Dot, Name, LeftParen]),
            ),
            "extends" if before_name => respell(&[Less], "Lox names a superclass after '<'.", SURE),
            // `!` binds tighter than `not` does elsewhere.
            "not" if self.kind(at + 1).is_some_and(Kind::starts_atom) => {
                respell(&[Bang], "Lox writes 'not' as '!'.", GUESS)
            }
            "of" | ":"
                if !self.is_strict
                    && self.kind(at + 1).is_some_and(Kind::starts_atom)
                    && at >= 4
                    && self.has(at - 4, &[For, LeftParen, Var]) =>
            {
                respell(&[In], "A loop goes over items with 'in' in Lox.", SURE)
            }
            _ => None,
        }
    }

    /// Whether the program has a variable, function, class or parameter called `word`.
    fn is_declared(&self, word: &str) -> bool {
        self.tokens.windows(3).any(|near| {
            let declares = matches!(
                (near[0].kind, near[2].kind),
                (Var | Fun | Class, _) | (LeftParen | Comma, Comma | RightParen)
            );
            declares && near[1].kind == Name && self.source.slice(near[1].span) == word
        })
    }
}
