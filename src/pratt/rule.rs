//! Committing to a rule, and recovering when it fails.

use chumsky::input::InputRef;
use chumsky::prelude::*;

use super::{Extra, Language, Problem, State, Token, Tokens};
use crate::source::Span;

pub(crate) type Input<'t, 'p, L> = InputRef<'t, 'p, Tokens<'t, L>, Extra<L>>;

/// Any chumsky parser from `L`'s tokens to an `O`.
pub trait Rule<'t, L: Language, O>: Parser<'t, Tokens<'t, L>, O, Extra<L>> + Clone + 't {
    /// If this rule does not match, that is the error "Expected `what`, found ...".
    fn required(self, what: &'static str) -> impl Rule<'t, L, O>
    where
        O: 't,
    {
        self.or(missing(what))
    }

    /// Maps the output with the span of the tokens that it came from, and the state.
    fn build<U: 't>(
        self,
        build: impl Fn(O, Span, &mut State<L>) -> U + Clone + 't,
    ) -> impl Rule<'t, L, U>
    where
        O: 't,
    {
        self.map_with(move |output, extra| {
            let span = span_of(extra.slice());
            build(output, span, extra.state())
        })
    }

    /// Counts this rule toward the nesting limit of 12,000, as expressions are counted. A rule
    /// that can contain itself should, so that no input can use up the memory.
    fn nested(self) -> impl Rule<'t, L, O>
    where
        O: 't,
    {
        custom(move |input: &mut Input<'t, '_, L>| {
            let (at, depth) = (position(input), input.state().depth);
            input.state().descend(at);
            let output = input.parse(&self);
            input.state().depth = depth;
            output
        })
    }

    /// After an error in this rule, keeps the error, skips the rest of the rule's text and goes
    /// on with `fallback`. The text ends after `terminator`, after a block in `braces`, or before
    /// the end of the block that it is in.
    fn recover(
        self,
        terminator: L::Kind,
        braces: [L::Kind; 2],
        fallback: impl Fn() -> O + Clone + 't,
    ) -> impl Rule<'t, L, O>
    where
        O: 't,
    {
        let extent = move |tokens: Tokens<'t, L>, failed_at: usize| {
            let mut depth = 0;
            for (index, token) in tokens.iter().enumerate() {
                let closes = token.kind == braces[1];
                if closes && depth == 0 {
                    return Some(index.max(1));
                }
                depth = depth + usize::from(token.kind == braces[0]) - usize::from(closes);
                if depth == 0 && index >= failed_at && (closes || token.kind == terminator) {
                    let with_terminator =
                        closes && tokens.get(index + 1).is_some_and(|next| next.kind == terminator);
                    return Some(index + 1 + usize::from(with_terminator));
                }
            }
            (!tokens.is_empty()).then_some(tokens.len())
        };
        recovering(self, skip(extent).map(move |_| fallback()))
    }
}

impl<'t, L: Language, O, P> Rule<'t, L, O> for P where
    P: Parser<'t, Tokens<'t, L>, O, Extra<L>> + Clone + 't
{
}

#[inline]
pub(super) fn position<L: Language>(input: &Input<'_, '_, L>) -> usize {
    *input.cursor().inner()
}

#[inline]
pub(super) fn span_of<K>(tokens: &[Token<K>]) -> Span {
    match (tokens.first(), tokens.last()) {
        (Some(first), Some(last)) => first.span.to(last.span),
        _ => Span::default(),
    }
}

/// Always fails, and commits to the error that `what` is missing here.
pub(crate) fn missing<'t, L: Language, O: 't>(what: &'static str) -> impl Rule<'t, L, O> + Copy {
    custom(move |input: &mut Input<'t, '_, L>| {
        let at = position(input);
        input.state().fail(at, Problem::Expected(what));
        Err(EmptyErr::default())
    })
}

/// `rule`, or after a failure in it `recovery`, which starts with a [`skip`].
pub(crate) fn recovering<'t, L: Language, O: 't>(
    rule: impl Rule<'t, L, O>,
    recovery: impl Rule<'t, L, O>,
) -> impl Rule<'t, L, O> {
    // A rule can end early and seem to succeed, as a repetition does when an item fails.
    let sound = custom(|input: &mut Input<'t, '_, L>| {
        input.state().is_sound().then_some(()).ok_or_else(EmptyErr::default)
    });
    rule.then_ignore(sound).recover_with(via_parser(recovery))
}

/// Takes up the failure and skips as many tokens as `extent` says. That is given the tokens
/// from here on and the index among them of the one at fault.
pub(crate) fn skip<'t, L: Language>(
    extent: impl Fn(Tokens<'t, L>, usize) -> Option<usize> + Clone + 't,
) -> impl Rule<'t, L, Tokens<'t, L>> {
    custom(move |input: &mut Input<'t, '_, L>| {
        let start = position(input);
        let rest = &input.full_slice()[start..];
        let state = input.state();
        let recoverable = start..state.recover_before;
        let failure = state.failure.filter(|failure| {
            recoverable.contains(&failure.at) && failure.problem != Problem::TooDeep
        });
        let failure = failure.ok_or_else(EmptyErr::default)?;
        let count = extent(rest, failure.at - start).ok_or_else(EmptyErr::default)?;
        state.failure = None;
        // An input that ends too soon fails every rule that is still open.
        if state.recovered.last().is_none_or(|last| last.at != failure.at) {
            state.recovered.push(failure);
        }
        (0..count).for_each(|_| input.skip());
        Ok(&rest[..count])
    })
}
