//! The methods that the language calls by itself.

use super::Arithmetic;

/// An initialiser or an operator method. A class finds these by number, and not by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Hook {
    Init,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Negate,
    Equal,
    Less,
    GetIndex,
    SetIndex,
    Str,
    Iter,
}

impl Hook {
    pub const COUNT: usize = Hook::Iter as usize + 1;

    /// The bit operators have none.
    pub const fn of(op: Arithmetic) -> Option<Hook> {
        Some(match op {
            Arithmetic::Add => Hook::Add,
            Arithmetic::Subtract => Hook::Subtract,
            Arithmetic::Multiply => Hook::Multiply,
            Arithmetic::Divide => Hook::Divide,
            Arithmetic::Remainder => Hook::Remainder,
            Arithmetic::Power => Hook::Power,
            _ => return None,
        })
    }

    /// How many arguments it is called with, unless that is the program's choice.
    pub fn arity(self) -> Option<u8> {
        match self {
            Hook::Init => None,
            Hook::Negate | Hook::Str | Hook::Iter => Some(0),
            Hook::SetIndex => Some(2),
            _ => Some(1),
        }
    }
}
