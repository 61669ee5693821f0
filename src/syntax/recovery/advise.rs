//! Puts a repair into words, with its edit.

use super::candidates::{EVERYDAY, FAR_FETCHED, Repair};
use super::describe::{by_kind, expected, is_asked_for};
use super::text::{REACH, Text};
use crate::diagnostic::{Diagnostic, code, quote};
use crate::pratt::{Failure, Problem};
use crate::syntax::token::{Kind, Token};

pub(super) fn repair(text: Text<'_>, repair: &Repair, failure: Failure) -> Diagnostic {
    if let Some(report) = &repair.report {
        return report.clone();
    }
    let new = repair.insert.first().copied();
    let is_here = repair.at == failure.at;
    let is_asked = is_here && new.is_some_and(|new| in_grammar_words(new.kind, failure).is_some());
    let is_far_fetched =
        repair.cost >= FAR_FETCHED && !is_asked && text.on_one_line(repair.at, failure.at);
    let says_enough = is_far_fetched
        || text.kind(failure.at) == Some(Kind::Unknown)
        || (is_here && !(new.is_none() && text.is_doubled(repair.at)));
    match (by_kind(text, failure), new) {
        (Some(error), Some(Token { kind: Kind::EqualEqual, span }))
            if is_here && error.help().is_none_or(|help| help.contains("'=='")) =>
        {
            error.with_edit(span, "==", false)
        }
        (Some(error), _) if says_enough => error,
        _ if is_far_fetched => expected(text, failure),
        (_, None) => stray(text, repair.at, repair.remove),
        (_, Some(new)) if repair.remove == 0 => missing(text, repair, new, failure),
        (_, Some(new)) => mistaken(text, repair.at, new.kind, failure),
    }
}

/// What the grammar asked for, if that is a token of this kind.
fn in_grammar_words(kind: Kind, failure: Failure) -> Option<&'static str> {
    match failure.problem {
        Problem::Expected(what) if is_asked_for(kind, what) => Some(what),
        _ => None,
    }
}

/// A name or a `+` only stands for any operand or operator, so there is nothing to suggest.
fn suggestion(kind: Kind) -> Option<&'static str> {
    kind.spelling().filter(|_| kind != Kind::Plus)
}

fn name_of(kind: Kind) -> String {
    match suggestion(kind) {
        Some(spelling) => quote(spelling),
        None if kind == Kind::Plus => "an operator".to_owned(),
        None => "a name or a value".to_owned(),
    }
}

fn missing(text: Text<'_>, repair: &Repair, new: Token, failure: Failure) -> Diagnostic {
    let (source, at, name) = (text.source, repair.at, name_of(new.kind));
    let asked = in_grammar_words(new.kind, failure).filter(|_| at == failure.at);
    let error = if let Some(open) = text.opener(at, new.kind) {
        unclosed(text, open, at, new)
    } else if new.kind == Kind::Name && at == failure.at {
        return expected(text, failure);
    } else {
        let what = asked.map_or_else(
            || match text.tokens.get(at) {
                Some(next) if next.span.start == new.span.start => {
                    format!("{name} before {}", quote(text.spelling(at)))
                }
                _ => format!("{name} after {}", quote(text.spelling(at.wrapping_sub(1)))),
            },
            str::to_owned,
        );
        let (code, label) = match new.kind {
            Kind::Semicolon => (code::MISSING_SEMICOLON, "the ';' belongs here".to_owned()),
            _ => (code::EXPECTED, format!("{name} seems to be missing here")),
        };
        Diagnostic::error(format!("Expected {what}.")).with_code(code).at(source, new.span, label)
    };
    let is_text = |kind| matches!(kind, Some(Kind::String | Kind::Template));
    if new.kind == Kind::Plus && (is_text(text.kind_before(at)) || is_text(text.kind(at))) {
        return error.with_help("to join strings, add '+'").with_edit(new.span, "+ ", false);
    }
    let Some(spelling) = suggestion(new.kind) else { return error };
    let spelled = match new.kind {
        Kind::LeftBrace | Kind::RightBrace => format!(" {spelling}"),
        kind if kind.is_keyword() || matches!(kind, Kind::Equal | Kind::Less | Kind::Arrow) => {
            format!("{spelling} ")
        }
        _ => spelling.to_owned(),
    };
    let is_sure = match new.kind {
        Kind::Semicolon => {
            at == failure.at && repair.cost <= EVERYDAY && !ends_idle_words(text, at)
        }
        closer => is_only_place_to_close(text, at, closer),
    };
    // In `7 // 2;` the comment was meant as a division.
    let line = text.source.line_span(text.source.line_of(new.span.start()));
    let rest = text.source.slice(new.span.after().to(line.after())).trim();
    let is_sure = is_sure && !(rest.starts_with("//") && rest.ends_with(';'));
    error.with_help(format!("add {name}")).with_edit(new.span, spelled, is_sure)
}

/// Whether a `;` at `at` would end a statement that calls and assigns nothing. Such a line is more
/// likely a word of another language, such as `end` or `pass`, or is not finished.
fn ends_idle_words(text: Text<'_>, at: usize) -> bool {
    use Kind::*;
    let starts = |&at: &usize| text.starts_statement(at) || text.starts_body(at);
    let Some(start) = (0..at).rev().take(REACH).find(starts) else { return false };
    let acts = |token: &Token| {
        let is_assignment = token.kind.spelling().is_some_and(|it| it.ends_with('='))
            && !matches!(token.kind, EqualEqual | BangEqual | LessEqual | GreaterEqual);
        is_assignment
            || token.kind.starts_statement()
            || matches!(
                token.kind,
                LeftParen | RightParen | RightBracket | RightBrace | Declared(_)
            )
    };
    // A repair may have dropped the `++` that made it act.
    let rest = text.source.text()[text.span(at - 1).end()..].trim_start_matches(' ');
    let lead = text.source.text()[..text.span(start).start()].trim_end_matches(' ');
    let is_stepped = ["++", "--"].iter().any(|it| rest.starts_with(it) || lead.ends_with(it));
    !is_stepped && !text.tokens[start..at].iter().any(acts)
}

/// The report on the bracket at `open`, whose `closer` is missing at `at`.
fn unclosed(text: Text<'_>, open: usize, at: usize, closer: Token) -> Diagnostic {
    let (source, name, opener) = (text.source, name_of(closer.kind), text.span(open));
    let belongs = match closer.kind {
        Kind::RightBrace if text.starts_line(at) && at < text.tokens.len() => {
            "by the indentation, its '}' belongs after this line".to_owned()
        }
        _ => format!("its {name} seems to belong here"),
    };
    let (bracket, line) = (quote(source.slice(opener)), source.line_of(opener.start()));
    // The first label is the place to go and mend, and that may be far from the bracket.
    let error = match line == source.line_of(closer.span.start()) {
        true => Diagnostic::error(format!("This {bracket} is never closed."))
            .at(source, opener, "opened here")
            .at(source, closer.span, belongs),
        false => Diagnostic::error(format!("The {bracket} on line {line} is never closed."))
            .at(source, closer.span, belongs)
            .at(source, opener, "opened here"),
    };
    error.with_code(code::UNCLOSED_DELIMITER)
}

/// Whether a `)` or `]` at `at` would close brackets with at most one token in them, just before
/// the statement ends or its block starts. With more in them, it might belong earlier.
fn is_only_place_to_close(text: Text<'_>, at: usize, closer: Kind) -> bool {
    let Some(open) = at.checked_sub(2).filter(|_| closer != Kind::RightBrace) else { return false };
    closer.opener().is_some_and(|opener| text.kind(open) == Some(opener))
        && open.checked_sub(1).is_some_and(|before| {
            // Set apart from what it follows, the bracket may be the slip itself.
            matches!(text.kind(before), Some(Kind::If | Kind::While))
                || (text.kind(before) == Some(Kind::Name) && text.touches_next(before))
        })
        && text.kind_before(at).is_some_and(|inside| inside.ends_operand() && inside.starts_atom())
        && matches!(text.kind(at), Some(Kind::Semicolon | Kind::LeftBrace))
        && text.starts_line(at + 1)
}

/// The report on `count` tokens, all alike, that the code is better without.
fn stray(text: Text<'_>, at: usize, count: usize) -> Diagnostic {
    let token = Token::new(text.tokens[at].kind, text.span(at).to(text.span(at + count - 1)));
    let name = quote(text.spelling(at));
    let report = |code, message: String, label: &str| {
        Diagnostic::error(message).with_code(code).at(text.source, token.span, label)
    };
    let unexpected = |label| report(code::STRAY_TOKEN, format!("Unexpected {name}."), label);
    let error = match token.kind {
        Kind::Else if !text.is_doubled(at) => {
            return report(
                code::STRAY_TOKEN,
                "This 'else' has no 'if'.".into(),
                "nothing to go with",
            )
            .with_help(match follows_loop(text, at) {
                true => "a loop has no 'else': set a flag in it, and test that afterwards",
                false => "an 'if' takes one statement; put several between braces",
            });
        }
        Kind::Semicolon if text.starts_body(at) => {
            return unexpected("Lox has no empty statement")
                .with_help("remove it, or write '{}' for a body that does nothing")
                .with_edit(token.span, "", false);
        }
        Kind::Semicolon if text.starts_statement(at) => unexpected("no statement needs it"),
        kind if kind.is_opener() => {
            report(code::UNCLOSED_DELIMITER, format!("This {name} is never closed."), "opened here")
        }
        kind if kind.opener().is_some() => report(
            code::STRAY_TOKEN,
            if count == 1 {
                format!("This {name} is one too many.")
            } else {
                format!("These {name} are {count} too many.")
            },
            "nothing is open for it to close",
        ),
        _ => unexpected("the code makes sense without this"),
    };
    // A `;` right after another, or after a block, can do nothing.
    let is_sure = token.kind == Kind::Semicolon
        && matches!(text.kind_before(at), Some(Kind::Semicolon | Kind::RightBrace))
        && text.touches_next(at - 1);
    let doomed = if is_sure { token.span } else { text.with_space_after(token.span) };
    error.with_help("remove it").with_edit(doomed, "", is_sure)
}

/// Whether the block of a loop ends just before `at`.
fn follows_loop(text: Text<'_>, at: usize) -> bool {
    let keyword = || {
        let close = at.checked_sub(1).filter(|&it| text.kind(it) == Some(Kind::RightBrace))?;
        let header_end = text.opener(close, Kind::RightBrace)?.checked_sub(1)?;
        text.kind_before(text.opener(header_end, Kind::RightParen)?)
    };
    matches!(keyword(), Some(Kind::For | Kind::While))
}

fn mistaken(text: Text<'_>, at: usize, kind: Kind, failure: Failure) -> Diagnostic {
    let (span, name, found) = (text.span(at), name_of(kind), quote(text.spelling(at)));
    let error =
        if text.is_misspelling(at, kind) {
            Diagnostic::error(format!("{found} is not a keyword.")).with_code(code::EXPECTED).at(
                text.source,
                span,
                format!("the code makes sense with {name} here"),
            )
        } else if at == failure.at && in_grammar_words(kind, failure).is_some() {
            expected(text, failure)
        } else {
            Diagnostic::error(format!("Expected {name}, found {found}."))
                .with_code(code::EXPECTED)
                .at(text.source, span, format!("the code makes sense with {name} here"))
        };
    match suggestion(kind).filter(|_| error.help().is_none()) {
        Some(spelling) => {
            error.with_help(format!("did you mean {name}?")).with_edit(span, spelling, false)
        }
        None => error,
    }
}
