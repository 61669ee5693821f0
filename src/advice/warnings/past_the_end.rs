//! An index that goes past the end of its list.

use foldhash::HashMap;

use super::MOST_SEARCHES;
use crate::diagnostic::{Diagnostic, code};
use crate::model::{Doubt, Program, Which};
use crate::source::Span;
use crate::stdlib::types::Types;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, StmtKind};
use crate::vm::{Observed, Seen};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    // By the body of each loop on `i <= xs.length`, its `xs` and its `i`.
    let inclusive = HashMap::from_iter(ast.stmts.iter().filter_map(|statement| {
        let (StmtKind::For { condition: Some(condition), body, .. }
        | StmtKind::While { condition, body }) = statement.kind
        else {
            return None;
        };
        let ExprKind::Binary(BinaryOp::LessEqual, counter, limit) = ast[condition].kind else {
            return None;
        };
        let ExprKind::Get(list, name) = ast[limit].kind else { return None };
        (ast.name(name) == "length")
            .then(|| (ast[body].span, [list, counter].map(|it| program.text(it))))
    }));
    let mut searches = 0..MOST_SEARCHES;
    program.with_cures(program.exprs().filter_map(|(expr, kind)| {
        let (ExprKind::Index(list, index), span) = (kind, ast[expr].span) else { return None };
        let is_last_turn = |body: Span| {
            let may_leave = |word| program.source.slice(body.before().to(span.before())).contains(word);
            inclusive.get(&body) == Some(&[list, index].map(|it| program.text(it)))
                && !program.kinds(list).sure().is_some_and(|it| it.meets(Types::MAP | Types::INSTANCE))
                && !["break", "continue", "return"].into_iter().any(may_leave)
        };
        let starts_empty = matches!(ast[program.constant_value(list)].kind, ExprKind::List(items) if items.len() == 0);
        let (length, at) = match literal_index(program, list, index) {
            Some(known) if !program.is_guarded(span) => known,
            _ if program.region(span).branch.is_some_and(is_last_turn) => (1, 1.0),
            _ if starts_empty && searches.next().is_some() && program.is_untouched(list) => (0, 0.0),
            _ => return None,
        };
        let object = Observed { type_name: "list", ..Observed::default() };
        let seen = Seen::BadIndex { object, length, index: Observed { number: Some(at), type_name: "number", text: None } };
        let site = program.site(ast[expr].operator, list, Some(index));
        Some(program.doom(code::PAST_THE_END, "This index goes past the end.", "out of range", site, &[], seen))
    }))
}

/// The length and the index, if both are written out and the list never changes.
fn literal_index(program: &Program, list: ExprId, index: ExprId) -> Option<(usize, f64)> {
    let (ast, kinds) = (program.ast, program.kinds(list));
    let (ExprKind::Number(at), Which::Literal(0, literal)) = (ast[index].kind, kinds.which) else {
        return None;
    };
    let ExprKind::List(items) = ast[literal].kind else { return None };
    let is_past = at >= items.len() as f64
        && kinds.sure() == Some(Types::LIST)
        && !kinds.has(Doubt::Contents);
    (is_past && !ast.items(items).any(|it| matches!(ast[it].kind, ExprKind::Spread(_))))
        .then_some((items.len(), at))
}
