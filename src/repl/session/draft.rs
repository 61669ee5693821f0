//! Where an input ends, decided as its lines come.

use super::nesting::Nesting;
use crate::source::Source;
use crate::syntax::lexer::lex;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Dialect, first_refused};

/// The lines of an input so far.
pub struct Draft {
    text: String,
    dialect: Dialect,
    nesting: Nesting,
    is_unfinished: bool,
}

impl Draft {
    pub(super) fn new(dialect: &Dialect) -> Draft {
        let nesting = Nesting::new(dialect);
        Draft { text: String::new(), dialect: dialect.clone(), nesting, is_unfinished: false }
    }

    /// Takes a line, or the several lines of a paste.
    pub fn add(&mut self, lines: &str) {
        let mut has_code = false;
        for line in lines.split('\n') {
            self.text.extend([line, "\n"]);
            has_code |= self.nesting.read(line);
        }
        // The grammar starts from the top each time, so it is asked last. That also keeps the
        // lines after a mistake with it, where they would otherwise be run on their own.
        if has_code {
            self.is_unfinished = self.nesting.promises_more() || self.is_cut_short(&self.text);
        }
    }

    /// Whether to wait for another line.
    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// How many steps the next line is to be indented.
    pub fn depth(&self) -> usize {
        self.nesting.depth()
    }

    /// Whether no further line could make this valid, as statements or as a map.
    pub fn is_hopeless(&self) -> bool {
        !self.nesting.is_in_literal()
            && ["", "("].iter().all(|start| !self.is_cut_short(&[*start, &self.text].concat()))
    }

    /// Whether the grammar takes all of `text`, and wants more than a `;`.
    fn is_cut_short(&self, text: &str) -> bool {
        let source = Source::new("", text);
        let mut lexed = lex(&source, &self.dialect);
        let end = lexed.tokens.len();
        first_refused(&source, &lexed) == Some(end) && {
            lexed.tokens.push(Token::new(Kind::Semicolon, source.end().range()));
            first_refused(&source, &lexed).is_some()
        }
    }
}
