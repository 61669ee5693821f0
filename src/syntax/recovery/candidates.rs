//! The small repairs worth trying, and how likely each is.

use smallvec::{SmallVec, smallvec};

use super::layout::{Misfit, line_indent};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::Source;
use crate::syntax::token::{Kind, Token};

/// How many tokens before the failure a mistake is looked for.
const LOOK_BACK: usize = 6;
/// How far back the start of the failure's line is looked for.
const LONGEST_LINE: usize = 60;

/// Puts `insert` in place of the `remove` tokens from `at` on.
#[derive(Clone)]
pub(super) struct Repair {
    pub at: usize,
    pub remove: usize,
    pub insert: SmallVec<[Token; 2]>,
    /// Of the repairs that get equally far, the cheapest is taken.
    pub cost: usize,
    /// The report, if this repair undoes a known habit.
    pub habit: Option<Diagnostic>,
}

/// Repairs up to this cost are believed even if another mistake follows at once.
pub(super) const EVERYDAY: usize = 10;

/// Tokens to make repairs to.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub source: &'a Source,
    pub tokens: &'a [Token],
    pub is_strict: bool,
}

impl Text<'_> {
    pub fn kind(&self, at: usize) -> Option<Kind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    pub fn kind_before(&self, at: usize) -> Option<Kind> {
        self.kind(at.checked_sub(1)?)
    }

    pub fn spelling(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| self.source.slice(token.span))
    }

    /// Whether the token is the first on its line. The end of the input is, too.
    pub fn starts_line(&self, at: usize) -> bool {
        let previous = at.checked_sub(1).map(|before| self.tokens[before]);
        self.tokens.get(at).is_none_or(|token| line_indent(self.source, previous, token).is_some())
    }

    pub fn starts_statement(&self, at: usize) -> bool {
        matches!(
            self.kind_before(at),
            None | Some(Kind::Semicolon | Kind::LeftBrace | Kind::RightBrace)
        )
    }

    /// The places where a mistake that shows at `failed_at` may be.
    pub fn suspects(&self, failed_at: usize) -> Vec<usize> {
        let nearest = failed_at.saturating_sub(LOOK_BACK);
        let line_start = (0..=failed_at.saturating_sub(1))
            .rev()
            .take(LONGEST_LINE)
            .find(|&at| self.starts_line(at));
        let line_head =
            line_start.into_iter().flat_map(|start| start..start + 3).filter(|&at| at < nearest);
        line_head.chain(nearest..=failed_at).collect()
    }

    /// Every one-token repair at `at`.
    pub fn repairs_at(&self, at: usize, failed_at: usize) -> impl Iterator<Item = Repair> {
        use Kind::*;
        const BOOK: &[Kind] = &[
            Semicolon, RightParen, RightBrace, LeftBrace, LeftParen, Comma, Name, Equal, Dot, Plus,
            Less, EqualEqual, Var, Fun, Class, If, Else, While, For, Print, Return,
        ];
        const SUPERSET: &[Kind] = &[RightBracket, LeftBracket, Colon, In, As, Try, Catch];
        let kinds = BOOK.iter().chain(if self.is_strict { &[] } else { SUPERSET }).copied();
        let has_token = at < self.tokens.len();
        let insertions = kinds.clone().map(move |kind| self.insertion(at, kind));
        let replacements = kinds
            .filter(move |&kind| has_token && self.kind(at) != Some(kind))
            .map(move |kind| self.replacement(at, kind));
        let all = insertions.chain(has_token.then(|| self.deletion(at))).chain(replacements);
        all.map(move |repair| Repair {
            cost: repair.cost + (failed_at - at).min(LOOK_BACK),
            ..repair
        })
    }

    /// The repairs to braces that could explain a line's indentation.
    pub fn brace_repairs(&self, misfit: Misfit) -> Vec<Repair> {
        let mut repairs = Vec::new();
        let line_before = (0..misfit.at)
            .rev()
            .take(LONGEST_LINE)
            .find(|&at| self.starts_line(at))
            .unwrap_or(misfit.at);
        let near = (line_before..=misfit.at)
            .chain(misfit.open)
            .chain(misfit.header_end.into_iter().flat_map(|end| [end, end + 1]));
        for at in near {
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

    fn insertion(&self, at: usize, kind: Kind) -> Repair {
        use Kind::*;
        let starts_line = self.starts_line(at);
        let cost = match kind {
            Semicolon if starts_line || self.kind(at) == Some(RightBrace) => EVERYDAY,
            RightBrace if starts_line => 18,
            LeftBrace if starts_line && self.kind_before(at) != Some(Semicolon) => 18,
            RightParen | RightBracket | LeftParen => 20,
            Comma | Colon | In | As => 22,
            Fun | Var | Class | If | While | For if self.starts_statement(at) => 22,
            Semicolon if self.kind(at).is_some_and(Kind::starts_statement) => 22,
            Equal | Name | Semicolon | LeftBrace | RightBrace => 28,
            _ => 40,
        };
        // What closes something belongs to the token before it, and the rest to the one after.
        let leans_back = matches!(
            kind,
            Semicolon | Comma | Colon | RightParen | RightBracket | RightBrace | LeftBrace
        ) || (starts_line && !self.starts_statement(at));
        let before = at.checked_sub(1).map(|before| self.tokens[before].span.after());
        let after = self.tokens.get(at).map(|token| token.span.before());
        let span = if leans_back { before.or(after) } else { after.or(before) };
        Repair {
            at,
            remove: 0,
            insert: smallvec![Token::new(kind, span.unwrap_or_default())],
            cost,
            habit: None,
        }
    }

    fn deletion(&self, at: usize) -> Repair {
        let is_doubled = at > 0 && self.spelling(at) == self.spelling(at - 1);
        let cost = if is_doubled || self.kind(at) == Some(Kind::Unknown) { 15 } else { 30 };
        Repair { at, remove: 1, insert: SmallVec::new(), cost, habit: None }
    }

    fn replacement(&self, at: usize, kind: Kind) -> Repair {
        let old = self.tokens[at];
        let cost = match (old.kind, kind) {
            _ if self.is_misspelling(at, kind) => 5,
            (Kind::Equal, Kind::EqualEqual) | (Kind::Colon | Kind::Comma, Kind::Semicolon) => 25,
            _ if old.kind.opener().is_some() && kind.opener().is_some() => 25,
            (_, Kind::Name) => 42,
            _ => 50,
        };
        Repair { at, remove: 1, insert: smallvec![Token::new(kind, old.span)], cost, habit: None }
    }

    /// Whether the token is a name that is spelled almost as the keyword is.
    pub fn is_misspelling(&self, at: usize, keyword: Kind) -> bool {
        self.kind(at) == Some(Kind::Name)
            && keyword.is_keyword()
            && nearest(self.spelling(at), keyword.spelling()).is_some()
    }
}
