//! A value of the wrong type for an operator, an index, a call, a loop or a pattern.

use super::doom::Doom;
use crate::diagnostic::{Diagnostic, code};
use crate::model::{Program, Usage};
use crate::source::Span;
use crate::stdlib::types::Types;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, PatternKind, StmtKind, UnaryOp};
use crate::vm::{Observed, Seen};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let in_expressions = program.exprs().filter_map(|(expr, kind)| {
        let operator = ast[expr].operator;
        let refuse = |value: ExprId, fit, what: &str, seen: fn(_) -> _| {
            unfit(program, operator, value, fit, what, seen)
        };
        match kind {
            ExprKind::Binary(op, a, b)
            | ExprKind::Assign { operator: Some(op), target: a, value: b } => {
                binary(program, expr, op, [a, b])
            }
            ExprKind::Unary(UnaryOp::Negate | UnaryOp::BitNot, a) => {
                refuse(a, Types::NUMERIC | Types::INSTANCE, "a number", Seen::Operand)
            }
            ExprKind::Index(object, index) => indexing(program, expr, object, index),
            ExprKind::Call(callee, _) => unfit(
                program,
                ast[expr].span,
                callee,
                Types::CALLABLE,
                "a function or a class",
                Seen::NotCallable,
            ),
            ExprKind::Spread(items) | ExprKind::YieldFrom(items) => iteration(program, items),
            ExprKind::In(item, within) | ExprKind::Is(item, within) => {
                let containers =
                    Types::iterable() - Types::GENERATOR - Types::STREAM - Types::INSTANCE;
                let (fit, what) = if matches!(kind, ExprKind::Is(..)) {
                    (Types::CLASS, "a class")
                } else {
                    (containers, "a collection or a string")
                };
                Some(Doom {
                    site: program.site(operator, item, Some(within)),
                    ..refuse(within, fit, what, Seen::TestedAgainst)?
                })
            }
            _ => None,
        }
    });
    let in_statements = ast.stmts.iter().filter_map(|statement| {
        let (pattern, value, kinds) = match statement.kind {
            StmtKind::Destructure(pattern, value) => (pattern, value, program.kinds(value)),
            StmtKind::ForIn { items, .. } if let Some(doom) = iteration(program, items) => {
                return Some(doom);
            }
            StmtKind::ForIn { key, item, items, .. } => {
                (item, items, program.items_of(program.kinds(items), key.is_some()))
            }
            _ => return None,
        };
        let (fit, what) = match ast[pattern].kind {
            PatternKind::List(_) => (Types::LIST | Types::TUPLE, "a list or a tuple"),
            PatternKind::Record { .. } => (
                Types::MAP | Types::INSTANCE | Types::CLASS | Types::MODULE,
                "a map or an instance",
            ),
            _ => return None,
        };
        let message = kinds
            .is_never(fit)
            .then(|| format!("This pattern needs {what}, but gets {}.", kinds.types.phrase()))?;
        let seen = Seen::Unfit(Observed { type_name: kinds.types.name(), ..Default::default() });
        Some(program.doom(
            code::WRONG_TYPE,
            &message,
            "taken apart here",
            program.site(ast[pattern].span, value, None),
            &[],
            seen,
        ))
    });
    program.with_cures(in_expressions.chain(in_statements))
}

/// If `value` is of none of the types that fit.
fn unfit(
    program: &Program,
    span: Span,
    value: ExprId,
    fit: Types,
    what: &str,
    seen: impl Fn(Observed) -> Seen,
) -> Option<Doom> {
    let message = program.kinds(value).is_never(fit).then(|| {
        format!("This needs {what}, but gets {}.", program.phrase(program.kinds(value)))
    })?;
    Some(program.doom(
        code::WRONG_TYPE,
        &message,
        "this must fail",
        program.site(span, value, None),
        &[value],
        seen(program.observe(value)),
    ))
}

fn binary(program: &Program, whole: ExprId, op: BinaryOp, [a, b]: [ExprId; 2]) -> Option<Doom> {
    let operator = program.ast[whole].operator;
    let message = program.refuses(op, program.kinds(a), program.kinds(b)).then(|| {
        format!(
            "'{}' can't take {} and {}.",
            program.source.slice(operator),
            program.phrase(program.kinds(a)),
            program.phrase(program.kinds(b))
        )
    })?;
    let (site, seen) = (
        program.site(operator, a, Some(b)),
        Seen::Operands(program.observe(a), program.observe(b)),
    );
    Some(program.doom(code::WRONG_TYPE, &message, "this must fail", site, &[a, b], seen))
}

/// An instance counts only if it may have that operator method.
fn unless_overloaded(program: &Program, value: ExprId, method: &str) -> Types {
    let kinds = program.kinds(value);
    if kinds.sure().is_some_and(|it| it.meets(Types::INSTANCE))
        && !program.may_overload(kinds, method)
    {
        Types::INSTANCE
    } else {
        Types::NONE
    }
}

fn iteration(program: &Program, items: ExprId) -> Option<Doom> {
    let fit = Types::iterable() - unless_overloaded(program, items, "operator iter");
    unfit(program, program.ast[items].span, items, fit, "something to loop over", Seen::NotIterable)
}

fn indexing(program: &Program, whole: ExprId, object: ExprId, index: ExprId) -> Option<Doom> {
    let (is_write, span) = (program.usage(whole).is(Usage::WRITTEN), program.ast[whole].operator);
    let (by_key, by_position) =
        (Types::MAP | Types::INSTANCE, Types::LIST | Types::DEQUE | Types::BYTES);
    let by_position =
        if is_write { by_position } else { by_position | Types::STRING | Types::TUPLE };
    let fit = by_position
        | (by_key
            - unless_overloaded(
                program,
                object,
                if is_write { "operator []=" } else { "operator []" },
            ));
    let what = if is_write {
        "something whose items can be changed"
    } else {
        "something that has an index"
    };
    let bad_index = |index| Seen::BadIndex { object: program.observe(object), length: 0, index };
    let doom =
        unfit(program, span, object, fit, what, |object| Seen::NotIndexable { object, is_write })
            .or_else(|| {
            program.kinds(object).is_never(by_key).then(|| {
                unfit(program, span, index, Types::NUMERIC, "a number as its index", bad_index)
            })?
        })?;
    Some(Doom { site: program.site(span, object, Some(index)), ..doom })
}
