//! A mere value where an effect is wanted.

use foldhash::HashSet;

use super::MOST_SEARCHES;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::model::Program;
use crate::stdlib::catalog;
use crate::stdlib::types::Types;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, MemberKind, StmtKind, UnaryOp};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let dropped = ast.stmts.iter().filter_map(|statement| match statement.kind {
        StmtKind::Expr(value) if ast.result != Some(value) => Some(ast.ungrouped(value)),
        StmtKind::For { step, .. } => step.map(|step| ast.ungrouped(step)),
        _ => None,
    });
    let effects = Effects::of(program);
    let copies = dropped.clone().filter_map(|value| Some((value, copying_call(program, value)?)));
    let copies =
        copies.take(MOST_SEARCHES).filter(|&(_, (_, name))| !program.may_define_member(name));
    let copies = copies.map(|(value, (receiver, name))| {
        let message = format!("'{name}' makes a new value, and changes nothing.");
        let help =
            format!("keep the result: '{} = {};'", program.brief(receiver), program.brief(value));
        program
            .warning(code::NO_EFFECT, &message, ast[value].span, "its value is dropped")
            .with_help(help)
    });
    dropped.filter_map(|value| no_effect(program, &effects, value)).chain(copies).collect()
}

/// The receiver and the name.
fn copying_call<'a>(program: &Program<'a>, call: ExprId) -> Option<(ExprId, &'a str)> {
    let ast = program.ast;
    let ExprKind::Call(callee, _) = ast[call].kind else { return None };
    let ExprKind::Get(receiver, name) = ast[callee].kind else { return None };
    // Going through a generator or a stream uses it up, and a callback may do anything.
    let makes_copy = |&owner: &Types| {
        catalog::find(Some(owner.name()), ast.name(name)).is_some_and(|it| {
            it.types.result.types == owner && it.types.parameter(0).callback().is_none()
                || it.name == "sorted"
        })
    };
    let is_copy = [Types::STRING, Types::LIST].iter().any(makes_copy)
        && ast[receiver].is_target()
        && !program.is_strict;
    let may_be_used_up = || {
        program
            .kinds(receiver)
            .sure()
            .map_or(ast.name(name) == "take", |it| !it.meets(Types::STRING | Types::LIST))
    };
    (is_copy && !may_be_used_up()).then(|| (receiver, ast.name(name)))
}

fn no_effect(program: &Program, effects: &Effects, value: ExprId) -> Option<Diagnostic> {
    let ast = program.ast;
    let expr = ast[value];
    let warning =
        |message| program.warning(code::NO_EFFECT, message, expr.span, "its value is dropped");
    match expr.kind {
        ExprKind::Binary(BinaryOp::Equal, left, _) if ast[left].is_target() => {
            let warning =
                warning("This comparison has no effect.").with_help("to assign, write '='");
            return Some(warning.with_edit(expr.operator, "=", false));
        }
        // A comma gets a warning of its own.
        ExprKind::Comma(..) => return None,
        _ if effects.may_come_of(value) => return None,
        _ => {}
    }
    let warning = warning("This expression has no effect.");
    let is_named = |name| {
        program
            .constant_declaration(name)
            .is_some_and(|it| matches!(ast[it].kind, StmtKind::Fun(..)))
    };
    Some(match expr.kind {
        ExprKind::Variable(name) if is_named(name) => {
            let help =
                format!("to call it, write {}", quote(&format!("{}()", program.text(value))));
            warning.with_help(help).with_edit(expr.span.after(), "()", false)
        }
        ExprKind::Unary(UnaryOp::Negate, inner) if program.text(value).starts_with("--") => warning
            .with_help(format!("Lox has no '--': write '{} -= 1'", &program.brief(inner)[1..])),
        ExprKind::Get(..) if program.kinds(value).sure() == Some(Types::FUNCTION) => {
            warning.with_help(format!("to call it, write '{}()'", program.brief(value)))
        }
        _ if program.region(expr.span).function.is_some() => warning
            .with_help(format!("if it is the result, write 'return {};'", program.brief(value))),
        _ => warning,
    })
}

/// What a program's classes can make an operator or a `.` do.
pub(super) struct Effects<'a> {
    program: &'a Program<'a>,
    getters: HashSet<&'a str>,
    has_operators: bool,
    has_imports: bool,
}

impl<'a> Effects<'a> {
    pub fn of(program: &'a Program<'a>) -> Effects<'a> {
        let members = program.ast.members.iter();
        let getters = members.clone().filter(|it| matches!(it.kind, MemberKind::Getter(_)));
        Effects {
            program,
            getters: getters.map(|getter| program.ast.name(getter.name)).collect(),
            has_operators: members.clone().any(|it| matches!(it.kind, MemberKind::Operator(..))),
            has_imports: program.has_imports(),
        }
    }

    /// Whether evaluating `expr` may do more than give a value.
    pub fn may_come_of(&self, expr: ExprId) -> bool {
        let (program, ast) = (self.program, self.program.ast);
        let may_be_instance = |expr| program.evident_type(expr).is_none_or(|it| it == "instance");
        let may_have_operators = self.has_operators || self.has_imports;
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            let runs_method = match ast[expr].kind {
                ExprKind::Get(_, name) | ExprKind::Super { method: name, .. } => {
                    self.has_imports || self.getters.contains(ast.name(name))
                }
                ExprKind::Binary(_, a, b) => {
                    may_have_operators && (may_be_instance(a) || may_be_instance(b))
                }
                ExprKind::Unary(UnaryOp::Negate, a) | ExprKind::Index(a, _) => {
                    may_have_operators && may_be_instance(a)
                }
                ExprKind::Template(_) | ExprKind::In(..) => may_have_operators,
                _ => false,
            };
            if runs_method || ast[expr].assigns || ast[expr].calls {
                return true;
            }
            pending.extend(ast.operands(ast[expr].kind));
        }
        false
    }
}
