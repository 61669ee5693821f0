//! Puts a failure of the grammar into words.

use super::text::Text;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::pratt::{Failure, Form, MAX_DEPTH, Problem};
use crate::source::{Source, Span};
use crate::syntax::build::MAX_HEIGHT;
use crate::syntax::operators::{is_symbol_character, item_table};
use crate::syntax::token::{Kind, Token};

pub(crate) const RENAME: &str = "choose another name";
pub(crate) const FIELDS: &str =
    "fields are not declared; set them in 'init', as in 'this.size = 0;'";

/// The reports for the failures that no repair mends. A run such as `}}}` is one mistake.
pub(super) fn failures(source: &Source, tokens: &[Token], failures: &[Failure]) -> Vec<Diagnostic> {
    // Only this many errors are described in full. Nobody reads more, and finding each one's
    // bracket takes time.
    const MOST_IN_FULL: usize = 1000;
    let text = Text { source, tokens, is_strict: false };
    let runs = failures.chunk_by(|a, b| a.at + 1 == b.at && text.kind(a.at) == text.kind(b.at));
    let runs =
        runs.filter(|run| run[0].problem == Problem::TooDeep || !text.is_invented(run[0].at));
    let describe = |(index, run): (usize, &[Failure])| match run[0].problem {
        Problem::Expected(_) if index >= MOST_IN_FULL => {
            run[0].describe(source, tokens).with_code(code::EXPECTED)
        }
        _ => failure(text, run[0]),
    };
    runs.enumerate().map(describe).collect()
}

fn failure(text: Text<'_>, failure: Failure) -> Diagnostic {
    let error = by_kind(text, failure).unwrap_or_else(|| expected(text, failure));
    with_book(error, text, failure)
}

/// The report for failures that say enough by themselves.
pub(super) fn by_kind(text: Text<'_>, failure: Failure) -> Option<Diagnostic> {
    let (source, span) = (text.source, failure.span(text.tokens));
    Some(match failure.problem {
        Problem::TooDeep => failure
            .describe(source, text.tokens)
            .with_code(code::PROGRAM_TOO_LARGE)
            .with_note(format!(
                "nesting is limited to {MAX_DEPTH} levels, and a chain of operators to {MAX_HEIGHT}"
            )),
        Problem::Clash(_) => failure
            .describe(source, text.tokens)
            .with_code(code::OPERATORS_CLASH)
            .with_note("operators of one level chain only if all group left or all group right"),
        Problem::BadOperand(target) => Diagnostic::error("Invalid assignment target.")
            .with_code(code::BAD_ASSIGNMENT_TARGET)
            .at(source, span, "this assigns")
            .at(source, target, "but this is not a variable, a property or an item")
            .with_help(match is_whole_statement(text, failure.at, target) {
                true => "only a variable, a field ('a.b') or an item ('a[i]') can be assigned to",
                false => "to compare, write '=='",
            }),
        Problem::Expected(_) if text.kind(failure.at) == Some(Kind::Unknown) => {
            unknown_character(source, span)
        }
        Problem::Expected("an expression") if is_binary_only(text.kind(failure.at)?) => {
            Diagnostic::error(format!("{} has no left operand.", quote(source.slice(span))))
                .with_code(code::NO_LEFT_OPERAND)
                .at(source, span, "this operator needs a value on each side")
        }
        Problem::Expected(_) => return None,
    })
}

/// Whether the assignment at `at` is its own statement, where a comparison would do nothing.
fn is_whole_statement(text: Text<'_>, at: usize, target: Span) -> bool {
    let start = text.statement_start(at);
    text.span(start).start() == target.start() && !text.is_in_for_header(start)
}

fn is_binary_only(kind: Kind) -> bool {
    let is_infix = |operator: &crate::pratt::Operator<Kind>| {
        operator.kind == kind && matches!(operator.form, Form::Infix(_))
    };
    matches!(kind, Kind::Declared(_)) || item_table(&[]).operators.iter().any(is_infix)
}

pub(crate) fn unknown_character(source: &Source, span: Span) -> Diagnostic {
    let character = source.slice(span).chars().next().unwrap_or_default();
    let name = match character.is_ascii_graphic() {
        true => format!("'{character}'"),
        false => format!("'{character}' (U+{:04X})", u32::from(character)),
    };
    let error = Diagnostic::error(format!("Unexpected character {name}."))
        .with_code(code::UNEXPECTED_CHARACTER)
        .at(source, span, "this means nothing in Lox");
    if character.is_alphabetic() {
        error.with_help("names are made of ASCII letters, digits and '_'")
    } else if is_symbol_character(character) {
        error.with_help("an operator of your own must be declared before it is used")
    } else {
        error
    }
}

/// "Expected this, found that", in the grammar's own words.
pub(super) fn expected(text: Text<'_>, failure: Failure) -> Diagnostic {
    let (source, at) = (text.source, failure.at);
    let Problem::Expected(what) = failure.problem else {
        return failure.describe(source, text.tokens).with_code(code::EXPECTED);
    };
    let mut span = failure.span(text.tokens);
    let found = match text.kind(at) {
        None => "the end of the input".to_owned(),
        Some(Kind::TemplateMiddle | Kind::TemplateTail) => {
            span = Span::new(span.start(), span.start() + 1);
            "'}'".to_owned()
        }
        Some(_) => quote(text.spelling(at)),
    };
    let wanted = Kind::SPELLED.iter().copied().find(|&kind| is_asked_for(kind, what));
    let label = wanted.and_then(Kind::spelling).map_or(what.to_owned(), quote);
    let mut error = Diagnostic::error(format!("Expected {what}, found {found}."))
        .with_code(code::EXPECTED)
        .at(source, span, format!("expected {label}"));
    let open = wanted.and_then(|closer| text.opener(at, closer));
    if let Some(open) = open.filter(|&open| !text.is_invented(open)) {
        error = error.at(source, text.span(open), "to close this");
        if at == text.tokens.len() {
            error = error.with_code(code::UNCLOSED_DELIMITER);
        }
    }
    match (text.kind(at), what) {
        (Some(Kind::Var), "a method name") => error.with_help(FIELDS),
        (Some(Kind::Ellipsis), "an expression") => {
            error.with_help("'...' spreads only into a list, a map or a call's arguments")
        }
        (Some(Kind::LeftParen), "a property name after '?.'") => {
            error.with_help("write 'a?.m(x)' for a method, or 'f and f(x)' for a function")
        }
        (Some(Kind::Dot), "'=>' after the pattern") => {
            error.with_help("a pattern holds literals; compare in a guard: 'x if x == a.b =>'")
        }
        (Some(kind), "'=>' after the pattern" | "a pattern") if kind.is_operator() => {
            error.with_help("a ',' gives alternatives, and a guard tests: 'n if n < 0 =>'")
        }
        (Some(Kind::Colon), "')' after parameters" | "';' after variable declaration") => {
            error.with_help("names have no declared types in Lox")
        }
        (Some(Kind::In), "';' after variable declaration") if text.is_in_for_header(at) => error
            .with_help("a loop has at most two variables; take more apart with 'var [a, b, c]'"),
        // A newer keyword can be a name, and is refused only because of some other mistake.
        (Some(kind), _) if kind.is_soft_keyword() => error,
        (Some(kind), _) if kind.is_keyword() && what.contains(" name") && wanted.is_none() => {
            let error = error.with_note(format!("{found} is a keyword, so it cannot be a name"));
            let is_used_as_name = !text.starts_line(at)
                && text
                    .kind(at + 1)
                    .is_some_and(|next| !next.starts_atom() || next == Kind::LeftParen);
            if is_used_as_name { error.with_help(RENAME) } else { error }
        }
        _ => error,
    }
}

/// Whether a phrase of the grammar, such as `';' after value`, asks for this kind of token.
pub(super) fn is_asked_for(kind: Kind, what: &str) -> bool {
    let quoted = what.strip_prefix('\'').and_then(|rest| Some(rest.split_once('\'')?.0));
    quoted == kind.spelling()
}

/// Adds what clox says, which is always about the token at which the grammar failed.
pub(super) fn with_book(error: Diagnostic, text: Text<'_>, failure: Failure) -> Diagnostic {
    let token = text.tokens.get(failure.at).map_or(text.source.end(), |token| token.span);
    match failure.problem {
        _ if text.kind(failure.at) == Some(Kind::Unknown) => {
            error.with_book_scan(text.source, token.start(), "Unexpected character.")
        }
        Problem::Expected(what) => {
            let what = what.strip_prefix("a ").or(what.strip_prefix("an ")).unwrap_or(what);
            error.with_book(text.source, token, &format!("Expect {what}."))
        }
        Problem::BadOperand(_) => error.with_book(text.source, token, "Invalid assignment target."),
        Problem::Clash(_) | Problem::TooDeep => error,
    }
}
