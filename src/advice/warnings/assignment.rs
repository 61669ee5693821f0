//! An assignment where a condition was meant.

use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::syntax::ast::{ExprId, ExprKind};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    program.conditions().into_iter().filter_map(|it| assignment(program, it)).collect()
}

/// A second pair of parentheses says that the assignment is meant, as it does in C.
fn assignment(program: &Program, condition: ExprId) -> Option<Diagnostic> {
    let expr = program.ast[condition];
    matches!(expr.kind, ExprKind::Assign { operator: None, .. }).then(|| {
        let message = "This condition is an assignment.";
        program
            .warning(code::ASSIGNMENT_AS_CONDITION, message, expr.operator, "this assigns")
            .with_note("if the assignment is meant, put it in parentheses of its own")
            .with_help("to compare, write '=='")
            .with_edit(expr.operator, "==", false)
    })
}
