//! What the toolkit adds to chumsky's combinators: committing, delimiting and recovering.

use chumsky::input::{Emitter, InputRef, MapExtra};
use chumsky::prelude::*;

use super::state::MOST_RESCANS;
use super::{Extra, Language, Problem, State, Token, Tokens, extent};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// What chumsky gives a closure that maps a rule's output.
pub(crate) type Surroundings<'t, 'e, L> = MapExtra<'t, 'e, Tokens<'t, L>, Extra<L>>;

pub(crate) type Input<'t, 'p, L> = InputRef<'t, 'p, Tokens<'t, L>, Extra<L>>;

/// Any chumsky parser from `L`'s tokens to an `O`. All of chumsky's combinators apply too.
///
/// Each `what` completes the sentence "Expected ...", as `"')' after the arguments"` does.
pub trait Rule<'t, L: Language, O>: Parser<'t, Tokens<'t, L>, O, Extra<L>> + Clone + 't {
    /// If this rule does not match, that is the error "Expected `what`, found ...".
    fn required(self, what: &'static str) -> impl Rule<'t, L, O>
    where
        O: 't,
    {
        self.or(missing(what))
    }

    /// Maps the output with the state and the span of the tokens that it came from (an empty
    /// span at 0 if there are none). Unlike chumsky's `map_with`, it runs even where the output
    /// is not wanted, so it is the place for checks and other effects.
    fn build<U: 't>(
        self,
        build: impl Fn(O, Span, &mut State<L>) -> U + Clone + 't,
    ) -> impl Rule<'t, L, U>
    where
        O: 't,
    {
        self.validate(with_span_and_state(build))
    }

    /// This rule in brackets. Without `open` it fails quietly. Without `close` the error is
    /// "Expected `what`", and also points at the bracket that was opened.
    fn between(self, open: L::Kind, close: L::Kind, what: &'static str) -> impl Rule<'t, L, O>
    where
        O: 't,
    {
        custom(move |input: &mut Input<'t, '_, L>| {
            let opened_at = position(input);
            let output = input.parse(L::token(open).ignore_then(&self))?;
            input.parse(closing(close, opened_at, what))?;
            Ok(output)
        })
    }

    /// `(a, b, c)`: any number of this rule, [between](Rule::between) brackets and with a
    /// `separator` between each two. After a separator, the rule must be [required](Rule::required)
    /// for the error to name it.
    fn list(
        self,
        [open, separator, close]: [L::Kind; 3],
        what: &'static str,
    ) -> impl Rule<'t, L, Vec<O>>
    where
        O: 't,
    {
        let none = L::token(close).rewind().map(|_| Vec::new());
        none.or(self.separated_by(L::token(separator)).collect()).between(open, close, what)
    }

    /// Repeats this rule up to one of `ends`, which is not taken, or to the end of the input.
    /// Use it in place of chumsky's `repeated` for a rule that cannot fail quietly, such as a
    /// statement that may be an expression.
    fn until<const N: usize>(self, ends: [L::Kind; N]) -> impl Rule<'t, L, Vec<O>>
    where
        O: 't,
    {
        let more = L::token_if(move |kind| !ends.contains(&kind)).rewind();
        more.ignore_then(self).repeated().collect()
    }

    /// This rule and then `terminator`. One that is missing at the end of a line is reported
    /// there, and the parse goes on as if it had been written.
    fn terminated(self, terminator: L::Kind, what: &'static str) -> impl Rule<'t, L, O>
    where
        O: 't,
    {
        let forgotten = custom(move |input: &mut Input<'t, '_, L>| {
            let (tokens, at) = (input.full_slice(), position(input));
            let state = input.state();
            if !state.is_sound() || !extent::is_at_line_end(&state.source, tokens, at) {
                return input.parse(missing(what));
            }
            let place = tokens[at - 1].span.after();
            let error = Diagnostic::error(format!("Expected {what}."));
            state.report(error.at(&state.source, place, "it belongs here"));
            Ok(())
        });
        self.then_ignore(L::token(terminator).ignored().or(forgotten))
    }

    /// Calls `enter` before this rule and `leave` after it, whether it matches or not, as
    /// opening and closing a scope needs.
    fn scoped(
        self,
        enter: impl Fn(&mut L) + Clone + 't,
        leave: impl Fn(&mut L) + Clone + 't,
    ) -> impl Rule<'t, L, O>
    where
        O: 't,
    {
        custom(move |input: &mut Input<'t, '_, L>| {
            enter(&mut input.state().language);
            let output = input.parse(&self);
            leave(&mut input.state().language);
            output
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

    /// For statements: after an error in this rule, keeps the error, skips the rest of the
    /// statement and goes on with `fallback`. The statement ends after `terminator`, after a
    /// block in `braces` that ends its line, or before the end of the block that it is in.
    fn recover(
        self,
        terminator: L::Kind,
        braces: [L::Kind; 2],
        fallback: impl Fn() -> O + Clone + 't,
    ) -> impl Rule<'t, L, O>
    where
        O: 't,
    {
        let statement = skip_with(move |state: &mut State<L>, tokens, failed_at| {
            state.rescan(failed_at)?;
            let length = extent::of_statement(&state.source, tokens, failed_at, terminator, braces);
            if length.is_none() {
                state.recover_before = 0;
            }
            length
        });
        recovering(self, statement.map(move |_| fallback()))
    }

    /// Like [`Rule::recover`], with your own way to find the end. `extent` is given the tokens
    /// from the start of this rule to the end of the input, and the index among them of the one
    /// at fault (their number, if the input ended). It says how many to skip, or `None` to leave
    /// the error to a rule further out. A rule that is repeated must skip at least one.
    fn recover_by(
        self,
        extent: impl Fn(Tokens<'t, L>, usize) -> Option<usize> + Clone + 't,
        fallback: impl Fn() -> O + Clone + 't,
    ) -> impl Rule<'t, L, O>
    where
        O: 't,
    {
        let text = skip_with(move |state: &mut State<L>, tokens, failed_at| {
            state.rescan(failed_at)?;
            extent(tokens, failed_at)
        });
        recovering(self, text.map(move |_| fallback()))
    }
}

impl<'t, L: Language, O, P> Rule<'t, L, O> for P where
    P: Parser<'t, Tokens<'t, L>, O, Extra<L>> + Clone + 't
{
}

impl<L: Language> State<L> {
    /// Runs `rule` over all of `tokens`. There is no output if a failure is left.
    pub(crate) fn run<'t, O: 't>(
        &mut self,
        rule: &impl Rule<'t, L, O>,
        tokens: Tokens<'t, L>,
    ) -> Option<O> {
        self.rescans_left = tokens.len().saturating_mul(MOST_RESCANS);
        let whole = rule
            .or(missing("something else"))
            .then_ignore(end().or(missing("the end of the input")));
        whole.parse_with_state(tokens, self).into_output().filter(|_| self.is_sound())
    }
}

#[inline]
pub(crate) fn position<L: Language>(input: &Input<'_, '_, L>) -> usize {
    *input.cursor().inner()
}

/// The next token, with the kind that it has here.
#[inline]
pub(super) fn next_token<L: Language>(input: &mut Input<'_, '_, L>) -> Option<Token<L::Kind>> {
    let token = input.peek()?;
    Some(Token { kind: input.state().language.kind_of(token), ..token })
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

/// Takes the token that closes the one at `opened_at`. If it is missing, the error shows both.
pub(super) fn closing<'t, L: Language>(
    kind: L::Kind,
    opened_at: usize,
    what: &'static str,
) -> impl Rule<'t, L, Token<L::Kind>> {
    L::token(kind).or(custom(move |input: &mut Input<'t, '_, L>| {
        let at = position(input);
        input.state().fail_to_close(at, opened_at, what);
        Err(EmptyErr::default())
    }))
}

/// `rule`, or after a failure in it `recovery`, which starts with a [`skip`].
pub(crate) fn recovering<'t, L: Language, O: 't>(
    rule: impl Rule<'t, L, O>,
    recovery: impl Rule<'t, L, O>,
) -> impl Rule<'t, L, O> {
    rule.then_ignore(sound()).recover_with(via_parser(recovery))
}

/// A rule can end early and seem to succeed, as a repetition does when an item fails.
fn sound<'t, L: Language>() -> impl Rule<'t, L, ()> {
    custom(|input: &mut Input<'t, '_, L>| {
        input.state().is_sound().then_some(()).ok_or_else(EmptyErr::default)
    })
}

/// A closure's type repeats the type parameters of the function that it is written in. Written in
/// `build`, this one would double the name of a rule's type at each use, and with it the time that
/// a grammar takes to compile.
fn with_span_and_state<'t, L: Language, O, U>(
    build: impl Fn(O, Span, &mut State<L>) -> U + Clone,
) -> impl Fn(O, &mut Surroundings<'t, '_, L>, &mut Emitter<EmptyErr>) -> U + Clone {
    move |output, extra, _| {
        let span = span_of(extra.slice());
        build(output, span, extra.state())
    }
}

/// Takes up the failure and skips as many tokens as `extent` says. That is given the tokens
/// from here on and the index among them of the one at fault.
pub(crate) fn skip<'t, L: Language>(
    extent: impl Fn(Tokens<'t, L>, usize) -> Option<usize> + Clone + 't,
) -> impl Rule<'t, L, Tokens<'t, L>> {
    skip_with(move |_, tokens, failed_at| extent(tokens, failed_at))
}

fn skip_with<'t, L: Language>(
    extent: impl Fn(&mut State<L>, Tokens<'t, L>, usize) -> Option<usize> + Clone + 't,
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
        let count = extent(state, rest, failure.at - start).ok_or_else(EmptyErr::default)?;
        let count = count.min(rest.len());
        state.failure = None;
        // An input that ends too soon fails every rule that is still open.
        if state.recovered.last().is_none_or(|last| last.at != failure.at) {
            state.recovered.push(failure);
        }
        (0..count).for_each(|_| input.skip());
        Ok(&rest[..count])
    })
}
