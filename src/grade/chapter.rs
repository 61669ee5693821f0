//! How far a reader has come in the book.

use crate::testing::Flavor;

#[derive(Clone, Copy, Default)]
pub enum Chapter {
    /// The end of this chapter of the tree-walking interpreter.
    Jlox(u8),
    /// The end of this chapter of the bytecode VM.
    Clox(u8),
    /// The end of either.
    #[default]
    Last,
}

/// What an interpreter does with a file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// It prints the tokens.
    Tokens(Flavor),
    /// It prints the tree of one expression.
    Tree,
    /// It prints the value of one expression.
    Value,
    Program,
}

/// The chapter in which each of the book's interpreters gains something.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Since {
    pub jlox: u8,
    pub clox: u8,
}

impl Since {
    pub const NEVER: u8 = u8::MAX;

    pub fn and(self, other: Since) -> Since {
        Since { jlox: self.jlox.max(other.jlox), clox: self.clox.max(other.clox) }
    }
}

impl Chapter {
    pub fn parse(text: &str) -> Result<Chapter, &'static str> {
        match text.parse() {
            Ok(number @ 4..=13) => Ok(Chapter::Jlox(number)),
            Ok(number @ 16..=30) => Ok(Chapter::Clox(number)),
            Ok(14 | 15) => Err("the VM reads no files until chapter 16"),
            _ => Err("give 4 to 13 for the tree-walking interpreter, or 16 to 30 for the VM"),
        }
    }

    pub fn flavor(self) -> Option<Flavor> {
        match self {
            Chapter::Jlox(_) => Some(Flavor::Java),
            Chapter::Clox(_) => Some(Flavor::C),
            Chapter::Last => None,
        }
    }

    pub(super) fn form(self) -> Form {
        match self {
            Chapter::Jlox(..=5) => Form::Tokens(Flavor::Java),
            Chapter::Clox(..=16) => Form::Tokens(Flavor::C),
            Chapter::Jlox(6) => Form::Tree,
            Chapter::Jlox(7) | Chapter::Clox(..=20) => Form::Value,
            _ => Form::Program,
        }
    }

    pub(super) fn has(self, feature: Since) -> bool {
        match self {
            Chapter::Jlox(number) => number >= feature.jlox,
            Chapter::Clox(number) => number >= feature.clox,
            Chapter::Last => true,
        }
    }
}
