//! Conditions that always count as true.

use super::MOST_SEARCHES;
use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let (ast, mut conditions, mut found) = (program.ast, program.conditions(), Vec::new());
    let mut searches = 0..MOST_SEARCHES;
    while let Some(condition) = conditions.pop() {
        let condition = ast.ungrouped(condition);
        match ast[condition].kind {
            ExprKind::Or(left, right)
                if let Some(warning) = bare_alternative(program, left, right) =>
            {
                found.push(warning);
            }
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                conditions.extend([left, right])
            }
            ExprKind::Unary(UnaryOp::Not, operand) => conditions.push(operand),
            ExprKind::Get(_, name) if is_suspect_member(program, ast.name(name)) => {
                found.extend(
                    searches.next().and_then(|_| member(program, condition, ast.name(name))),
                );
            }
            _ => found.extend(fresh_value(program, condition)),
        }
    }
    found
}

fn always_true(program: &Program, value: ExprId, what: &str) -> Diagnostic {
    let span = program.ast[value].span;
    program
        .warning(code::ALWAYS_TRUE, "This always counts as true.", span, &format!("this is {what}"))
        .with_note("only nil and false count as false")
}

fn fresh_value(program: &Program, condition: ExprId) -> Option<Diagnostic> {
    let (ast, text) = (program.ast, program.brief(condition));
    let (what, help) = match ast[condition].kind {
        ExprKind::Map(_) => {
            ("a map, not a block", "write a test, or 'true' for a loop with no end".to_owned())
        }
        ExprKind::List(_) => ("a list", "to look for an item, write 'item in [...]'".to_owned()),
        ExprKind::Function(function) if ast[function].is_arrow => {
            ("an arrow function", "to compare, write '>='".to_owned())
        }
        ExprKind::Binary(BinaryOp::BitAnd, ..) => {
            ("a number", format!("compare it: '{text} != 0'"))
        }
        ExprKind::Binary(BinaryOp::Remainder, ..)
            if program.members_named("operator %").next().is_none() =>
        {
            ("a number", format!("compare it: '{text} != 0'"))
        }
        _ => return None,
    };
    Some(always_true(program, condition, what).with_help(help))
}

fn is_suspect_member(program: &Program, name: &str) -> bool {
    name == "length" && !program.is_strict || program.members_named(name).next().is_some()
}

/// `while (queue.length)`, or `if (stack.isEmpty)` for a method.
fn member(program: &Program, condition: ExprId, name: &str) -> Option<Diagnostic> {
    let text = program.brief(condition);
    if !program.may_define_member(name) {
        return Some(
            always_true(program, condition, "a number")
                .with_help(format!("compare it: '{text} > 0'")),
        );
    }
    let method = program
        .function_meant_by(condition)
        .filter(|_| program.field_writes(name).next().is_none())?;
    let warning = always_true(program, condition, "a method, which is not called");
    let (help, end) = (format!("call it: '{text}()'"), program.ast[condition].span.after());
    let is_key = |(_, kind)| matches!(kind, ExprKind::String(key) if program.ast[key] == *name);
    (program.ast.arity(method).contains(&0)
        && !program.has_imports()
        && !program.exprs().any(is_key))
    .then(|| warning.with_help(help).with_edit(end, "()", false))
}

/// `day == "Sat" or "Sun"`
fn bare_alternative(program: &Program, left: ExprId, right: ExprId) -> Option<Diagnostic> {
    let ExprKind::Binary(BinaryOp::Equal, subject, _) = program.ast[left].kind else { return None };
    let what = program.evident_type(right).filter(|it| matches!(*it, "string" | "number"))?;
    let help =
        format!("compare again: 'or {} == {}'", program.brief(subject), program.brief(right));
    Some(always_true(program, right, &format!("just a {what}")).with_help(help))
}
