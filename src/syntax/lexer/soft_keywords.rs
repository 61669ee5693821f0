//! Soft keywords. So that no book program breaks, a keyword that Coho adds is an ordinary name in
//! any file that declares it as one.

use crate::source::Source;
use crate::syntax::token::{Kind, Token};

/// What the innermost open bracket holds.
#[derive(Default)]
struct Bracket {
    /// The index of its first token.
    start: usize,
    /// Whether it is the body of a `match`.
    holds_arms: bool,
    /// The soft keywords that it would declare if it were a pattern or a list of parameters.
    items: Vec<Kind>,
    is_in_var: bool,
}

/// Adds to `names` the soft keywords that `tokens` declare, and makes all of those names.
pub(super) fn demote_declared(source: &Source, tokens: &mut [Token], names: &mut Vec<Kind>) {
    // Most files use them only as keywords, and are spared the tracking of brackets.
    if (0..tokens.len()).any(|at| tokens[at].kind.is_soft_keyword() && may_be_declared(tokens, at))
    {
        add_declared(source, tokens, names);
    }
    if !names.is_empty() {
        let demoted = tokens.iter_mut().filter(|token| names.contains(&token.kind));
        demoted.for_each(|token| token.kind = Kind::Name);
    }
}

/// Whether the next token is one that a declared name may have after it.
fn may_be_declared(tokens: &[Token], at: usize) -> bool {
    use Kind::*;
    let follows = |kinds: &[Kind]| at > 0 && kinds.contains(&tokens[at - 1].kind);
    match tokens.get(at + 1).map_or(Semicolon, |next| next.kind) {
        Semicolon => follows(&[Var, Comma, As]),
        LeftParen | LeftBrace => follows(&[Fun, Star, Class]),
        next => matches!(next, Equal | Comma | In | Less | Arrow | If) || next.opener().is_some(),
    }
}

fn add_declared(source: &Source, tokens: &[Token], names: &mut Vec<Kind>) {
    use Kind::*;
    let kind_at = |index: usize| tokens.get(index).map_or(Semicolon, |token| token.kind);
    let (mut outer, mut bracket) = (Vec::new(), Bracket::default());
    let mut last_closed_follows_match = false;
    for index in 0..tokens.len() {
        let (before, kind, after) =
            (kind_at(index.wrapping_sub(1)), kind_at(index), kind_at(index + 1));
        let ends_arm_pattern =
            |bracket: &Bracket| after == Arrow || (after == If && bracket.holds_arms);
        match kind {
            LeftParen | LeftBracket | LeftBrace | TemplateHead => {
                let holds_arms = before == RightParen && last_closed_follows_match;
                let opened = Bracket { start: index, holds_arms, ..Bracket::default() };
                outer.push(std::mem::replace(&mut bracket, opened));
            }
            RightParen | RightBracket | RightBrace | TemplateTail => {
                let closed = std::mem::replace(&mut bracket, outer.pop().unwrap_or_default());
                let leader = closed.start.checked_sub(1).map(|at| tokens[at]);
                last_closed_follows_match =
                    leader.is_some_and(|it| source.slice(it.span) == "match");
                let declares = match (kind, leader.map(|leader| leader.kind)) {
                    (RightParen, Some(If | While | For)) => false,
                    (RightParen, _) => matches!(after, LeftBrace | Arrow),
                    (_, Some(Arrow)) => false,
                    _ => {
                        ends_arm_pattern(&bracket)
                            || (bracket.is_in_var && matches!(after, Equal | In | Comma))
                    }
                };
                let into = if declares { &mut *names } else { &mut bracket.items };
                closed.items.into_iter().for_each(|item| add(into, item));
            }
            Var => bracket.is_in_var = true,
            Semicolon => (bracket.is_in_var, bracket.items) = (false, Vec::new()),
            _ if kind.is_soft_keyword() => match (before, after) {
                (Dot | QuestionDot, _) => {}
                // `for (var in xs)` has lost its name rather than declared `in`.
                (Var, Equal | Comma | Semicolon | In)
                | (Fun, LeftParen)
                | (Class, LeftBrace | Less) => add(names, kind),
                (Star, LeftParen) if kind_at(index.wrapping_sub(2)) == Fun => add(names, kind),
                (As, Semicolon) if kind_at(index.wrapping_sub(2)) == String => add(names, kind),
                (Comma, Equal | Comma | Semicolon | In) if bracket.is_in_var => add(names, kind),
                _ if ends_arm_pattern(&bracket) && !before.ends_operand() => add(names, kind),
                (
                    LeftParen | LeftBracket | LeftBrace | Comma | Colon | Ellipsis,
                    RightParen | RightBracket | RightBrace | Comma | Equal,
                ) => add(&mut bracket.items, kind),
                _ => {}
            },
            _ => {}
        }
    }
}

fn add(set: &mut Vec<Kind>, kind: Kind) {
    if !set.contains(&kind) {
        set.push(kind);
    }
}
