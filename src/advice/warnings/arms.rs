//! Arms of a `match` that an earlier one leaves nothing for.

use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, code};
use crate::model::Program;
use crate::syntax::ast::{ArmId, Ast, ExprId, ExprKind, List, PatternId, PatternKind, Symbol};

/// Literals are looked up. Other patterns are compared in pairs, so only this many are kept.
const MOST_SHAPES: usize = 64;
const DEEPEST: usize = 16;

#[derive(PartialEq, Eq, Hash)]
enum Literal {
    Nil,
    Bool(bool),
    Number(u64),
    String(Symbol),
}

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let matches = program.exprs().filter_map(|(_, kind)| match kind {
        ExprKind::Match(_, arms) => Some(arms),
        _ => None,
    });
    matches.flat_map(|arms| unreachable(program, arms)).collect()
}

fn unreachable(program: &Program, arms: List<ArmId>) -> Vec<Diagnostic> {
    let ast = program.ast;
    let (mut literals, mut shapes) = (HashMap::default(), Vec::new());
    let mut found = Vec::new();
    for arm in ast.items(arms).map(|arm| ast[arm]) {
        for pattern in ast.items(arm.patterns) {
            let literal = match ast[pattern].kind {
                PatternKind::Literal(value) => literal(ast, value),
                _ => None,
            };
            let same = literal.as_ref().and_then(|literal| literals.get(literal));
            let earlier = same
                .or_else(|| shapes.iter().find(|&&it| covers(program, it, pattern, 0)))
                .copied();
            match (earlier, literal) {
                // After one that fits all, the first says it for the rest.
                (Some(earlier), _) if fits_all(ast, earlier) => {
                    found.push(warning(program, pattern, earlier));
                    return found;
                }
                (Some(earlier), _) => found.push(warning(program, pattern, earlier)),
                _ if arm.guard.is_some() => {}
                (_, Some(literal)) => _ = literals.insert(literal, pattern),
                _ if shapes.len() < MOST_SHAPES || fits_all(ast, pattern) => shapes.push(pattern),
                _ => {}
            }
        }
    }
    found
}

fn warning(program: &Program, pattern: PatternId, earlier: PatternId) -> Diagnostic {
    let ast = program.ast;
    let warning = program
        .warning(
            code::UNREACHABLE,
            "This pattern can never be reached.",
            ast[pattern].span,
            "unreachable",
        )
        .at(program.source, ast[earlier].span, "this fits first");
    match ast.plain_name(earlier).map(|name| ast.name(name)) {
        Some(name) => warning.with_note("a bare name fits any value, and binds it").with_help(
            match program.class_named(name) {
                Some(_) => format!("for an instance of the class, write '{name} {{}}'"),
                None => {
                    format!("to compare with a variable, use a guard: 'value if value == {name}'")
                }
            },
        ),
        None => warning.with_help("the first arm that fits wins: move this one up, or remove it"),
    }
}

fn literal(ast: &Ast, value: ExprId) -> Option<Literal> {
    Some(match ast[value].kind {
        ExprKind::Nil => Literal::Nil,
        ExprKind::Bool(value) => Literal::Bool(value),
        // Adding zero makes 0 of -0.
        ExprKind::Number(value) => Literal::Number((value + 0.0).to_bits()),
        ExprKind::String(text) => Literal::String(text),
        _ => return None,
    })
}

fn fits_all(ast: &Ast, pattern: PatternId) -> bool {
    matches!(ast[pattern].kind, PatternKind::Wildcard | PatternKind::Bind(_))
}

/// Whether all that fits `narrow` is sure to fit `wide`.
fn covers(program: &Program, wide: PatternId, narrow: PatternId, depth: usize) -> bool {
    let ast = program.ast;
    let inner = |(wide, narrow)| depth < DEEPEST && covers(program, wide, narrow, depth + 1);
    let is_rest = |item: &PatternId| matches!(ast[*item].kind, PatternKind::Rest(_));
    match (ast[wide].kind, ast[narrow].kind) {
        (PatternKind::Wildcard | PatternKind::Bind(_), _) => true,
        (PatternKind::Literal(a), PatternKind::Literal(b)) => literal(ast, a) == literal(ast, b),
        (PatternKind::List(wide), PatternKind::List(narrow)) => {
            let (wide, narrow) = (ast.items(wide), ast.items(narrow));
            let fixed = narrow.clone().filter(|item| !is_rest(item)).count();
            let Some(rest) = wide.clone().position(|item| is_rest(&item)) else {
                return wide.len() == fixed && narrow.len() == fixed && wide.zip(narrow).all(inner);
            };
            let before = wide.clone().take(rest).zip(narrow.clone());
            let after = wide.clone().skip(rest + 1).rev().zip(narrow.rev());
            wide.len() - 1 <= fixed
                && before.chain(after).all(|pair| !is_rest(&pair.1) && inner(pair))
        }
        (
            PatternKind::Record { class, fields },
            PatternKind::Record { class: narrower, fields: others },
        ) => {
            let inherits = |class: ExprId, narrower: ExprId| {
                let lineage =
                    program.class_meant_by(narrower).into_iter().flat_map(|it| program.lineage(it));
                program.text(class) == program.text(narrower)
                    || lineage.into_iter().any(|it| Some(it) == program.class_meant_by(class))
            };
            class.is_none_or(|class| narrower.is_some_and(|narrower| inherits(class, narrower)))
                && ast.items(fields).map(|it| ast[it]).all(|field| {
                    let mut others = ast.items(others).take(MOST_SHAPES).map(|it| ast[it]);
                    others.any(|other| {
                        literal(ast, field.key) == literal(ast, other.key)
                            && other.default.is_none()
                            && inner((field.pattern, other.pattern))
                    })
                })
        }
        _ => false,
    }
}
