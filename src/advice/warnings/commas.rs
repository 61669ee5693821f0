//! A comma that was meant to give several values, and drops all but the last.

use foldhash::HashMap;

use super::effects::Effects;
use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::syntax::ast::{ExprId, ExprKind, StmtKind};

const ONLY_THE_LAST: &str = "a comma gives only the value on its right";

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let is_comma = |expr: ExprId| matches!(ast[expr].kind, ExprKind::Comma(..));
    let statements = ast.stmts.iter().filter_map(|statement| match statement.kind {
        StmtKind::Expr(value) | StmtKind::Print(value) | StmtKind::Return(Some(value)) => {
            Some((ast.ungrouped(value), statement.kind)).filter(|&(it, _)| is_comma(it))
        }
        _ => None,
    });
    let (statements, effects): (HashMap<_, _>, _) = (statements.collect(), Effects::of(program));
    let commas = program.exprs().map(|(expr, _)| expr).filter(|&expr| is_comma(expr));
    let outermost = commas.filter(|&expr| !program.parent(expr).is_some_and(is_comma));
    let warning = |whole: ExprId| {
        let values = values(program, whole);
        let dropped = &values[..values.len() - 1];
        let special = match statements.get(&whole) {
            Some(StmtKind::Print(_)) => printed(program, &values),
            Some(StmtKind::Return(_)) => returned(program, whole, &values),
            Some(_) => swapped(program, whole, &values),
            None => None,
        };
        special.or_else(|| {
            let idle = dropped.iter().find(|&&value| !effects.may_come_of(value))?;
            let warning = dropped_value(program, *idle, "This expression has no effect.");
            Some(match ast[program.parent(whole).unwrap_or(whole)].kind {
                ExprKind::Index(..) => {
                    warning.with_help("write '[a][b]', or for one key 'tuple(a, b)'")
                }
                ExprKind::Group(_) => {
                    warning.with_help("to keep them all, write '[a, b]' or 'tuple(a, b)'")
                }
                _ => warning,
            })
        })
    };
    outermost.filter_map(warning).collect()
}

/// `a`, `b` and `c`, of `a, b, c`.
fn values(program: &Program, mut comma: ExprId) -> Vec<ExprId> {
    let mut values = Vec::new();
    while let ExprKind::Comma(left, right) = program.ast[comma].kind {
        values.push(right);
        comma = left;
    }
    values.push(comma);
    values.reverse();
    values
}

fn dropped_value(program: &Program, value: ExprId, message: &str) -> Diagnostic {
    let span = program.ast[value].span;
    program.warning(code::NO_EFFECT, message, span, "its value is dropped").with_note(ONLY_THE_LAST)
}

/// An assignment before a comma shows that the author knows what the comma does.
fn first_unmeant(program: &Program, values: &[ExprId]) -> Option<ExprId> {
    values[..values.len() - 1].iter().copied().find(|&value| !program.ast[value].assigns)
}

fn printed(program: &Program, values: &[ExprId]) -> Option<Diagnostic> {
    const MOST_SHOWN: usize = 4;
    let warning = dropped_value(
        program,
        first_unmeant(program, values)?,
        "'print' takes one value, and shows only the last of these.",
    );
    let piece = |&value: &ExprId| match program.brief(value) {
        text if text.starts_with('"') && matches!(program.ast[value].kind, ExprKind::String(_)) => {
            text.trim_matches('"').to_owned()
        }
        text => format!("${{{text}}}"),
    };
    let template = values.iter().take(MOST_SHOWN).map(piece).collect::<Vec<_>>().join(" ");
    Some(
        warning.with_help(format!("to print several, put them in a backtick string: `{template}`")),
    )
}

fn returned(program: &Program, whole: ExprId, values: &[ExprId]) -> Option<Diagnostic> {
    let (span, first) = (program.ast[whole].span, first_unmeant(program, values)?);
    let help = format!(
        "return a list, '[{}]', and take it apart with 'var [a, b] = ...;'",
        program.brief(whole)
    );
    let warning =
        dropped_value(program, first, "'return' gives one value: only the last of these.");
    Some(warning.with_help(help).with_edit(span.before(), "[", false).with_edit(
        span.after(),
        "]",
        false,
    ))
}

/// `a, b = b, a;`
fn swapped(program: &Program, whole: ExprId, values: &[ExprId]) -> Option<Diagnostic> {
    let ast = program.ast;
    let middle = values.iter().position(|&value| !ast[value].is_target()).filter(|&it| it > 0)?;
    let ExprKind::Assign { operator: None, target, value } = ast[values[middle]].kind else {
        return None;
    };
    let (targets, sources) =
        (ast[values[0]].span.to(ast[target].span), ast[value].span.to(ast[whole].span.after()));
    let (left, right) = (program.source.slice(targets), program.source.slice(sources));
    let spelled = match middle + 1 == values.len() {
        true => format!("[{left}] = {right}"),
        false => format!("[{left}] = [{right}]"),
    };
    let message = format!("This assigns only to '{}'.", program.brief(target));
    let warning =
        program.warning(code::NO_EFFECT, &message, ast[values[0]].span, "this is not assigned");
    let shown =
        if spelled.len() > 80 || spelled.contains('\n') { "[a, b] = [b, a]" } else { &spelled };
    Some(warning.with_help(format!("to assign to several, write '{shown};'")).with_edit(
        ast[whole].span,
        spelled,
        false,
    ))
}
