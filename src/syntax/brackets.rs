//! Which bracket closes which. With that, the grammar can look past `(a, b)` for a `=>` in one step,
//! so it parses nothing twice, however deep the brackets nest.

use super::token::{Kind, Token};

/// What is known of each token that opens a bracket, by its index.
pub(super) struct Brackets(Vec<Bracket>);

#[derive(Clone, Copy, Default)]
struct Bracket {
    /// The index after its closer, or 0 if it has none.
    end: u32,
    has_semicolon: bool,
}

impl Brackets {
    pub fn new(tokens: &[Token]) -> Brackets {
        let mut brackets = vec![Bracket::default(); tokens.len()];
        let mut open: Vec<usize> = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            let opener = match token.kind {
                Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace | Kind::TemplateHead => {
                    open.push(at);
                    continue;
                }
                Kind::Semicolon if let Some(&innermost) = open.last() => {
                    brackets[innermost].has_semicolon = true;
                    continue;
                }
                Kind::TemplateTail => Kind::TemplateHead,
                kind if let Some(opener) = kind.opener() => opener,
                _ => continue,
            };
            // Either the innermost bracket has lost its closer, or this closer is a stray one.
            let mut nearest = (0..open.len()).rev().take(2);
            if let Some(depth) = nearest.find(|&depth| tokens[open[depth]].kind == opener) {
                brackets[open[depth]].end = at as u32 + 1;
                open.truncate(depth);
            }
        }
        Brackets(brackets)
    }

    /// The index after the closer of the token at `open`, if it has one.
    pub fn end(&self, open: usize) -> Option<usize> {
        self.0.get(open).map(|bracket| bracket.end as usize).filter(|&end| end > 0)
    }

    /// Whether a `;` stands directly in the bracket at `open`, as none does in a pattern.
    pub fn has_semicolon(&self, open: usize) -> bool {
        self.0.get(open).is_some_and(|bracket| bracket.has_semicolon)
    }
}
