//! A global that takes over a name of the standard library. Until its declaration has run, the
//! name still means the library's.

use super::File;
use crate::source::Span;
use crate::syntax::ast::{Ast, MemberKind, StmtId, StmtKind};

/// Whether the use of a global at `span` runs before the takeover.
pub(super) fn is_surely_the_librarys(file: &File, name: &str, span: Span) -> bool {
    takeover_after(file, name, span).is_some()
        && !file.ast().functions.iter().any(|function| function.span.contains(span))
}

/// Whether the use of a global at `span` is in a function that could be called before the takeover.
pub(super) fn may_be_the_librarys(file: &File, name: &str, span: Span) -> bool {
    let Some(takeover) = takeover_after(file, name, span) else { return false };
    let ast = file.ast();
    ast.items(ast.top_level)
        .skip_while(|&statement| ast[statement].span.end() < span.end())
        .take_while(|&statement| ast[statement].span.start() < takeover.end())
        .any(|statement| may_call(ast, statement))
}

/// The statement that takes `name` over, if it ends after the use at `span`.
fn takeover_after(file: &File, name: &str, span: Span) -> Option<Span> {
    let ast = file.ast();
    let (declared, statement) = file.resolution.global(file.symbol(name)?).declaration?;
    let is_early = span != ast[declared].span && span.end() <= ast[statement].span.end();
    (is_early && file.builtin(name).is_some()).then_some(ast[statement].span)
}

fn may_call(ast: &Ast, statement: StmtId) -> bool {
    match ast[statement].kind {
        StmtKind::Fun(..) | StmtKind::Import { .. } => false,
        StmtKind::Class(class) => ast.items(ast[class].members).any(|member| {
            matches!(ast[member].kind, MemberKind::StaticField(Some(value)) if ast[value].calls)
        }),
        StmtKind::Var(_, value) => value.is_some_and(|value| ast[value].calls),
        StmtKind::Vars(each) => ast.items(each).any(|one| may_call(ast, one)),
        _ => true,
    }
}
