//! Panic mode: how much to skip of text that cannot be mended. Each function is given the tokens
//! from the start of the broken rule on, and the index of the one at fault.

use crate::syntax::token::{Kind, Token};

/// How far the search for a closing bracket or the end of a header goes. Every open rule
/// searches, so this keeps deep nesting from costing quadratic time.
const REACH: usize = 200;

/// A group, list or argument list, if it closes within its statement.
pub fn of_brackets(tokens: &[Token], failed_at: usize) -> Option<usize> {
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate().take(REACH) {
        match token.kind {
            Kind::LeftParen | Kind::LeftBracket => depth += 1,
            Kind::RightParen | Kind::RightBracket => depth = depth.checked_sub(1)?,
            Kind::Semicolon | Kind::LeftBrace | Kind::RightBrace => return None,
            _ => {}
        }
        if depth == 0 {
            return (index > 0 && index >= failed_at).then_some(index + 1);
        }
    }
    None
}

/// What stands before the `{` of a function, a loop or an `if`.
pub fn of_header(tokens: &[Token], failed_at: usize) -> Option<usize> {
    let tokens = near(tokens);
    let brace = first_brace(tokens, failed_at)?;
    let starts_a_header = matches!(tokens[0].kind, Kind::Fun | Kind::If | Kind::While);
    (starts_a_header || tokens[brace - 1].kind == Kind::RightParen).then_some(brace).filter(|_| {
        // The block must be the statement's last part, or the rest would look like a new error.
        of_statement(tokens, failed_at) == of_block(tokens, brace)
            && !are_arms(&tokens[brace + 1..])
    })
}

/// Whether the tokens after a `{` start as the arms of a `match` do, and no statement does.
pub(super) fn are_arms(tokens: &[Token]) -> bool {
    let decides = |kind| {
        matches!(kind, Kind::Arrow | Kind::Equal) || kind.starts_statement() && kind != Kind::If
    };
    outside_brackets(tokens)
        .find(|&(_, kind)| decides(kind) || kind == Kind::Semicolon)
        .is_some_and(|(_, kind)| kind == Kind::Arrow)
}

/// An arm of a `match`: up to its `,`, through its block, or up to the `}` after it.
pub fn of_arm(tokens: &[Token], failed_at: usize) -> Option<usize> {
    let mut is_in_body = false;
    for (index, kind) in outside_brackets(tokens) {
        let follows_block = is_in_body && tokens[index - 1].kind == Kind::RightBrace;
        match kind {
            Kind::Semicolon | Kind::RightParen | Kind::RightBracket => return None,
            Kind::RightBrace => return (index > 0 && index >= failed_at).then_some(index),
            _ if is_in_body && index >= failed_at && (follows_block || kind == Kind::Comma) => {
                return Some(index);
            }
            _ => is_in_body |= kind == Kind::Arrow,
        }
    }
    None
}

/// The nearby tokens that are in no bracket which opens among them, each with its index.
fn outside_brackets(tokens: &[Token]) -> impl Iterator<Item = (usize, Kind)> {
    let mut depth = 0_usize;
    tokens.iter().take(REACH).map(|token| token.kind).enumerate().filter(move |&(_, kind)| {
        let is_outside = depth == 0;
        depth = (depth + usize::from(kind.is_opener()))
            .saturating_sub(usize::from(kind.opener().is_some()));
        is_outside
    })
}

/// What stands before the `{` of a class.
pub fn of_class_header(tokens: &[Token], failed_at: usize) -> Option<usize> {
    first_brace(near(tokens), failed_at).filter(|_| tokens[0].kind == Kind::Class)
}

/// Broken headers nest, so none of them may look all the way to the end of its block.
fn near(tokens: &[Token]) -> &[Token] {
    &tokens[..tokens.len().min(10 * REACH)]
}

fn first_brace(tokens: &[Token], failed_at: usize) -> Option<usize> {
    let brace = tokens.iter().take(REACH).position(|token| token.kind == Kind::LeftBrace)?;
    (brace > 0 && brace >= failed_at && of_statement(tokens, failed_at)? > brace).then_some(brace)
}

/// Up to the `}` that closes the `{` at `open`.
pub fn of_block(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0_isize;
    let closes = |token: &Token| {
        depth += isize::from(token.kind == Kind::LeftBrace)
            - isize::from(token.kind == Kind::RightBrace);
        depth == 0
    };
    Some(tokens[open..].iter().position(closes).map_or(tokens.len(), |close| open + close + 1))
}

/// A statement or a method: through its `;` or its last block, or up to the next statement.
pub fn of_statement(tokens: &[Token], failed_at: usize) -> Option<usize> {
    use Kind::*;
    let is_for = tokens.first()?.kind == For;
    let follows_operand = |index: usize| index > 0 && tokens[index - 1].kind.ends_operand();
    let (mut braces, mut parens, mut header_semicolons) = (0_usize, 0_usize, 0);
    for (index, token) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1).map(|next| next.kind);
        let goes_on = next.is_some_and(Kind::continues_statement);
        let is_past_fault = index >= failed_at;
        match token.kind {
            LeftBrace => braces += 1,
            RightBrace if braces == 0 => return Some(index.max(1)),
            RightBrace => {
                braces -= 1;
                let is_in_expression =
                    matches!(next, Some(Semicolon | RightParen | RightBracket | Comma | Dot));
                if braces == 0 && is_past_fault && !goes_on && !is_in_expression {
                    return Some(index + 1);
                }
            }
            _ if braces > 0 => {}
            LeftParen => parens += 1,
            RightParen => parens = parens.saturating_sub(1),
            Semicolon if is_for && parens > 0 && header_semicolons < 2 => header_semicolons += 1,
            Semicolon if is_past_fault && !goes_on => return Some(index + 1),
            kind if (index > failed_at || (index == failed_at && follows_operand(index)))
                && kind.starts_statement()
                && parens == 0
                && tokens[index - 1].kind != Else =>
            {
                return Some(index);
            }
            _ => {}
        }
    }
    Some(tokens.len())
}

/// Nothing, and only at the end of the input.
pub fn of_nothing_at_end(tokens: &[Token], _failed_at: usize) -> Option<usize> {
    tokens.is_empty().then_some(0)
}
