//! Forms that Lox does not have, but whose intent is plain. The grammar takes them and reports one
//! of these, which shows the right form.

use crate::diagnostic::{Diagnostic, code, quote};
use crate::pratt::State;
use crate::source::{Source, Span};
use crate::syntax::build::Lox;

pub(super) enum Misuse {
    /// `x => {a: 1}`
    MapAfterArrow(Span),
    /// `x => print x`
    StatementAfterArrow(Span),
    /// `[a, b = 1]`
    DefaultInList(Span),
    /// `{a, ...others}`
    RestInRecord(Span),
    /// `[f()] = xs`
    NotATarget(Span),
    /// `operator >(other)`
    NoSuchOperator(Span),
    /// `static get size()`
    StaticSpecial(Span),
}

impl State<Lox> {
    pub(super) fn misuse(&mut self, misuse: Misuse) {
        let error = misuse.describe(&self.source);
        self.report(error);
    }
}

impl Misuse {
    fn describe(self, source: &Source) -> Diagnostic {
        let error = |code, message: &str, span, label: &str| {
            Diagnostic::error(message).with_code(code).at(source, span, label)
        };
        match self {
            Misuse::MapAfterArrow(map) => {
                let brace = Span::new(map.start(), map.start() + 1);
                let message = "A '{' after '=>' opens a block, not a map.";
                error(code::BAD_ARROW_BODY, message, brace, "this opens a block")
                    .with_help("put the map in parentheses, as in 'x => ({a: 1})'")
                    .with_edit(map.before(), "(", true)
                    .with_edit(map.after(), ")", true)
            }
            Misuse::StatementAfterArrow(statement) => {
                let message = "A statement after '=>' needs braces.";
                error(code::BAD_ARROW_BODY, message, statement, "this is not an expression")
                    .with_help("put it in a block, as in '=> { print x; }'")
                    .with_edit(statement.before(), "{ ", true)
                    .with_edit(statement.after(), "; }", true)
            }
            Misuse::DefaultInList(default) => {
                let message = "An item of a list pattern can't have a default.";
                error(code::BAD_PATTERN, message, default, "the list's length must fit")
                    .with_help("take what may be missing with a rest, as in '[first, ...rest]'")
            }
            Misuse::RestInRecord(rest) => {
                let message = "A pattern in braces can't have a rest.";
                error(code::BAD_PATTERN, message, rest, "only a list pattern can").with_help(
                    "remove it: the keys that a pattern does not name are allowed anyway",
                )
            }
            Misuse::NotATarget(target) => {
                let label = "this is not a variable, a property or an item";
                error(code::BAD_ASSIGNMENT_TARGET, "Invalid assignment target.", target, label)
                    .with_help("write '_' for a part that is not wanted")
            }
            Misuse::NoSuchOperator(symbol) => {
                let help = match source.slice(symbol) {
                    ">" | "<=" | ">=" => "define 'operator <', which also gives '>', '<=' and '>='",
                    "!=" => "define 'operator ==', which also gives '!='",
                    "+=" | "-=" | "*=" | "/=" | "%=" => "'a += b' uses 'operator +', and so on",
                    _ => "a class can define + - * / % ** == < [] []= str and iter",
                };
                let message = format!("A class can't define {}.", quote(source.slice(symbol)));
                error(code::BAD_MEMBER, &message, symbol, "no operator method has this name")
                    .with_help(help)
            }
            Misuse::StaticSpecial(keyword) => {
                let message = "Only a method or a field can be static.";
                error(code::BAD_MEMBER, message, keyword, "not before an accessor or an operator")
                    .with_help("write a static method, as in 'static size() { ... }'")
            }
        }
    }
}
