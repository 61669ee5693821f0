//! Puts a failure, or the repair that mends it, into words.

use super::candidates::{EVERYDAY, Repair, Text};
use crate::diagnostic::{Diagnostic, code, quote};
use crate::pratt::{Failure, Form, MAX_DEPTH, Problem};
use crate::source::{Source, Span};
use crate::syntax::build::MAX_HEIGHT;
use crate::syntax::operators::{is_symbol_character, item_table};
use crate::syntax::token::{Kind, Token};

/// The report for a failure that no repair mends.
pub(super) fn failure(source: &Source, tokens: &[Token], failure: Failure) -> Diagnostic {
    let text = Text { source, tokens, is_strict: false };
    let error = by_kind(text, failure).unwrap_or_else(|| expected(text, failure));
    with_book(error, text, failure)
}

pub(super) fn repair(text: Text<'_>, repair: &Repair, failure: Failure) -> Diagnostic {
    let is_here = repair.at == failure.at;
    let is_doubled = repair.insert.is_empty()
        && text.spelling(repair.at) == text.spelling(repair.at.wrapping_sub(1));
    let error = match (&repair.habit, by_kind(text, failure)) {
        (Some(habit), _) => habit.clone(),
        (_, Some(error))
            if (is_here && !is_doubled) || text.kind(failure.at) == Some(Kind::Unknown) =>
        {
            error
        }
        (_, Some(error))
            if matches!(failure.problem, Problem::BadOperand(_)) && repair.cost > 25 =>
        {
            error
        }
        _ => match repair.insert.first() {
            None => stray(text, repair.at),
            Some(&new) if repair.remove == 0 => missing(text, repair, new, failure),
            Some(&new) => mistaken(text, repair.at, new.kind, failure),
        },
    };
    with_book(error, text, failure)
}

/// The report for failures that say enough by themselves.
fn by_kind(text: Text<'_>, failure: Failure) -> Option<Diagnostic> {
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
            .with_help("to compare, write '=='"),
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
fn expected(text: Text<'_>, failure: Failure) -> Diagnostic {
    let mut error = failure.describe(text.source, text.tokens).with_code(code::EXPECTED);
    let Problem::Expected(what) = failure.problem else { return error };
    let wanted = Kind::SPELLED
        .iter()
        .find(|kind| kind.spelling().is_some_and(|spelling| what.starts_with(&quote(spelling))));
    if let Some(open) = wanted.and_then(|&closer| unclosed_opener(text, failure.at, closer)) {
        let code =
            if failure.at == text.tokens.len() { code::UNCLOSED_DELIMITER } else { code::EXPECTED };
        error = error.with_code(code).at(text.source, open, "to close this");
    }
    match text.kind(failure.at) {
        Some(kind) if kind.is_keyword() && what.contains(" name") => {
            error.with_note(format!("{} is a keyword", quote(text.spelling(failure.at))))
        }
        Some(Kind::Var | Kind::Fun | Kind::Class)
            if matches!(text.kind_before(failure.at), Some(Kind::RightParen | Kind::Else)) =>
        {
            error.with_help("a declaration here needs braces around it")
        }
        _ => error,
    }
}

/// The bracket that `closer` would close if it stood at `at`.
fn unclosed_opener(text: Text<'_>, at: usize, closer: Kind) -> Option<Span> {
    const REACH: usize = 20_000;
    let opener = closer.opener()?;
    let mut depth = 1;
    let found = text.tokens[..at].iter().rev().take(REACH).find(|token| {
        depth += i32::from(token.kind == closer) - i32::from(token.kind == opener);
        depth == 0
    });
    found.map(|token| token.span)
}

/// What the grammar asked for, if that is what the repair supplies there.
fn in_grammar_words(kind: Kind, at: usize, failure: Failure) -> Option<&'static str> {
    let Problem::Expected(what) = failure.problem else { return None };
    let agrees = kind
        .spelling()
        .map_or(!what.starts_with('\''), |spelling| what.starts_with(&quote(spelling)));
    (at == failure.at && agrees).then_some(what)
}

fn name_of(kind: Kind) -> String {
    match kind {
        Kind::Name => "a name or a value".to_owned(),
        Kind::Plus => "an operator".to_owned(),
        _ => quote(kind.spelling().unwrap_or_default()),
    }
}

fn missing(text: Text<'_>, repair: &Repair, new: Token, failure: Failure) -> Diagnostic {
    let (source, name) = (text.source, name_of(new.kind));
    let what = in_grammar_words(new.kind, repair.at, failure).map_or(name.clone(), str::to_owned);
    let error = if new.kind == Kind::Semicolon {
        Diagnostic::error(format!("Expected {what}.")).with_code(code::MISSING_SEMICOLON).at(
            source,
            new.span,
            "the ';' belongs here",
        )
    } else if let Some(open) = unclosed_opener(text, repair.at, new.kind) {
        let label = match new.kind {
            Kind::RightBrace if text.starts_line(repair.at) && repair.at < text.tokens.len() => {
                "by the indentation, the '}' belongs after this line".to_owned()
            }
            _ => format!("the {name} seems to belong here"),
        };
        Diagnostic::error(format!("This {} is never closed.", quote(source.slice(open))))
            .with_code(code::UNCLOSED_DELIMITER)
            .at(source, new.span, label)
            .at(source, open, "opened here")
    } else if new.kind == Kind::Name && repair.at == failure.at {
        return expected(text, failure);
    } else {
        let place = match text.tokens.get(repair.at) {
            Some(next) if next.span.start == new.span.start => {
                format!(" before {}", quote(text.spelling(repair.at)))
            }
            _ => format!(" after {}", quote(text.spelling(repair.at.wrapping_sub(1)))),
        };
        let place = if what == name { place.as_str() } else { "" };
        Diagnostic::error(format!("Expected {what}{place}.")).with_code(code::EXPECTED).at(
            source,
            new.span,
            format!("{name} seems to be missing here"),
        )
    };
    let Some(spelling) = new.kind.spelling().filter(|_| new.kind != Kind::Plus) else {
        return error;
    };
    let spelled = match new.kind {
        Kind::LeftBrace | Kind::RightBrace => format!(" {spelling}"),
        kind if kind.is_keyword() || kind == Kind::Equal => format!("{spelling} "),
        _ => spelling.to_owned(),
    };
    let is_sure = (repair.at == failure.at && repair.cost <= EVERYDAY)
        || is_only_place_to_close(text, repair.at, new.kind);
    error.with_help(format!("add {name}")).with_edit(new.span, spelled, is_sure)
}

/// Whether a `)` or `]` at `at` would close brackets with at most one token in them, just before
/// the statement ends or its block starts. With more in them, it might belong earlier.
fn is_only_place_to_close(text: Text<'_>, at: usize, closer: Kind) -> bool {
    let is_opener = |at: usize| {
        text.kind(at) == closer.opener() && at > 0 && text.kind(at - 1) != closer.opener()
    };
    matches!(closer, Kind::RightParen | Kind::RightBracket)
        && matches!(text.kind(at), Some(Kind::Semicolon | Kind::LeftBrace))
        && is_opener(at.wrapping_sub(2))
        && text.kind_before(at).is_some_and(|inside| inside.starts_atom())
}

fn stray(text: Text<'_>, at: usize) -> Diagnostic {
    let (token, name) = (text.tokens[at], quote(text.spelling(at)));
    let (code, message, label) = match token.kind {
        Kind::LeftParen | Kind::LeftBracket | Kind::LeftBrace => {
            (code::UNCLOSED_DELIMITER, format!("This {name} is never closed."), "opened here")
        }
        kind if kind.opener().is_some() => (
            code::STRAY_TOKEN,
            format!("This {name} is one too many."),
            "nothing is left for it to close",
        ),
        _ => {
            (code::STRAY_TOKEN, format!("Unexpected {name}."), "the code makes sense without this")
        }
    };
    // A `;` after another, or after a block, can do nothing.
    let is_sure = token.kind == Kind::Semicolon
        && text.kind_before(at) == Some(Kind::Semicolon)
        && text.starts_line(at + 1);
    Diagnostic::error(message)
        .with_code(code)
        .at(text.source, token.span, label)
        .with_help("remove it")
        .with_edit(token.span, "", is_sure)
}

fn mistaken(text: Text<'_>, at: usize, kind: Kind, failure: Failure) -> Diagnostic {
    let (span, name) = (text.tokens[at].span, name_of(kind));
    let is_likely = in_grammar_words(kind, at, failure).is_some() && kind != Kind::Name;
    let error = match at == failure.at && !text.is_misspelling(at, kind) {
        true if !is_likely => return expected(text, failure),
        true => expected(text, failure),
        false => Diagnostic::error(format!("Expected {name}, found {}.", quote(text.spelling(at))))
            .with_code(code::EXPECTED)
            .at(text.source, span, format!("the code makes sense with {name} here")),
    };
    match kind.spelling().filter(|_| kind != Kind::Plus) {
        Some(spelling) => {
            error.with_help(format!("did you mean {name}?")).with_edit(span, spelling, false)
        }
        None => error,
    }
}

/// Adds what clox says, which is always about the token at which the grammar failed.
fn with_book(error: Diagnostic, text: Text<'_>, failure: Failure) -> Diagnostic {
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
