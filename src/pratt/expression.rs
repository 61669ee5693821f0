//! Turns a [`Table`] into the entries of chumsky's Pratt parser.
//!
//! chumsky tries its entries one after another at every step, so there is one for each level,
//! not for each operator. A first entry that never matches looks the next token up once; the
//! others then only compare a number.

use std::rc::Rc;

use chumsky::pratt::{infix, left, postfix, prefix, right};
use chumsky::prelude::*;
use foldhash::HashMap;

use super::lookahead::{Lookahead, Taken};
use super::rule::{Input, Surroundings, closing, missing, next_token, position, span_of};
use super::trace::Event;
use super::{Form, Grouping, Language, Operands, Operator, Problem, Rule, Table, Token};

/// An entry of chumsky's table.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    Prefix(u16),
    Postfix(u16),
    Left(u16),
    Right(u16),
}

impl Entry {
    fn of<K>(operator: &Operator<K>) -> Entry {
        match operator.form {
            Form::Prefix => Entry::Prefix(operator.level),
            Form::Infix(Grouping::Right) => Entry::Right(operator.level),
            Form::Infix(_) => Entry::Left(operator.level),
            _ => Entry::Postfix(operator.level),
        }
    }

    /// A number that tells entries apart in one comparison.
    fn key(self) -> u32 {
        match self {
            Entry::Prefix(level) => 1 << 16 | u32::from(level),
            Entry::Postfix(level) => 2 << 16 | u32::from(level),
            Entry::Left(level) => 3 << 16 | u32::from(level),
            Entry::Right(level) => 4 << 16 | u32::from(level),
        }
    }
}

impl<L: Language> Lookahead<L> {
    #[inline]
    fn choose(&mut self, operator: Option<&Operator<L::Kind>>) {
        self.entry = operator.map_or(0, |operator| Entry::of(operator).key());
        self.operator = operator.copied();
    }
}

/// A node, with its outermost operator if that is an infix one outside any brackets.
struct Operand<N> {
    node: N,
    outermost: Option<Joint>,
}

#[derive(Clone, Copy)]
struct Joint {
    at: u32,
    level: u16,
    grouping: Grouping,
}

/// What comes with a postfix entry's token.
enum Tail<L: Language> {
    Nothing,
    Inner(L::Node),
    Suffix(L::Suffix),
    /// The middle of a ternary, now waiting in the [`Lookahead`].
    Deferred,
}

/// The table, by token kind.
struct Index<K> {
    prefix: HashMap<K, Operator<K>>,
    /// A kind's infix or ternary meaning, and its postfix one.
    after_operand: HashMap<K, [Option<Operator<K>>; 2]>,
}

impl<K: Copy + Eq + std::hash::Hash + 'static> Table<K> {
    /// The parser for expressions over `atom`, the operands that have no operator of their own.
    /// `inner` parses what stands in brackets and in the middle of a ternary; it is usually this
    /// very parser, tied up with `recursive`.
    ///
    /// An expression is always [required](Rule::required): to make one optional, try what may
    /// stand in its place first.
    pub fn parser<'t, L, A, I>(
        &self,
        atom: A,
        inner: I,
    ) -> impl Rule<'t, L, L::Node> + use<'t, K, L, A, I>
    where
        L: Language<Kind = K>,
        A: Rule<'t, L, L::Node>,
        I: Rule<'t, L, L::Node>,
    {
        self.parser_with(atom, inner, missing("an operator"))
    }

    /// Like [`Table::parser`], with the rule for the [`Table::suffix`] operators. It starts at
    /// the operator's own token.
    pub fn parser_with<'t, L, A, I, S>(
        &self,
        atom: A,
        inner: I,
        suffix: S,
    ) -> impl Rule<'t, L, L::Node> + use<'t, K, L, A, I, S>
    where
        L: Language<Kind = K>,
        A: Rule<'t, L, L::Node>,
        I: Rule<'t, L, L::Node>,
        S: Rule<'t, L, L::Suffix>,
    {
        let (mut prefixes, mut postfixes, mut infixes) = (Vec::new(), Vec::new(), Vec::new());
        for entry in self.entries() {
            let key = entry.key();
            match entry {
                Entry::Prefix(level) => {
                    prefixes.push(prefix(level, prefix_token(key), fold_prefix::<L>))
                }
                Entry::Postfix(level) => {
                    postfixes.push(postfix(
                        level,
                        postfix_tail(key, inner.clone(), suffix.clone()),
                        fold_postfix::<L>,
                    ));
                }
                Entry::Left(level) => {
                    infixes.push(infix(left(level), infix_token(key), fold_infix::<L>))
                }
                Entry::Right(level) => {
                    infixes.push(infix(right(level), infix_token(key), fold_infix::<L>))
                }
            }
        }
        let index = Rc::new(self.index());
        let before = prefix(0, look_before_operand(index.clone()), |(), operand, _| operand);
        let after = postfix(u16::MAX, look_after_operand(index), |operand, (), _| operand);
        let operand = atom.required("an expression").build(|node, span, state| {
            state.record(|| Event::Operand(span));
            Operand { node, outermost: None }
        });
        let pratt = Rc::new(operand.pratt((before, prefixes, after, postfixes, infixes)));
        custom(move |input: &mut Input<'t, '_, L>| {
            let (at, depth) = (position(input), input.state().depth);
            input.state().record(|| Event::Begin(at));
            let operand = input.parse(&*pratt);
            let state = input.state();
            state.record(|| Event::End);
            state.depth = depth;
            operand
                .ok()
                .filter(|_| state.is_sound())
                .map(|operand| operand.node)
                .ok_or_else(EmptyErr::default)
        })
    }

    fn entries(&self) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.operators.len());
        for operator in &self.operators {
            let second_half =
                matches!(operator.form, Form::Ternary(..)).then_some(Entry::Right(operator.level));
            for entry in [Entry::of(operator)].into_iter().chain(second_half) {
                if !entries.contains(&entry) {
                    entries.push(entry);
                }
            }
        }
        entries
    }

    fn index(&self) -> Index<K> {
        let mut index = Index { prefix: HashMap::default(), after_operand: HashMap::default() };
        index.after_operand.reserve(self.operators.len());
        for &operator in &self.operators {
            match operator.form {
                Form::Prefix => _ = index.prefix.insert(operator.kind, operator),
                form => {
                    let meanings = index.after_operand.entry(operator.kind).or_default();
                    meanings[usize::from(form == Form::Postfix)] = Some(operator);
                }
            }
        }
        index
    }
}

fn look_before_operand<'t, L: Language>(index: Rc<Index<L::Kind>>) -> impl Rule<'t, L, ()> {
    custom(move |input: &mut Input<'t, '_, L>| {
        let (at, next) = (position(input), next_token(input));
        let state = input.state();
        state.descend(at);
        state.record(|| Event::Enter);
        state.lookahead.choose(next.and_then(|token| index.prefix.get(&token.kind)));
        Err(EmptyErr::default())
    })
}

fn look_after_operand<'t, L: Language>(index: Rc<Index<L::Kind>>) -> impl Rule<'t, L, ()> {
    custom(move |input: &mut Input<'t, '_, L>| {
        let (rest, next) = (&input.full_slice()[position(input)..], next_token(input));
        let state = input.state();
        if let Some((first_half, _)) = &state.lookahead.middle {
            state.lookahead.entry = Entry::Right(first_half.operator.level).key();
            return Err(EmptyErr::default());
        }
        let kind = next.map(|token| L::kind_after_operand(&state.source, token));
        let operator = match kind.and_then(|kind| index.after_operand.get(&kind)) {
            Some([Some(infix), Some(postfix)]) => {
                let has_operand = rest.get(1).is_some_and(|&after| {
                    let kind = state.language.kind_of(after);
                    L::starts_operand(kind) || index.prefix.contains_key(&kind)
                });
                Some(if has_operand { infix } else { postfix })
            }
            Some([one, other]) => one.as_ref().or(other.as_ref()),
            None => None,
        };
        state.record(|| Event::Look(next, operator.copied()));
        state.lookahead.choose(operator);
        Err(EmptyErr::default())
    })
}

/// The next token, if the lookahead chose the entry with this key.
#[inline(always)]
fn chosen<L: Language>(input: &mut Input<'_, '_, L>, key: u32) -> Result<Taken<L::Kind>, EmptyErr> {
    let state = input.state();
    if state.lookahead.entry != key || !state.is_sound() {
        return Err(EmptyErr::default());
    }
    match (state.lookahead.operator, next_token(input)) {
        (Some(operator), Some(token)) => Ok(Taken {
            at: position(input),
            token: Token { kind: operator.kind, ..token },
            operator,
        }),
        _ => Err(EmptyErr::default()),
    }
}

fn prefix_token<'t, L: Language>(key: u32) -> impl Rule<'t, L, Taken<L::Kind>> {
    custom(move |input: &mut Input<'t, '_, L>| {
        let taken = chosen(input, key)?;
        input.state().record(|| Event::Take(taken.token, taken.operator));
        input.skip();
        Ok(taken)
    })
}

fn infix_token<'t, L: Language>(key: u32) -> impl Rule<'t, L, (Taken<L::Kind>, Option<L::Node>)> {
    custom(move |input: &mut Input<'t, '_, L>| {
        let lookahead = &mut input.state().lookahead;
        if lookahead.entry != key {
            return Err(EmptyErr::default());
        }
        let output = match lookahead.middle.take() {
            Some((first_half, middle)) => (first_half, Some(middle)),
            None => (chosen(input, key)?, None),
        };
        input.skip();
        Ok(output)
    })
}

/// chumsky parses an infix operator before it compares powers, and again at each level that it
/// returns to, which for a ternary's middle would take exponential time. A postfix entry is
/// compared first. So `? b` is taken as a postfix operator, and `: c` as an infix one.
fn postfix_tail<'t, L: Language>(
    key: u32,
    inner: impl Rule<'t, L, L::Node>,
    suffix: impl Rule<'t, L, L::Suffix>,
) -> impl Rule<'t, L, (Taken<L::Kind>, Tail<L>)> {
    custom(move |input: &mut Input<'t, '_, L>| {
        let mut taken = chosen(input, key)?;
        input.state().record(|| Event::Take(taken.token, taken.operator));
        if taken.operator.form != Form::Suffix {
            input.skip();
        }
        let tail = match taken.operator.form {
            Form::Suffix => Tail::Suffix(input.parse(&suffix)?),
            Form::Bracketed(close, what) => {
                Tail::Inner(input.parse((&inner).then_ignore(closing(close, taken.at, what)))?)
            }
            Form::Ternary(second, what) => {
                let middle =
                    input.parse((&inner).then_ignore(closing(second, taken.at, what).rewind()))?;
                input.state().lookahead.middle = Some((taken, middle));
                return Ok((taken, Tail::Deferred));
            }
            _ => Tail::Nothing,
        };
        taken.token.span = span_of(&input.full_slice()[taken.at..position(input)]);
        Ok((taken, tail))
    })
}

fn fold<L: Language>(
    taken: Taken<L::Kind>,
    operands: Operands<L>,
    extra: &mut Surroundings<'_, '_, L>,
) -> Operand<L::Node> {
    let tokens = extra.slice();
    let state = extra.state();
    state.record(|| Event::Fold(taken.token, span_of(tokens)));
    state.folding = taken.at;
    Operand { node: L::fold(state, taken.token, operands), outermost: None }
}

fn fold_prefix<L: Language>(
    taken: Taken<L::Kind>,
    operand: Operand<L::Node>,
    extra: &mut Surroundings<'_, '_, L>,
) -> Operand<L::Node> {
    extra.state().depth -= 1;
    fold(taken, Operands::Prefix(operand.node), extra)
}

fn fold_postfix<L: Language>(
    operand: Operand<L::Node>,
    (taken, tail): (Taken<L::Kind>, Tail<L>),
    extra: &mut Surroundings<'_, '_, L>,
) -> Operand<L::Node> {
    match tail {
        Tail::Nothing => fold(taken, Operands::Postfix(operand.node), extra),
        Tail::Inner(inner) => fold(taken, Operands::Bracketed(operand.node, inner), extra),
        Tail::Suffix(suffix) => fold(taken, Operands::Suffix(operand.node, suffix), extra),
        Tail::Deferred => operand,
    }
}

fn fold_infix<L: Language>(
    left: Operand<L::Node>,
    (taken, middle): (Taken<L::Kind>, Option<L::Node>),
    right: Operand<L::Node>,
    extra: &mut Surroundings<'_, '_, L>,
) -> Operand<L::Node> {
    let grouping = match taken.operator.form {
        Form::Infix(grouping) => grouping,
        _ => Grouping::Right,
    };
    let joint = Joint { at: taken.at as u32, level: taken.operator.level, grouping };
    let state = extra.state();
    state.depth -= 1;
    for other in [left.outermost, right.outermost].into_iter().flatten() {
        if other.level == joint.level && (other.grouping != grouping || grouping == Grouping::Never)
        {
            state.fail(
                other.at.max(joint.at) as usize,
                Problem::Clash(other.at.min(joint.at) as usize),
            );
        }
    }
    let operands = match middle {
        Some(middle) => Operands::Ternary(left.node, middle, right.node),
        None => Operands::Infix(left.node, right.node),
    };
    Operand { outermost: Some(joint), ..fold(taken, operands, extra) }
}
