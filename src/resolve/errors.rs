//! The wording of the static errors.

use super::MAX_ARGUMENTS;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::source::{Source, Span};
use crate::syntax::ast::{Ast, ClassId, ExprId, FunctionId, IdentId};

pub(super) enum Mistake {
    /// The second declaration, and the first.
    Duplicate(IdentId, IdentId),
    /// The use, and the declaration.
    OwnInitializer(IdentId, IdentId),
    TopLevelReturn(Span),
    InitializerReturn(Span, ExprId, FunctionId),
    ThisOutsideClass(Span),
    NoSuperclass(Span, Option<ClassId>),
    /// The class's name, and its superclass's.
    InheritsItself(IdentId, IdentId),
    /// The first one too many.
    TooMany(Span, &'static str),
    OutsideLoop(Span, &'static str),
    NotTopLevel(Span, &'static str),
}

impl Mistake {
    pub fn describe(self, source: &Source, ast: &Ast) -> Diagnostic {
        let error = |code, message: &str, span, label: &str| {
            Diagnostic::error(message).with_code(code).at(source, span, label)
        };
        let keyword = |statement: Span, word: &str| {
            Span::new(statement.start(), statement.end().min(statement.start() + word.len()))
        };
        match self {
            Mistake::Duplicate(name, first) => {
                let message =
                    format!("{} is already declared in this scope.", quote(ast.name(name)));
                let book = "Already a variable with this name in this scope.";
                error(code::DUPLICATE_VARIABLE, &message, ast[name].span, "declared again here")
                    .at(source, ast[first].span, "first declared here")
                    .with_help("choose another name, or assign to the first one")
                    .with_book(source, ast[name].span, book)
            }
            Mistake::OwnInitializer(name, declared) => {
                let message = "Can't read local variable in its own initializer.";
                error(code::OWN_INITIALIZER, message, ast[name].span, "it has no value yet")
                    .at(source, ast[declared].span, "declared here")
                    .with_help("to use an outer variable of this name, give the new one another")
            }
            Mistake::TopLevelReturn(statement) => {
                let (message, at) =
                    ("Can't return from top-level code.", keyword(statement, "return"));
                error(code::TOP_LEVEL_RETURN, message, at, "not inside a function")
            }
            Mistake::InitializerReturn(statement, value, init) => {
                let message = "Can't return a value from an initializer.";
                error(code::INITIALIZER_RETURN, message, ast[value].span, "this value")
                    .at(source, ast[init].signature, "always gives the new instance")
                    .with_help("write 'return;' to leave early")
                    .with_book(source, keyword(statement, "return"), message)
            }
            Mistake::ThisOutsideClass(at) => {
                let message = "Can't use 'this' outside of a class.";
                error(code::MISPLACED_THIS, message, at, "not inside a method")
            }
            Mistake::NoSuperclass(at, None) => {
                let message = "Can't use 'super' outside of a class.";
                error(code::MISPLACED_SUPER, message, at, "not inside a method")
            }
            Mistake::NoSuperclass(at, Some(class)) => {
                let message = "Can't use 'super' in a class with no superclass.";
                let name = ast[class].name;
                error(code::MISPLACED_SUPER, message, at, "used here")
                    .at(source, ast[name].span, "inherits from nothing")
                    .with_help(format!("name a superclass: 'class {} < Base'", ast.name(name)))
            }
            Mistake::InheritsItself(class, superclass) => {
                let message = "A class can't inherit from itself.";
                error(code::INHERITS_ITSELF, message, ast[superclass].span, "the same name").at(
                    source,
                    ast[class].span,
                    "the class being declared",
                )
            }
            Mistake::TooMany(at, what) => {
                let message = format!("Can't have more than {MAX_ARGUMENTS} {what}.");
                error(code::TOO_MANY_ARGUMENTS, &message, at, "the first one too many")
                    .with_help("pass them together in an instance or a list")
            }
            Mistake::OutsideLoop(statement, word) => {
                let message = format!("Can't use '{word}' outside of a loop.");
                let label = "no loop of the same function is around this";
                error(code::OUTSIDE_LOOP, &message, keyword(statement, word), label)
            }
            Mistake::NotTopLevel(statement, what) => {
                let message = format!("{what} must be at the top level.");
                let word = source.slice(statement).split(|c: char| !c.is_alphabetic()).next();
                let at = keyword(statement, word.unwrap_or_default());
                error(code::NOT_TOP_LEVEL, &message, at, "inside a block or a function")
                    .with_help("move it out of all braces")
            }
        }
    }
}

/// Drops the errors with a label where the tree is a guess.
pub(super) fn drop_doubtful(errors: &mut Vec<Diagnostic>, doubtful: &[Span]) {
    let mut doubtful = doubtful.to_vec();
    doubtful.sort_unstable();
    // Each then ends where the furthest of those before it does.
    for index in 1..doubtful.len() {
        doubtful[index].end = doubtful[index].end.max(doubtful[index - 1].end);
    }
    let is_doubtful = |start: usize| {
        let before = doubtful.partition_point(|span| span.start() <= start);
        doubtful[..before].last().is_some_and(|span| start < span.end())
    };
    errors.retain(|error| !error.labels().iter().any(|label| is_doubtful(label.span.start())));
}
