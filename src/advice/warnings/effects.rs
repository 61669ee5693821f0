//! Expressions in the wrong place: a mere value where an effect is wanted, and the reverse.

use foldhash::HashSet;

use crate::advice::program::Program;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, Id, StmtKind};

/// Why an expression's value goes nowhere.
#[derive(Clone, Copy)]
enum Dropped {
    AsStatement,
    ByComma,
    /// `print a, b;`
    ByCommaInPrint,
}

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let mut found = Vec::new();
    let mut printed_commas = HashSet::default();
    for statement in &ast.stmts {
        let as_condition = |condition| assignment_as_condition(program, condition);
        let as_statement = |value| no_effect(program, value, Dropped::AsStatement);
        match statement.kind {
            StmtKind::Expr(value) if ast.result != Some(value) => found.extend(as_statement(value)),
            StmtKind::If { conditions, .. } => {
                found.extend(ast.items(conditions).filter_map(as_condition));
            }
            StmtKind::While { condition, .. } => found.extend(as_condition(condition)),
            StmtKind::For { condition, step, .. } => {
                found.extend(condition.and_then(as_condition));
                found.extend(step.and_then(as_statement));
            }
            StmtKind::Print(value) => {
                let mut value = ast.ungrouped(value);
                while let ExprKind::Comma(left, _) = ast[value].kind {
                    printed_commas.insert(value);
                    value = left;
                }
            }
            _ => {}
        }
    }
    for (index, expr) in ast.exprs.iter().enumerate() {
        if let ExprKind::Comma(left, _) = expr.kind {
            let is_printed = printed_commas.contains(&ExprId::at(index));
            let how = if is_printed { Dropped::ByCommaInPrint } else { Dropped::ByComma };
            found.extend(no_effect(program, left, how));
        }
    }
    found
}

fn no_effect(program: &Program, value: ExprId, how: Dropped) -> Option<Diagnostic> {
    let ast = program.ast;
    // Each comma answers for its own left side.
    let mut value = ast.ungrouped(value);
    while let ExprKind::Comma(_, right) = ast[value].kind {
        value = ast.ungrouped(right);
    }
    let expr = ast[value];
    let could_assign = matches!(expr.kind, ExprKind::Binary(BinaryOp::Equal, left, _)
        if matches!(ast[left].kind, ExprKind::Variable(_) | ExprKind::Get(..) | ExprKind::Index(..)));
    let warning =
        |message| program.warning(code::NO_EFFECT, message, expr.span, "its value is dropped");
    if could_assign && matches!(how, Dropped::AsStatement) {
        let warning = warning("This comparison has no effect.").with_help("to assign, write '='");
        return Some(warning.with_edit(expr.operator, "=", false));
    }
    if expr.assigns || expr.calls {
        return None;
    }
    let warning = warning("This expression has no effect.");
    Some(match how {
        Dropped::ByCommaInPrint => warning
            .with_note("'print' takes one value, and a comma gives the one on its right")
            .with_help("to print several, put them in a backtick string: `${a} ${b}`"),
        Dropped::ByComma => warning.with_note("a comma gives the value on its right"),
        Dropped::AsStatement if names_function(program, expr.kind) => {
            let call = format!("{}()", program.source.slice(expr.span));
            let help = format!("to call it, write {}", quote(&call));
            warning.with_help(help).with_edit(expr.span.after(), "()", false)
        }
        Dropped::AsStatement => warning,
    })
}

fn names_function(program: &Program, kind: ExprKind) -> bool {
    let ExprKind::Variable(name) = kind else { return false };
    let declaration = program.constant_declaration(name);
    declaration.is_some_and(|statement| matches!(program.ast[statement].kind, StmtKind::Fun(..)))
}

/// A second pair of parentheses says that the assignment is meant, as it does in C.
fn assignment_as_condition(program: &Program, condition: ExprId) -> Option<Diagnostic> {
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
