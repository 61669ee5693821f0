//! What the Pratt loop keeps between two of its steps.

use super::{Language, Operator, Token};

/// What the operator table says of the next token.
pub(super) struct Lookahead<L: Language> {
    /// The key of the entry that may take it, or 0.
    pub entry: u32,
    pub operator: Option<Operator<L::Kind>>,
    /// `? b` of a ternary, from when it is parsed until `: c` is.
    pub middle: Option<(Taken<L::Kind>, L::Node)>,
}

impl<L: Language> Default for Lookahead<L> {
    fn default() -> Self {
        Lookahead { entry: 0, operator: None, middle: None }
    }
}

/// An operator met in the input.
#[derive(Clone, Copy)]
pub(super) struct Taken<K> {
    pub at: usize,
    pub token: Token<K>,
    pub operator: Operator<K>,
}
