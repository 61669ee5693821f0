//! The wording of the static errors.

use super::{MAX_ARGUMENTS, Role};
use crate::diagnostic::{Diagnostic, code, counted, quote};
use crate::source::{Source, Span};
use crate::syntax::ast::{
    Ast, ClassId, ExprId, FunctionId, IdentId, Member, MemberKind, Overload, PatternId,
};

const NO_METHOD: &str = "make this code a method of a class, or pass the object as a parameter";

/// What stands between a `break` and any loop.
#[derive(Clone, Copy, Default)]
pub(super) enum Barrier {
    #[default]
    Nothing,
    /// A function that is itself in a loop, or is a value.
    Callback,
    Condition,
    Arm,
}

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
    /// The statement, its keyword, and what it stands in.
    OutsideLoop(Span, &'static str, Barrier),
    NotTopLevel(Span, &'static str),
    ThisInStaticField(Span),
    ReturnInDefault(Span),
    /// The keyword, and the function that it is in.
    YieldOutsideGenerator(Span, Option<(FunctionId, Role)>),
    YieldAsName(IdentId),
    RestNotLast(Span),
    RestWithDefault(ExprId),
    /// The parameter, and the one before it.
    RequiredAfterDefault(Span, Span),
    /// The second, and the first.
    SecondRest(PatternId, PatternId),
    /// A name, and an alternative that lacks it.
    UnevenAlternatives(IdentId, PatternId),
    /// With the number that it must have.
    ParameterCount(Member, FunctionId, usize),
    CannotBeGenerator(Member),
    InitAsAccessor(IdentId),
    MethodAndAccessor(IdentId, IdentId),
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
                let help = match source.text()[..ast[name].span.start()].trim_end().ends_with("var")
                {
                    true => "choose another name, or remove 'var' to assign to the first one",
                    false => "choose another name",
                };
                let book = "Already a variable with this name in this scope.";
                error(code::DUPLICATE_VARIABLE, &message, ast[name].span, "declared again here")
                    .at(source, ast[first].span, "first declared here")
                    .with_help(help)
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
                error(code::TOP_LEVEL_RETURN, message, at, "not inside a function").with_help(
                    "to end the program here, call 'exit(0)'; or put this code in a function",
                )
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
                error(code::MISPLACED_THIS, message, at, "not inside a method").with_help(NO_METHOD)
            }
            Mistake::NoSuperclass(at, None) => {
                let message = "Can't use 'super' outside of a class.";
                error(code::MISPLACED_SUPER, message, at, "not inside a method")
                    .with_help(NO_METHOD)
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
                error(code::INHERITS_ITSELF, message, ast[superclass].span, "the same name")
                    .at(source, ast[class].span, "the class being declared")
                    .with_help("name another class after '<'")
            }
            Mistake::TooMany(at, what) => {
                let message = format!("Can't have more than {MAX_ARGUMENTS} {what}.");
                error(code::TOO_MANY_ARGUMENTS, &message, at, "the first one too many")
                    .with_help("pass them together in an instance or a list")
            }
            Mistake::OutsideLoop(statement, word, barrier) => {
                let message = format!("Can't use '{word}' outside of a loop.");
                let label = "no loop of the same function is around this";
                error(code::OUTSIDE_LOOP, &message, keyword(statement, word), label).with_help(match barrier {
                    Barrier::Nothing => "to leave a function, write 'return'",
                    Barrier::Callback => "a function can't leave a loop around it: use 'return', or a 'for' loop in place of the callback",
                    Barrier::Condition => "move it from the loop's header into its body",
                    Barrier::Arm => "an arm never runs on into the next, so it needs none: remove it",
                })
            }
            Mistake::NotTopLevel(statement, what) => {
                let message = format!("{what} must be at the top level.");
                let word = source.slice(statement).split(|c: char| !c.is_alphabetic()).next();
                let at = keyword(statement, word.unwrap_or_default());
                error(code::NOT_TOP_LEVEL, &message, at, "inside a block or a function")
                    .with_help("move it out of all braces")
            }
            Mistake::ThisInStaticField(at) => {
                let message = "A static field's value has no 'this' or 'super'.";
                error(code::MISPLACED_THIS, message, at, "not inside a method")
                    .with_help("use the name of the class")
            }
            Mistake::ReturnInDefault(statement) => {
                let (message, at) = ("Can't return from a default.", keyword(statement, "return"));
                error(code::TOP_LEVEL_RETURN, message, at, "not inside the function's body")
            }
            Mistake::YieldOutsideGenerator(at, function) => {
                let message = "Can't use 'yield' outside of a generator.";
                let error = error(
                    code::MISPLACED_YIELD,
                    message,
                    at,
                    "not directly inside a starred function",
                );
                match function {
                    Some((function, role)) => suggest_star(error, source, ast, function, role),
                    None => error.with_help("put it in the body of a 'fun* name() { ... }'"),
                }
            }
            Mistake::YieldAsName(name) => {
                let message = "'yield' can't be a name in a generator.";
                error(code::MISPLACED_YIELD, message, ast[name].span, "it is a keyword here")
                    .with_help("choose another name")
            }
            Mistake::RestNotLast(rest) => {
                let message = "A rest parameter must be the last one.";
                error(code::BAD_PARAMETER, message, rest, "this takes all the other arguments")
                    .with_help("move it to the end, as in '(first, ...others)'")
            }
            Mistake::RestWithDefault(default) => {
                let message = "A rest parameter can't have a default.";
                error(code::BAD_PARAMETER, message, ast[default].span, "this would never be used")
                    .with_help("remove it: with no arguments left, the rest is an empty list")
            }
            Mistake::RequiredAfterDefault(required, earlier) => {
                let message = "A parameter with no default can't follow one that has a default.";
                error(code::BAD_PARAMETER, message, required, "this must be given")
                    .at(source, earlier, "so this can never be left out")
                    .with_help("put the parameters with defaults last, as in '(a, b = 1)'")
            }
            Mistake::SecondRest(second, first) => {
                let message = "A list pattern can have only one rest.";
                error(code::BAD_PATTERN, message, ast[second].span, "the second one")
                    .at(source, ast[first].span, "this takes all the items that are left over")
                    .with_help("keep one, as in '[first, ...middle, last]'")
            }
            Mistake::UnevenAlternatives(name, other) => {
                let message = format!("Not every alternative binds {}.", quote(ast.name(name)));
                error(code::UNEVEN_ALTERNATIVES, &message, ast[name].span, "bound here")
                    .at(source, ast[other].span, "but not here")
                    .with_note("a bare name in a pattern binds the value; to compare, use a guard")
                    .with_help("write '_' for it, or give each alternative an arm of its own")
            }
            Mistake::ParameterCount(member, function, wanted) => {
                let count =
                    if wanted == 0 { "no parameters".into() } else { counted(wanted, "parameter") };
                let message = format!("{} takes {count}.", title(ast, member));
                let has_optional =
                    matches!(ast.arity(function).into_inner(), (least, most) if least != most);
                let label = if has_optional {
                    "a default or a rest is not allowed"
                } else {
                    "declared here"
                };
                error(code::BAD_MEMBER, &message, ast[function].signature, label)
                    .with_help(format!("write '{}'", right_signature(ast, member, wanted)))
            }
            Mistake::CannotBeGenerator(member) => {
                let message = format!("{} can't be a generator.", title(ast, member));
                error(code::BAD_MEMBER, &message, ast[member.name].span, "declared with a '*'")
                    .with_help("remove the '*', and yield from a method such as '*each() { ... }'")
            }
            Mistake::InitAsAccessor(name) => {
                let message = "'init' can't be a getter or a setter.";
                error(code::BAD_MEMBER, message, ast[name].span, "this name is the initializer's")
                    .with_help("choose another name")
            }
            Mistake::MethodAndAccessor(method, accessor) => {
                let message =
                    format!("{} is both a method and a property.", quote(ast.name(method)));
                error(code::BAD_MEMBER, &message, ast[method].span, "a method here")
                    .at(source, ast[accessor].span, "an accessor here")
                    .with_help("rename one of them")
            }
        }
    }
}

/// Shows how to make a generator of the function that has a `yield`.
fn suggest_star(
    error: Diagnostic,
    source: &Source,
    ast: &Ast,
    function: FunctionId,
    role: Role,
) -> Diagnostic {
    let function = ast[function];
    let name = function.name.map_or("", |name| ast.name(name));
    let help = match role {
        Role::Function if function.is_arrow => {
            "an arrow function can't be one: use a 'for' loop, or 'fun* (...) { ... }'".to_owned()
        }
        Role::Function => format!("make it a generator: 'fun* {name}(...)'"),
        Role::Method => format!("make it a generator: '*{name}(...)'"),
        Role::Initializer => "yield from another method, such as '*each() { ... }'".to_owned(),
    };
    error.at(source, function.signature, "this function has no '*'").with_help(help)
}

/// A member, as the subject of a sentence.
fn title(ast: &Ast, member: Member) -> String {
    match member.kind {
        MemberKind::Getter(_) => "A getter".to_owned(),
        MemberKind::Setter(_) => "A setter".to_owned(),
        _ => quote(ast.name(member.name)),
    }
}

fn right_signature(ast: &Ast, member: Member, count: usize) -> String {
    let (keyword, parameters) = match member.kind {
        MemberKind::Getter(_) => ("get ", ""),
        MemberKind::Setter(_) => ("set ", "value"),
        MemberKind::Operator(Overload::Index, _) => ("", "index"),
        _ => ("", ["", "other", "index, value"][count]),
    };
    format!("{keyword}{}({parameters})", ast.name(member.name))
}

/// Drops the errors with a label where the tree is a guess.
pub(super) fn drop_doubtful(errors: &mut Vec<Diagnostic>, doubtful: &[Span]) {
    let mut doubtful = doubtful.to_vec();
    doubtful.sort_unstable();
    // Each span is stretched to the furthest end of those before it, so that only one has to be
    // looked at for each label.
    for index in 1..doubtful.len() {
        doubtful[index].end = doubtful[index].end.max(doubtful[index - 1].end);
    }
    let is_doubtful = |start: usize| {
        let before = doubtful.partition_point(|span| span.start() <= start);
        doubtful[..before].last().is_some_and(|span| start < span.end())
    };
    errors.retain(|error| !error.labels().iter().any(|label| is_doubtful(label.span.start())));
}
