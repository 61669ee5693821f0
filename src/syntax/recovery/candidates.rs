//! The one-token repairs worth trying, and how likely each is.

use smallvec::{SmallVec, smallvec};

use super::extent::are_arms;
use super::layout::Misfit;
use super::text::Text;
use crate::diagnostic::{Diagnostic, code, nearest};
use crate::syntax::token::{Kind, Token};

/// How many tokens before the failure a mistake is looked for.
pub(super) const LOOK_BACK: usize = 6;

/// Puts `insert` in place of the `remove` tokens from `at` on.
#[derive(Clone)]
pub(crate) struct Repair {
    pub at: usize,
    pub remove: usize,
    pub insert: SmallVec<[Token; 2]>,
    /// How unlikely the mistake is. Of the repairs that get equally far, the cheapest is taken.
    pub cost: usize,
    /// The report, if this repair undoes a mistake that has a name.
    pub report: Option<Diagnostic>,
}

/// Gives the repairs that have a report of their own, for a failure at a token.
pub(crate) type Habits = fn(Text<'_>, usize) -> Vec<Repair>;

/// The cost of undoing a habit from another language, which wins over any guess.
pub(crate) const HABIT: usize = 0;
/// Repairs up to this cost are believed even if another mistake follows at once.
pub(crate) const EVERYDAY: usize = 10;
/// A repair that costs this much or more lets parsing go on, but is too unlikely to suggest.
pub(super) const FAR_FETCHED: usize = 40;
/// What it costs to put misleading indentation down to style.
pub(super) const ODD_LAYOUT: usize = 24;
/// What a mistake costs that no repair mends.
pub(super) const UNMENDED: usize = 70;

impl Text<'_> {
    /// The places where a mistake that shows at `failed_at` may be.
    pub fn suspects(&self, failed_at: usize) -> Vec<usize> {
        let nearest = failed_at.saturating_sub(LOOK_BACK);
        let line_start = self.line_start(failed_at.saturating_sub(1));
        let line_head =
            line_start.into_iter().flat_map(|start| start..start + 3).filter(|&at| at < nearest);
        line_head.chain(nearest..=failed_at).collect()
    }

    /// Every one-token repair at `at`.
    pub fn repairs_at(&self, at: usize) -> impl Iterator<Item = Repair> {
        use Kind::*;
        const BOOK: &[Kind] = &[
            Semicolon, RightParen, RightBrace, LeftBrace, LeftParen, Comma, Name, Plus, Equal, Dot,
            Less, EqualEqual, Var, Fun, Class, If, Else, While, For, Print, Return,
        ];
        const SUPERSET: &[Kind] = &[RightBracket, LeftBracket, Colon, In, As, Try, Catch, Arrow];
        // After a dot, a soft keyword would only be a name.
        let has_superset = !self.is_strict && self.kind_before(at) != Some(Dot);
        let kinds = BOOK.iter().chain(if has_superset { SUPERSET } else { &[] }).copied();
        let has_token = at < self.tokens.len();
        let insertions = kinds.clone().map(move |kind| self.insertion(at, kind));
        // A word that starts a new statement after a lost `;` is no part of that mistake.
        let is_next_statement = self.kind(at) == Some(Name)
            && self.kind_before(at).is_some_and(|before| !before.parts_statements())
            && self.is_past_statement(at);
        let replacements = kinds
            .filter(move |&kind| has_token && self.kind(at) != Some(kind))
            .filter(move |&kind| {
                !is_next_statement
                    || kind.starts_statement()
                    || kind.opener().is_some()
                    || kind == LeftBrace
            })
            .map(move |kind| self.replacement(at, kind));
        let deletions =
            has_token.then(|| self.deletion(at)).into_iter().chain(self.run_deletion(at));
        insertions.chain(deletions).chain(replacements).chain(self.lost_match(at))
    }

    /// `(x) { 1 => ... }`, perhaps after a word such as `switch`.
    fn lost_match(&self, at: usize) -> Option<Repair> {
        let remove = usize::from(self.kind(at)? != Kind::LeftParen);
        let brace = self.past_brackets(at + remove, Kind::RightParen)?;
        let is_lost = self.kind(brace) == Some(Kind::LeftBrace)
            && self.spelling((at + remove).wrapping_sub(1)) != "match";
        (is_lost && !self.is_strict && are_arms(&self.tokens[brace + 1..])).then(|| {
            let place = self.span(at).before();
            let (span, word) =
                if remove == 0 { (place, "match ") } else { (self.span(at), "match") };
            let error = Diagnostic::error("Expected 'match' before the value and its arms.")
                .with_code(code::EXPECTED)
                .at(self.source, span, "the keyword belongs here")
                .with_help("write 'match (value) { pattern => result }'")
                .with_edit(span, word, false);
            let is_word = self.kind(at) == Some(Kind::Name);
            let cost = if remove == 0 || is_word { 2 * EVERYDAY } else { 3 * EVERYDAY };
            let insert = smallvec![Token::new(Kind::Name, place)];
            Repair { at, remove, insert, cost, report: Some(error) }
        })
    }

    /// The repairs to braces that could explain a line's indentation.
    pub(super) fn brace_repairs(&self, misfit: Misfit) -> Vec<Repair> {
        let mut repairs = Vec::new();
        let line_before = self.line_start(misfit.at.saturating_sub(1)).unwrap_or(misfit.at);
        let near = (line_before..=misfit.at)
            .chain(misfit.open)
            .chain(misfit.odd_brace)
            .chain(misfit.header_end.into_iter().flat_map(|end| [end, end + 1]))
            .chain(misfit.odd_brace.and_then(|close| self.header_on_line_of(close)));
        for at in near.filter(|&at| at < self.tokens.len()) {
            if matches!(self.kind(at), Some(Kind::LeftBrace | Kind::RightBrace)) {
                repairs.push(self.deletion(at));
                repairs
                    .extend([Kind::Semicolon, Kind::Print].map(|kind| self.replacement(at, kind)));
            }
            for brace in [Kind::LeftBrace, Kind::RightBrace] {
                repairs.extend([self.insertion(at, brace), self.replacement(at, brace)]);
            }
        }
        repairs
    }

    /// Where a block that ends at `close` would start, if it were all on one line.
    fn header_on_line_of(&self, close: usize) -> Option<usize> {
        (self.line_start(close)?..close).find(|&at| self.starts_body(at))
    }

    pub fn insertion(&self, at: usize, kind: Kind) -> Repair {
        use Kind::*;
        // A token that ends something, such as `;` or `)`, is inserted just after the token before
        // it. Most others go just before the next token.
        let leans_back = matches!(kind, Semicolon | Comma | Colon | LeftBrace)
            || kind.opener().is_some()
            || (self.starts_line(at) && !self.starts_statement(at));
        let before = at.checked_sub(1).map(|before| self.span(before).after());
        let after = self.tokens.get(at).map(|token| token.span.before());
        let span = if leans_back { before.or(after) } else { after.or(before) };
        let insert = smallvec![Token::new(kind, span.unwrap_or_default())];
        Repair { at, remove: 0, insert, cost: self.insertion_cost(at, kind), report: None }
    }

    fn insertion_cost(&self, at: usize, kind: Kind) -> usize {
        use Kind::*;
        let (before, next) = (self.kind_before(at), self.kind(at));
        let ends_header = matches!(before, Some(RightParen | Name | Else | Try | Finally));
        match kind {
            // It would part a header from its block.
            Semicolon if next == Some(LeftBrace) && before == Some(RightParen) => 60,
            Semicolon if self.is_past_statement(at) => EVERYDAY,
            Semicolon if self.starts_line(at) => 24,
            Semicolon if next.is_some_and(Kind::starts_statement) => 22,
            Semicolon if self.is_in_for_header(at) => 22,
            Semicolon => 34,
            RightBrace if self.starts_line(at) => 18,
            LeftBrace if !ends_header => 45,
            LeftBrace if self.starts_line(at) => 18,
            LeftBrace | RightBrace => 28,
            LeftParen if matches!(before, Some(Name | If | While | For | Fun | Catch)) => 20,
            // There is no telling where a lost `(` belongs, so it costs more than deleting the `)`.
            LeftParen => 36,
            RightParen | RightBracket => 20,
            // Anywhere else it would be the comma operator, which few programs use.
            Comma if self.is_among_items(at) => 22,
            Dot if matches!(before, Some(This | Super)) => 20,
            Dot if matches!(self.kind(at + 1), Some(LeftParen | Dot | Equal)) => 25,
            Equal if self.kind(at.wrapping_sub(2)) == Some(Var) => 20,
            Equal if self.starts_statement(at.wrapping_sub(1)) => 26,
            Less if self.kind(at.wrapping_sub(2)) == Some(Class) => 22,
            In if self.is_in_for_header(at) => 22,
            // A statement that is just a function does nothing.
            Arrow if self.starts_statement(at.wrapping_sub(1)) && !self.is_among_items(at) => 45,
            Colon | As | Arrow => 22,
            Fun | Var | Class | If | While | For if self.starts_statement(at) => 22,
            Var if self.is_in_for_header(at) => 22,
            Name | Plus => 28,
            Equal | Dot => 32,
            _ => 45,
        }
    }

    /// Whether the token is plainly no part of the statement before it. A line that is indented
    /// further may be one, which has lost an operator or follows a mistyped `if`.
    fn is_past_statement(&self, at: usize) -> bool {
        let (Some(before), Some(next)) = (self.kind_before(at), self.kind(at)) else { return true };
        let is_no_deeper = || {
            let first_line = self.line_start(self.statement_start(at - 1));
            first_line.is_none_or(|first| self.indent(at) <= self.indent(first))
        };
        let is_keyword = next.starts_statement() && before != Kind::RightParen;
        next == Kind::RightBrace || (self.starts_line(at) && (is_keyword || is_no_deeper()))
    }

    pub fn deletion(&self, at: usize) -> Repair {
        let kind = self.tokens[at].kind;
        let cost = match kind {
            Kind::Semicolon if self.starts_statement(at) || self.starts_body(at) => 14,
            Kind::Unknown => 15,
            _ if self.is_doubled(at) => 11,
            // A bare block is rare, and rarer with code on its first line.
            Kind::LeftBrace if self.starts_statement(at) && !self.starts_line(at + 1) => 11,
            // It would leave a function with no name, whose lack of a `;` shows only at its end.
            _ if self.kind_before(at) == Some(Kind::Fun)
                && self.has(at + 1, &[Kind::LeftParen]) =>
            {
                60
            }
            // A statement's first word is typed on purpose, unless what follows is one as well.
            _ if kind.starts_statement()
                && self.starts_statement(at)
                && !self.kind(at + 1).is_some_and(Kind::starts_statement) =>
            {
                45
            }
            Kind::Comma if self.kind(at + 1).and_then(Kind::opener).is_some() => 24,
            _ => 30,
        };
        Repair { at, remove: 1, insert: SmallVec::new(), cost, report: None }
    }

    /// Removes all of `}}}` or `;;;`.
    fn run_deletion(&self, at: usize) -> Option<Repair> {
        let kind =
            self.kind(at).filter(|&kind| kind == Kind::Semicolon || kind.opener().is_some())?;
        let remove = self.tokens[at..].iter().take_while(|token| token.kind == kind).count();
        (remove > 1).then(|| Repair { remove, cost: 35, ..self.deletion(at) })
    }

    pub fn is_doubled(&self, at: usize) -> bool {
        let is_like = |other: usize| self.spelling(at) == self.spelling(other);
        let is_twin = |first: usize| !self.starts_line(first + 1);
        (at > 0 && is_like(at - 1) && is_twin(at - 1)) || (is_like(at + 1) && is_twin(at))
    }

    fn replacement(&self, at: usize, kind: Kind) -> Repair {
        let old = self.tokens[at];
        let cost = match (old.kind, kind) {
            _ if self.is_misspelling(at, kind) => 5,
            (Kind::Colon | Kind::Comma | Kind::Dot, Kind::Semicolon)
                if self.starts_line(at + 1) =>
            {
                20
            }
            (Kind::Equal, Kind::EqualEqual)
            | (Kind::EqualEqual | Kind::Colon, Kind::Equal)
            | (Kind::Equal, Kind::Colon)
            | (Kind::Equal | Kind::Colon | Kind::GreaterEqual, Kind::Arrow)
            | (Kind::Colon | Kind::Comma, Kind::Semicolon)
            | (Kind::Semicolon, Kind::Comma) => 25,
            _ if old.kind.opener().is_some() && kind.opener().is_some() => 25,
            // A keyword or a number where a name is being declared.
            (_, Kind::Name)
                if (old.kind.is_keyword() || old.kind == Kind::Number)
                    && matches!(self.kind(at + 1), Some(Kind::Comma | Kind::RightParen))
                    && matches!(self.kind_before(at), Some(Kind::Comma | Kind::LeftParen)) =>
            {
                22
            }
            (_, Kind::Name) => 42,
            _ => 30 + self.insertion_cost(at, kind).clamp(18, 24),
        };
        Repair { at, remove: 1, insert: smallvec![Token::new(kind, old.span)], cost, report: None }
    }

    /// Whether the token is a name that is spelled almost as the keyword is.
    pub fn is_misspelling(&self, at: usize, keyword: Kind) -> bool {
        self.kind(at) == Some(Kind::Name)
            && keyword.is_keyword()
            && nearest(self.spelling(at), keyword.spelling()).is_some()
    }
}
