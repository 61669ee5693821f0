//! New keywords break no program: in a file that declares one as a name, it is a name.

use crate::syntax::token::{Kind, Token};

/// What the innermost open bracket holds.
#[derive(Default)]
struct Bracket {
    /// Whether it could be a parameter list: it is a `(` after a name, `fun` or `catch`.
    may_be_parameters: bool,
    /// The soft keywords that stand alone between its commas.
    items: Vec<Kind>,
    is_in_var: bool,
}

/// Adds to `names` the soft keywords that `tokens` declare, and makes all of those names.
pub(super) fn demote_declared(tokens: &mut [Token], names: &mut Vec<Kind>) {
    use Kind::*;
    let mut declare = |kind: Kind| {
        if !names.contains(&kind) {
            names.push(kind);
        }
    };
    let kind_at = |index: usize| tokens.get(index).map_or(Semicolon, |token| token.kind);
    let (mut outer, mut bracket) = (Vec::new(), Bracket::default());
    for index in 0..tokens.len() {
        let (before, kind, after) =
            (kind_at(index.wrapping_sub(1)), kind_at(index), kind_at(index + 1));
        match kind {
            LeftParen | LeftBracket | LeftBrace | TemplateHead => {
                let may_be_parameters =
                    kind == LeftParen && (before == Fun || before.is_member_name());
                outer.push(std::mem::replace(
                    &mut bracket,
                    Bracket { may_be_parameters, ..Bracket::default() },
                ));
            }
            RightParen | RightBracket | RightBrace | TemplateTail => {
                let closed = std::mem::replace(&mut bracket, outer.pop().unwrap_or_default());
                if closed.may_be_parameters && after == LeftBrace {
                    closed.items.into_iter().for_each(&mut declare);
                }
            }
            Var => bracket.is_in_var = true,
            Semicolon => bracket.is_in_var = false,
            _ if kind.is_soft_keyword() => match (before, after) {
                // `for (var in xs)` has lost its name rather than declared `in`.
                (Var, Equal | Comma | Semicolon | In)
                | (Fun, LeftParen)
                | (Class, LeftBrace | Less) => declare(kind),
                (As, Semicolon) if kind_at(index.wrapping_sub(2)) == String => declare(kind),
                (Comma, Equal | Comma | Semicolon) if bracket.is_in_var => declare(kind),
                (LeftParen | Comma, Comma | RightParen) => bracket.items.push(kind),
                _ => {}
            },
            _ => {}
        }
    }
    if !names.is_empty() {
        tokens
            .iter_mut()
            .filter(|token| names.contains(&token.kind))
            .for_each(|token| token.kind = Name);
    }
}
