//! A string in double quotes that was meant to be in backticks, for an escape or a value in it.

use super::MOST_SEARCHES;
use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    if program.is_strict {
        return Vec::new();
    }
    let is_raw = |&(expr, kind): &(ExprId, ExprKind)| match kind {
        ExprKind::String(text) => {
            program.text(expr).trim_matches('"') == &program.ast[text]
                && program.text(expr).starts_with('"')
        }
        _ => false,
    };
    let raw = program.exprs().filter(is_raw).map(|(expr, _)| expr);
    let with_escapes = raw.clone().filter_map(|string| escape(program, string));
    let with_values = raw.filter(|&it| program.text(it).contains("${")).take(MOST_SEARCHES);
    with_escapes.chain(with_values.filter_map(|it| interpolation(program, it))).collect()
}

/// Says to put the string between backticks, and makes that the fix if nothing else would change.
fn in_backticks(program: &Program, warning: Diagnostic, string: ExprId) -> Diagnostic {
    let inside = program.text(string).trim_matches('"');
    let shown = if program.brief(string) == "..." { "..." } else { inside };
    let warning = warning
        .with_note("a string in double quotes is raw: each character stands for itself")
        .with_help(format!("put it between backticks: `{shown}`"));
    match inside.contains('`') {
        true => warning,
        false => warning.with_edit(program.ast[string].span, format!("`{inside}`"), false),
    }
}

/// `"a\n"`, but not a path such as `"C:\new"`, a pattern, or text that is being escaped.
fn escape(program: &Program, string: ExprId) -> Option<Diagnostic> {
    let (text, start) = (program.text(string), program.ast[string].span.start());
    let first = text.find('\\')?;
    let all_are_escapes = text.split('\\').skip(1).all(|after| after.starts_with(['n', 't', 'r']));
    let is_path =
        matches!(text.as_bytes()[..first], [.., b'"' | b' ', b'A'..=b'Z', b':'] | [b'"', b'.', ..]);
    let is_meant = |(callee, arguments): (ExprId, Vec<ExprId>)| {
        let name = program.last_name(callee).map(|name| program.ast.name(name));
        let has_real_escape = |&it: &ExprId| program.text(it).starts_with("`\\");
        name == Some("regex") || name == Some("replace") && arguments.iter().any(has_real_escape)
    };
    if !all_are_escapes
        || is_path
        || program.parent(string).and_then(|it| program.as_call(it)).is_some_and(is_meant)
    {
        return None;
    }
    let span = Span::new(start + first, start + first + 2);
    let message = format!("'{}' is not an escape here.", program.source.slice(span));
    let warning =
        program.warning(code::ESCAPE_IN_RAW_STRING, &message, span, "a backslash and a letter");
    Some(in_backticks(program, warning, string))
}

/// `"Hello ${name}"`, where `name` is a variable.
fn interpolation(program: &Program, string: ExprId) -> Option<Diagnostic> {
    let (text, whole) = (program.text(string), program.ast[string].span);
    let (open, close) = text.match_indices("${").take(MOST_SEARCHES).find_map(|(open, _)| {
        let (inside, _) = text[open + "${".len()..].split_once('}')?;
        let mut words = inside.split(|it: char| !it.is_alphanumeric() && it != '_');
        let is_known = |word| {
            word == "this"
                || program.declarations_in_sight(whole).any(|it| program.ast.name(it) == word)
        };
        words.any(is_known).then_some((open, open + "${}".len() + inside.len()))
    })?;
    // It may be a placeholder that the program fills in itself.
    let is_replaced = |(expr, _)| {
        program.as_call(expr).is_some_and(|(callee, arguments)| {
            program.text(callee).ends_with("replace")
                && arguments
                    .iter()
                    .any(|&it| program.text(it).trim_matches('"') == &text[open..close])
        })
    };
    let span = Span::new(whole.start() + open, whole.start() + close);
    let warning = program.warning(
        code::VALUE_IN_RAW_STRING,
        "No value is put in here.",
        span,
        "this stays as it is written",
    );
    (!program.exprs().any(is_replaced)).then(|| in_backticks(program, warning, string))
}
