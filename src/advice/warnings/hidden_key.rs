//! A key that a map's own member hides.

use super::MOST_SEARCHES;
use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::syntax::ast::{Entry, ExprId, ExprKind};
use crate::vm::MAP_MEMBERS;

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    program.exprs().filter_map(|(expr, _)| hidden_key(program, expr)).collect()
}

/// `box.length`, where `box` is `{length: 3}`.
fn hidden_key(program: &Program, access: ExprId) -> Option<Diagnostic> {
    let ast = program.ast;
    let ExprKind::Get(object, member) = ast[access].kind else { return None };
    let name = Some(ast.name(member)).filter(|name| MAP_MEMBERS.contains(name))?;
    let object = if let ExprKind::Optional(inner) = ast[object].kind { inner } else { object };
    let ExprKind::Map(entries) = ast[program.constant_value(object)].kind else { return None };
    let (key, value) = ast.entries(entries).take(25 * MOST_SEARCHES).find_map(|entry| match entry {
        Entry::Pair(key, value) if matches!(ast[key].kind, ExprKind::String(it) if ast[it] == *name) => Some((key, value)),
        _ => None,
    })?;
    // A call means the member, unless the key has a function too.
    let is_called = program.call_of(access).is_some() && program.function_meant_by(value).is_none();
    let message = format!("This is the map's own '{name}', not its key.");
    let warning = program
        .warning(code::HIDDEN_KEY, &message, ast[member].span, "a member of every map")
        .at(program.source, ast[key].span, "the key")
        .with_help(format!("for the key, write '{}[\"{name}\"]'", program.brief(object)));
    (!is_called && program.assignment_to(access).is_none()).then_some(warning)
}
