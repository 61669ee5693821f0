//! Lists and maps that are not found where the author looks for them.

use super::MOST_SEARCHES;
use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind};

/// The methods that look for their first argument.
const LOOKUPS: [&str; 5] = ["has", "get", "remove", "contains", "indexOf"];

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let sought = program
        .exprs()
        .filter_map(|(expr, kind)| Some((expr, sought_literal(program, expr, kind)?)));
    sought
        .take(MOST_SEARCHES)
        .filter_map(|(expr, literal)| never_equal(program, expr, literal))
        .collect()
}

/// The list or map literal that `expr` looks for or compares with.
fn sought_literal(program: &Program, expr: ExprId, kind: ExprKind) -> Option<ExprId> {
    let ast = program.ast;
    let is_literal = |&expr: &ExprId| {
        matches!(ast[ast.ungrouped(expr)].kind, ExprKind::List(_) | ExprKind::Map(_))
    };
    match kind {
        ExprKind::Index(_, key) => Some(key).filter(is_literal).filter(|_| {
            let assignment = program.assignment_to(expr).map(|it| ast[it].kind);
            !matches!(assignment, Some(ExprKind::Assign { operator: None, .. }))
        }),
        ExprKind::In(item, _) => Some(item).filter(is_literal),
        ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, a, b) => {
            [b, a].into_iter().find(is_literal)
        }
        ExprKind::Call(callee, arguments) if let ExprKind::Get(_, name) = ast[callee].kind => ast
            .items(arguments)
            .next()
            .filter(|it| is_literal(it) && LOOKUPS.contains(&ast.name(name))),
        _ => None,
    }
}

fn never_equal(program: &Program, expr: ExprId, literal: ExprId) -> Option<Diagnostic> {
    let (ast, kind) = (program.ast, program.evident_type(literal)?);
    let inside = program.brief(ast.ungrouped(literal)).trim_matches(['[', ']']);
    let as_tuple =
        format!("a tuple goes by its items: use 'tuple({inside})', both to store and to look up");
    let (decider, help) = match ast[expr].kind {
        ExprKind::Binary(_, a, b) => {
            let other = program.brief(if a == literal { b } else { a });
            let help = match ast.operands(ast[ast.ungrouped(literal)].kind).is_empty() {
                true => format!("test '{other}.length == 0'"),
                false => format!(
                    "compare the contents with 'equals({other}, {})'",
                    program.brief(literal)
                ),
            };
            ("operator ==", help)
        }
        ExprKind::Call(callee, _) => (ast.name(program.last_name(callee)?), as_tuple),
        ExprKind::In(..) => ("operator ==", as_tuple),
        _ => ("operator []", as_tuple),
    };
    let message = format!("A new {kind} equals no other value.");
    let warning = program.warning(
        code::NEVER_EQUAL,
        &message,
        ast[literal].span,
        "made here, so it is never found",
    );
    let warning = warning.with_note("lists and maps are compared by identity, not by content");
    (!program.may_define_member(decider)).then(|| warning.with_help(help))
}
