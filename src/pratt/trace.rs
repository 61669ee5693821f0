//! What the parser did, recorded as it runs.

use super::{Operator, Token};
use crate::source::Span;

/// One thing that chumsky's Pratt loop was seen to do.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<K> {
    /// A whole expression starts at the token with this index: an outermost one, or one between
    /// brackets.
    Begin(usize),
    /// The loop is entered, for a whole expression or for an operator's right operand.
    Enter,
    /// An operand with no operator of its own was parsed.
    Operand(Span),
    /// After an operand, the loop looks at the next token, which may be an operator.
    Look(Option<Token<K>>, Option<Operator<K>>),
    /// An operator was taken. For an infix one there is no such event: an `Enter` follows its
    /// `Look` directly.
    Take(Token<K>, Operator<K>),
    /// An operator was applied. The span is that of the result.
    Fold(Token<K>, Span),
    /// The expression of the matching `Begin` is over.
    End,
}
