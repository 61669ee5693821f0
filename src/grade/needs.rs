//! The first chapter that can run a program. It is read from the tokens, since many tests do not parse.

use std::collections::HashSet;

use super::chapter::Since;
use crate::syntax::lexer::book_tokens;
use crate::syntax::token::Kind;
use crate::testing::Expectations;

const ARITHMETIC: Since = Since { jlox: 6, clox: 17 };
const BOOLEANS: Since = Since { jlox: 6, clox: 18 };
const STRINGS: Since = Since { jlox: 6, clox: 19 };
pub(super) const STATEMENTS: Since = Since { jlox: 8, clox: 21 };
const BLOCKS: Since = Since { jlox: 8, clox: 22 };
const CONTROL_FLOW: Since = Since { jlox: 9, clox: 23 };
const FUNCTIONS: Since = Since { jlox: 10, clox: 24 };
const CLOSURES: Since = Since { jlox: 10, clox: 25 };
/// clox resolves local variables as soon as it has them.
const RESOLUTION: Since = Since { jlox: 11, clox: 22 };
const CLASSES: Since = Since { jlox: 12, clox: 27 };
const METHODS: Since = Since { jlox: 12, clox: 28 };
const INHERITANCE: Since = Since { jlox: 13, clox: 29 };

/// The errors that come later than the code that causes them.
const ERRORS: [(&[&str], Since); 2] = [
    (&["Already a variable", "Can't read local variable", "Can't return from top"], RESOLUTION),
    (&["two numbers or two strings"], STRINGS),
];

pub(super) fn needs(source: &str, expectations: &Expectations) -> Since {
    use Kind::*;
    let tokens = book_tokens(source);
    let kinds: Vec<_> = tokens.iter().map(|token| token.kind).collect();
    let mut scopes = Scopes::default();
    let features = tokens.iter().enumerate().filter_map(|(at, token)| match kinds[..=at] {
        [.., Class, Name, LeftBrace, next] if next != RightBrace => Some(METHODS),
        [.., Class, Name, Less] | [.., Super] => Some(INHERITANCE),
        [.., This] => Some(METHODS),
        [.., Class | Dot] => Some(CLASSES),
        [.., Name] => Some(scopes.name(&source[token.span.range()], &kinds[..at])),
        [.., LeftBrace | RightBrace] => Some(scopes.brace(token.kind)),
        [.., Fun | Return | Comma] => Some(FUNCTIONS),
        [.., before, LeftParen] if before.ends_operand() => Some(FUNCTIONS),
        [.., If | Else | While | For | And | Or] => Some(CONTROL_FLOW),
        [.., Semicolon | Print | Var | Equal] => Some(STATEMENTS),
        [.., String] => Some(STRINGS),
        [.., True | False | Nil | Bang | EqualEqual | BangEqual] => Some(BOOLEANS),
        [.., Less | LessEqual | Greater | GreaterEqual] => Some(BOOLEANS),
        _ => None,
    });
    let errors = ERRORS.iter().filter(|(texts, _)| expectations.has_error_among(texts));
    let since = features.chain(errors.map(|(_, since)| *since)).fold(ARITHMETIC, Since::and);
    // Until it has initializers, clox ignores the arguments in a call of a class.
    let counts_arguments = since == CLASSES && expectations.has_error_among(&["Expected 0 arg"]);
    if counts_arguments { METHODS } else { since }
}

/// Just enough of a resolver to see what functions take from the blocks around them.
#[derive(Default)]
struct Scopes<'a> {
    open: Vec<Scope<'a>>,
    /// The scope that the next `{` opens, with its parameters or its loop variable.
    next: Scope<'a>,
}

#[derive(Default)]
struct Scope<'a> {
    is_function: bool,
    declared: HashSet<&'a str>,
    /// The names that a function inside it has looked for here, and not found.
    missed: HashSet<&'a str>,
}

impl<'a> Scopes<'a> {
    fn brace(&mut self, kind: Kind) -> Since {
        match kind {
            Kind::LeftBrace => self.open.push(std::mem::take(&mut self.next)),
            _ => _ = self.open.pop(),
        }
        BLOCKS
    }

    fn name(&mut self, name: &'a str, before: &[Kind]) -> Since {
        use Kind::*;
        match before {
            _ if self.next.is_function => _ = self.next.declared.insert(name),
            [.., For, LeftParen, Var] => _ = self.next.declared.insert(name),
            [.., keyword @ (Var | Fun | Class)] => {
                self.next.is_function = *keyword == Fun;
                let Some(scope) = self.open.last_mut() else { return STATEMENTS };
                scope.declared.insert(name);
                // With no resolver, that function would see this variable from now on.
                if scope.missed.contains(name) {
                    return RESOLUTION;
                }
            }
            _ => return self.look_up(name),
        }
        STATEMENTS
    }

    fn look_up(&mut self, name: &'a str) -> Since {
        let mut is_outside_function = false;
        for scope in self.open.iter_mut().rev() {
            match (scope.declared.contains(name), is_outside_function) {
                (true, true) => return CLOSURES,
                (true, false) => break,
                (false, true) => _ = scope.missed.insert(name),
                (false, false) => is_outside_function = scope.is_function,
            }
        }
        match name {
            "clock" => FUNCTIONS,
            _ => STATEMENTS,
        }
    }
}
