//! A product that passes 2^53, and so loses its lowest digits, just before `%` or `&` asks for those.
//! Or a literal that does, just before `bigint` does.

use super::MOST_SEARCHES;
use crate::diagnostic::{Diagnostic, code};
use crate::model::{Program, Which, Write};
use crate::stdlib::types::Types;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, StmtId, StmtKind};

const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;

/// Each variable, field or call that is followed takes a pass over the program.
const MOST_STEPS: usize = 12;

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let suspects = program.exprs().filter_map(|(_, kind)| match kind {
        ExprKind::Binary(BinaryOp::Remainder | BinaryOp::BitAnd, left, modulus) => {
            Some((product_in(program, left)?, modulus))
        }
        _ => None,
    });
    let warnings = suspects.take(MOST_SEARCHES).filter_map(|((product, factors), modulus)| {
        // A power of two only moves the point.
        let is_shift = |it| matches!(ast[program.constant_value(it)].kind, ExprKind::Number(n) if n.log2().fract() == 0.0);
        let bound = |it| Bound { program, steps: 0 }.of(it);
        // Such a large constant in a function with no callers is there for values as large as the modulus.
        let is_unasked = |it| program.kinds(it).is_unknown() && matches!(ast[it].kind, ExprKind::Variable(_)) && program.is_uncalled(ast[it].span);
        let has_constant = factors.iter().any(|&it| matches!(ast[it].kind, ExprKind::Number(_)));
        let [a, b] = factors.map(|it| bound(if has_constant && is_unasked(it) { modulus } else { it }));
        let may_be_bigint = program.kinds(product).types.meets(Types::BIGINT) && program.file.symbol("bigint").is_some();
        (a * b > 2.0 * LARGEST_EXACT && !factors.into_iter().any(is_shift) && !may_be_bigint).then(|| {
            let label = format!("this can reach {:.0e}, and a number is exact only up to 9e15", a * b);
            let help = format!("work with exact integers: 'bigint({}) * {}'", program.brief(factors[0]), program.brief(factors[1]));
            program.warning(code::INEXACT_PRODUCT, "This product is rounded before its lowest digits are used.", ast[product].span, &label).with_help(help)
        })
    });
    warnings
        .chain(program.calls().filter_map(|(_, callee, arguments)| {
            rounded_literal(program, callee, ast.items(arguments).next()?)
        }))
        .collect()
}

/// `bigint(12345678901234567891)`
fn rounded_literal(program: &Program, callee: ExprId, argument: ExprId) -> Option<Diagnostic> {
    let (ExprKind::Number(number), span) = (program.ast[argument].kind, program.ast[argument].span)
    else {
        return None;
    };
    let digits = program.text(argument).replace('_', "");
    let is_rounded = number >= LARGEST_EXACT
        && digits.bytes().all(|it| it.is_ascii_digit())
        && format!("{number:.0}") != digits;
    program.native(callee).filter(|it| is_rounded && it.name == "bigint")?;
    let warning = program.warning(
        code::INEXACT_PRODUCT,
        "This number is rounded before 'bigint' gets it.",
        span,
        "too long to be exact",
    );
    Some(warning.with_help("put its digits in a string").with_edit(
        span,
        format!("\"{digits}\""),
        false,
    ))
}

/// `a * b`, with or without something added to it.
fn product_in(program: &Program, sum: ExprId) -> Option<(ExprId, [ExprId; 2])> {
    let ast = program.ast;
    let terms = match ast[ast.ungrouped(sum)].kind {
        ExprKind::Binary(BinaryOp::Add, a, b) => [a, b],
        _ => [sum; 2],
    };
    terms.into_iter().map(|it| ast.ungrouped(it)).find_map(|term| match ast[term].kind {
        ExprKind::Binary(BinaryOp::Multiply, a, b) => Some((term, [a, b])),
        _ => None,
    })
}

/// How large a value is known to get. What is not known counts as 1.
struct Bound<'a> {
    program: &'a Program<'a>,
    steps: usize,
}

impl Bound<'_> {
    fn of(&mut self, expr: ExprId) -> f64 {
        let (program, ast) = (self.program, self.program.ast);
        self.steps += 1;
        let sources: Vec<_> = match ast[ast.ungrouped(expr)].kind {
            ExprKind::Number(number) => return number,
            _ if self.steps > MOST_STEPS => return 1.0,
            ExprKind::Binary(BinaryOp::Remainder | BinaryOp::BitAnd, _, modulus) => vec![modulus],
            ExprKind::Binary(BinaryOp::Add | BinaryOp::BitXor | BinaryOp::BitOr, a, b) => {
                vec![a, b]
            }
            ExprKind::Binary(BinaryOp::Subtract, a, b)
                if matches!(ast[b].kind, ExprKind::Number(_)) =>
            {
                vec![a]
            }
            ExprKind::Binary(op @ (BinaryOp::Power | BinaryOp::ShiftLeft), a, b)
                if let ExprKind::Number(b) = ast[b].kind =>
            {
                return if op == BinaryOp::Power {
                    self.of(a).powf(b)
                } else {
                    self.of(a) * b.exp2()
                };
            }
            ExprKind::Get(_, name) => {
                program.field_writes(ast.name(name)).map(|(_, value)| value).collect()
            }
            ExprKind::Call(callee, _) if let Some(function) = program.function_meant_by(callee) => {
                let returned = |it: StmtId| {
                    if let StmtKind::Return(value) = ast[it].kind { value } else { None }
                };
                ast.items(ast[function].body).filter_map(returned).collect()
            }
            ExprKind::Variable(name) => {
                let mut values = Vec::new();
                for (_, write) in program.writes(name) {
                    match write {
                        Write::Value(value) => values.push(value),
                        Write::Parameter(function, position) => {
                            let calls = program.calls().filter(|it| {
                                program.kinds(it.1).which == Which::Function(0, function)
                            });
                            values.extend(
                                calls.filter_map(|(.., arguments)| {
                                    ast.items(arguments).nth(position)
                                }),
                            );
                        }
                        _ => {}
                    }
                }
                values
            }
            _ => Vec::new(),
        };
        sources.into_iter().take(MOST_STEPS).map(|it| self.of(it)).fold(1.0, f64::max)
    }
}
