//! A template, a regex or a time pattern that is written out, and is invalid.

use crate::advice::faults::path_for_text;
use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::stdlib::trial::Trial;
use crate::stdlib::types::Types;
use crate::syntax::ast::ExprKind;

/// A trial may take milliseconds.
const MOST_TRIALS: usize = 200;

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let (ast, mut trial) = (program.ast, None);
    let suspects = program.calls().filter_map(|(call, callee, arguments)| {
        let native = program.kinds(callee).sure().and(program.native(callee))?;
        let position = native
            .types
            .parameters
            .iter()
            .position(|it| matches!(it.word, "template" | "pattern" | "layout"))?;
        let literal = ast.items(arguments).nth(position)?;
        let ExprKind::String(text) = ast[program.constant_value(literal)].kind else { return None };
        let is_plain = !ast.items(arguments).any(|it| matches!(ast[it].kind, ExprKind::Spread(_)));
        let suspect = (native.types.parameters[position].word, literal, &ast[text], arguments);
        (is_plain && !program.region(ast[call].span).is_caught).then_some(suspect)
    });
    let warnings = suspects.take(MOST_TRIALS).filter_map(|(word, literal, text, arguments)| {
        if let Some((message, help)) = foreign_notation(word, text, arguments.len()) {
            return Some(
                program
                    .warning(code::INVALID_LITERAL, message, ast[literal].span, "this is only text")
                    .with_help(help),
            );
        }
        // A value that may be a number is taken for one, unless a field asks for a string.
        let may_be_text = text.contains("s}");
        let values = ast.items(arguments).skip(1).map(|it| program.kinds(it));
        let values = Vec::from_iter(
            values
                .map(|it| if it.is_never(Types::NUMERIC) { Types::STRING } else { Types::NUMBER }),
        );
        let fault = trial.get_or_insert_with(Trial::new).fault(word, text, &values)?;
        let warning = program.warning(
            code::INVALID_LITERAL,
            fault.message(),
            ast[literal].span,
            "this must fail",
        );
        (!(may_be_text && fault.message().contains("'s'")))
            .then(|| fault.help().into_iter().fold(warning, Diagnostic::with_help))
    });
    let paths = program.calls().filter_map(|(_, callee, arguments)| {
        let argument = program
            .native(callee)
            .filter(|it| it.name == "parse")
            .and(ast.items(arguments).next())?;
        let cure = path_for_text(program, argument)?;
        let warning = program.warning(
            code::INVALID_LITERAL,
            "This parses a file's name.",
            ast[argument].span,
            "no file is read",
        );
        Some(cure.add_to(warning, program.source))
    });
    warnings.chain(paths).collect()
}

/// The message and the help for a text that raises no error, but has its fields as another language does.
fn foreign_notation(
    word: &str,
    text: &str,
    arguments: usize,
) -> Option<(&'static str, &'static str)> {
    match word {
        "template" if arguments > 1 && text.contains('%') && !text.contains('{') => Some((
            "This template has no field, so its values are dropped.",
            "write '{}' for '%s' or '%d', and '{:.2f}' for '%.2f'",
        )),
        "layout" if !text.contains('%') => Some((
            "This time pattern has no field.",
            "a field starts with '%', as in '%Y-%m-%d %H:%M'",
        )),
        _ => None,
    }
}
