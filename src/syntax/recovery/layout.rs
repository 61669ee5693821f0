//! Where indentation and braces disagree.

use crate::source::Source;
use crate::syntax::token::{Kind, Token};

/// The first token of a line whose indentation does not fit the braces.
#[derive(Clone, Copy)]
pub(super) struct Misfit {
    pub at: usize,
    /// The innermost open `{`.
    pub open: Option<usize>,
    /// The token that ends the last line indented less than this one: where a `{` may be missing.
    pub header_end: Option<usize>,
    /// The last `}` in the middle of a line that closed a block from an earlier line.
    pub odd_brace: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Block {
    open: Option<usize>,
    /// The indentation of the line that its statement starts on.
    outer: Option<usize>,
    /// That of its own statements.
    inner: Option<usize>,
}

/// A pass over the tokens, which can be kept so that each search need not start at the top.
#[derive(Clone, Default)]
pub(super) struct Scan {
    pub scanned: usize,
    block: Block,
    enclosing: Vec<Block>,
    /// The indentation of this line, and of the lines on which the open parentheses stand.
    indent: Option<usize>,
    paren_indents: Vec<Option<usize>>,
    closed_paren: Option<usize>,
    line_start: usize,
    odd_brace: Option<usize>,
}

impl Scan {
    /// Goes to the end of `tokens`, heeding no misfit.
    pub fn skip(&mut self, source: &Source, tokens: &[Token]) {
        self.run(source, tokens, usize::MAX);
    }

    /// The first misfit at or after the token `from`, which is not yet scanned.
    pub fn first_misfit(&self, source: &Source, tokens: &[Token], from: usize) -> Option<Misfit> {
        self.clone().run(source, tokens, from)
    }

    fn run(&mut self, source: &Source, tokens: &[Token], from: usize) -> Option<Misfit> {
        for (at, token) in tokens.iter().enumerate().skip(self.scanned) {
            let previous = at.checked_sub(1).map(|before| tokens[before]);
            if let Some(here) = line_indent(source, previous, token) {
                let starts_statement = previous
                    .is_none_or(|previous| previous.kind.parts_statements())
                    && !token.kind.continues_statement();
                // A lost token leaves its line indented a little more than it was.
                let is_shifted = token.span.is_empty()
                    || previous.is_some_and(|previous| {
                        previous.span.is_empty() && token.kind.continues_statement()
                    });
                let fits = match token.kind {
                    _ if is_shifted => true,
                    Kind::RightBrace => self.block.outer.is_none_or(|outer| here == outer),
                    _ if self.block.outer.is_some_and(|outer| here <= outer) => false,
                    _ => !starts_statement || here <= *self.block.inner.get_or_insert(here),
                };
                if !fits && at >= from {
                    return Some(Misfit {
                        at,
                        open: self.block.open,
                        header_end: header_end(source, &tokens[..at], here, token.kind),
                        odd_brace: self.odd_brace,
                    });
                }
                self.line_start = at;
                self.indent = (!is_shifted).then_some(here);
            }
            match token.kind {
                Kind::LeftParen => self.paren_indents.push(self.indent),
                Kind::RightParen => self.closed_paren = self.paren_indents.pop().flatten(),
                Kind::LeftBrace => {
                    let follows_header =
                        previous.is_some_and(|previous| previous.kind == Kind::RightParen);
                    let outer = if follows_header { self.closed_paren } else { self.indent };
                    // A brace on a line of its own sets the indentation itself.
                    let outer = line_indent(source, previous, token).or(outer);
                    self.enclosing.push(std::mem::replace(
                        &mut self.block,
                        Block { open: Some(at), outer, inner: None },
                    ));
                }
                Kind::RightBrace => {
                    if at > self.line_start
                        && self.block.open.is_some_and(|open| open < self.line_start)
                    {
                        self.odd_brace = Some(at);
                    }
                    self.block = self.enclosing.pop().unwrap_or_default();
                }
                _ => {}
            }
        }
        self.scanned = self.scanned.max(tokens.len());
        None
    }
}

/// The indentation of `token`'s line, if it is the first on it.
pub(super) fn line_indent(
    source: &Source,
    previous: Option<Token>,
    token: &Token,
) -> Option<usize> {
    const TAB: usize = 4;
    let from = previous.map_or(0, |previous| previous.span.end());
    let gap = source.text().as_bytes().get(from..token.span.start())?;
    let line = match gap.iter().rposition(|&byte| byte == b'\n') {
        Some(line_end) => &gap[line_end + 1..],
        None if previous.is_none() => gap,
        None => return None,
    };
    Some(
        line.iter()
            .map_while(|&byte| {
                [(b' ', 1), (b'\t', TAB)].into_iter().find(|&(blank, _)| blank == byte)
            })
            .map(|(_, width)| width)
            .sum(),
    )
}

/// The last token of the nearest earlier line that could have opened a block for a line with
/// this indentation and first token.
fn header_end(source: &Source, before: &[Token], indent: usize, first: Kind) -> Option<usize> {
    const REACH: usize = 2000;
    let mut line_end = before.len().checked_sub(1)?;
    for at in (0..before.len()).rev().take(REACH) {
        if let Some(there) =
            line_indent(source, at.checked_sub(1).map(|previous| before[previous]), &before[at])
        {
            if there < indent + usize::from(first == Kind::RightBrace) {
                return Some(line_end);
            }
            line_end = at.checked_sub(1)?;
        }
    }
    None
}
