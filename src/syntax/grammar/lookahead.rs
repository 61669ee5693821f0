//! The choices that one token cannot decide: between forms that start alike, such as `(a, b)` and
//! `(a, b) => c`, and whether a word such as `match` is a keyword or a name.

use chumsky::prelude::*;

use crate::pratt::rule::{Input, position};
use crate::pratt::{Rule, State};
use crate::syntax::brackets::Brackets;
use crate::syntax::build::Lox;
use crate::syntax::token::Kind::{self, *};
use crate::syntax::token::Token;

/// The tokens from the parser's position on.
pub(super) struct Ahead<'a> {
    tokens: &'a [Token],
    here: usize,
    state: &'a mut State<Lox>,
}

/// The forms that start just as a name, a group, a list or a map does, and so need lookahead.
pub(super) enum Opening {
    Arrow,
    Assignment,
    Match,
    Yield,
}

/// Takes nothing, and fails quietly unless the test passes.
pub(super) fn when<'t>(
    test: impl Fn(&mut Ahead) -> bool + Copy + 't,
) -> impl Rule<'t, Lox, ()> + Copy {
    custom(move |input: &mut Input<'t, '_, Lox>| {
        test(&mut Ahead::of(input)).then_some(()).ok_or_else(EmptyErr::default)
    })
}

impl<'a> Ahead<'a> {
    #[inline]
    pub fn of<'t: 'a>(input: &'a mut Input<'t, '_, Lox>) -> Ahead<'a> {
        Ahead { tokens: input.full_slice(), here: position(input), state: input.state() }
    }

    /// The kind of the token that is `offset` further on. The input ends in any number of `;`.
    #[inline]
    pub fn kind(&self, offset: usize) -> Kind {
        self.tokens.get(self.here + offset).map_or(Semicolon, |token| token.kind)
    }

    #[inline]
    pub fn is_word(&self, offset: usize, word: &str) -> bool {
        self.tokens.get(self.here + offset).is_some_and(|&Token { kind, span }| {
            kind == Name
                && span.range().len() == word.len()
                && self.state.source.slice(span) == word
        })
    }

    pub fn is_at_end(&self) -> bool {
        self.here == self.tokens.len()
    }

    /// Whether the last token was a `}`.
    pub fn follows_block(&self) -> bool {
        self.tokens[..self.here].last().is_some_and(|before| before.kind == RightBrace)
    }

    fn brackets(&mut self) -> &Brackets {
        self.state.brackets.get_or_insert_with(|| Brackets::new(self.tokens))
    }

    /// The offset after the bracket that opens at `offset`, if one does and it is closed.
    fn past(&mut self, offset: usize) -> Option<usize> {
        let here = self.here;
        self.brackets().end(here + offset).map(|end| end - here)
    }

    /// Whether a `{` is at `offset` that is not plainly a block, as it is in `fun f(a { b; }`.
    pub fn has_record(&mut self, offset: usize) -> bool {
        let follows_pattern =
            |kind: Kind| matches!(kind, Comma | Equal | In | Arrow | If) || kind.opener().is_some();
        let at = self.here + offset;
        self.kind(offset) == LeftBrace
            && (self.kind(offset + 1) != RightBrace || follows_pattern(self.kind(offset + 2)))
            && !self.brackets().has_semicolon(at)
    }

    /// The offset of the `{`, if `Point {` or `shapes.Point {` starts at `offset`.
    pub fn class_pattern(&mut self, offset: usize) -> Option<usize> {
        let brace = offset + if self.kind(offset + 1) == Dot { 3 } else { 1 };
        (self.kind(offset) == Name && self.has_record(brace)).then_some(brace)
    }

    /// The offset after the list or record pattern that may start at `offset`.
    fn past_pattern(&mut self, offset: usize) -> Option<usize> {
        match self.kind(offset) {
            LeftBracket => self.past(offset),
            LeftBrace if self.has_record(offset) => self.past(offset),
            _ => self.class_pattern(offset).and_then(|brace| self.past(brace)),
        }
    }

    #[inline]
    pub fn opening(&mut self) -> Option<Opening> {
        match self.kind(0) {
            Name if self.is_word(0, "yield") && self.starts_yield() => Some(Opening::Yield),
            Name if self.has_arrow(1) => Some(Opening::Arrow),
            Name if self.starts_match() => Some(Opening::Match),
            LeftParen => self.past(0).filter(|&end| self.has_arrow(end)).map(|_| Opening::Arrow),
            Name | LeftBracket | LeftBrace => {
                self.starts_assignment().then_some(Opening::Assignment)
            }
            _ => None,
        }
    }

    fn has_arrow(&self, offset: usize) -> bool {
        self.kind(offset) == Arrow && !self.state.guard_ends.contains(&(self.here + offset))
    }

    /// Outside a generator, `yield 1` is taken too, so that the error can be about the function.
    fn starts_yield(&self) -> bool {
        let next = self.kind(1);
        let cannot_follow_name = next.starts_atom()
            && !matches!(next, LeftParen | LeftBracket | LeftBrace)
            && !self.is_word(1, "is");
        self.state.function.is_generator || cannot_follow_name
    }

    #[inline]
    pub fn starts_match(&mut self) -> bool {
        // Recovery supplies a lost keyword as a name with no text.
        self.kind(1) == LeftParen
            && (self.is_word(0, "match") || self.is_word(0, ""))
            && self.past(1).is_some_and(|end| self.kind(end) == LeftBrace)
    }

    /// `[a, b] =`. After an operator, as in `1 + [a] = b`, the brackets are only its operand.
    pub fn starts_assignment(&mut self) -> bool {
        self.past_pattern(0).is_some_and(|end| self.kind(end) == Equal)
            && match self.tokens[..self.here] {
                [.., word, Token { kind: Star, .. }] => {
                    self.state.ast.keywords.last() == Some(&word.span)
                }
                [.., before] => !before.kind.is_operator(),
                [] => true,
            }
    }

    /// The offset after the name or the pattern that may start at `offset`.
    pub fn past_binder(&mut self, offset: usize) -> Option<usize> {
        self.past_pattern(offset).or((self.kind(offset) == Name).then_some(offset + 1))
    }

    /// `var a in` or `var a, b in`, where either may be a pattern.
    pub fn starts_for_in(&mut self) -> bool {
        let end = self.past_binder(1).and_then(|end| match self.kind(end) {
            Comma => self.past_binder(end + 1),
            _ => Some(end),
        });
        self.kind(0) == Var && end.is_some_and(|end| self.kind(end) == In)
    }

    /// After a `=>`: `{a:` or `{...`, which start no block.
    pub fn starts_map(&self) -> bool {
        let is_key = self.kind(1).is_member_name() || self.kind(1).is_literal();
        self.kind(0) == LeftBrace && (self.kind(1) == Ellipsis || (is_key && self.kind(2) == Colon))
    }

    /// Notes the first `=>` outside brackets as the end of the guard that starts here.
    pub fn find_guard_end(&mut self) {
        let mut offset = 0;
        loop {
            match self.kind(offset) {
                Arrow => {
                    self.state.guard_ends.insert(self.here + offset);
                    break;
                }
                Semicolon | Comma | RightParen | RightBracket | RightBrace => break,
                kind if kind.is_opener() || kind == TemplateHead => match self.past(offset) {
                    Some(end) => offset = end,
                    None => break,
                },
                _ => offset += 1,
            }
        }
    }
}
