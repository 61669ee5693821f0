//! Globals that are defined nowhere.

use foldhash::HashSet;

use super::MOST_SEARCHES;
use crate::advice::names;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::model::Program;
use crate::resolve::Binding;
use crate::syntax::ast::{ExprKind, IdentId};

/// The warnings, and the declarations that they suggest.
pub(super) fn check(program: &Program) -> (Vec<Diagnostic>, HashSet<IdentId>) {
    let Program { ast, resolution, .. } = *program;
    let is_undefined = |name: IdentId| {
        resolution.binding(name) == Binding::Global
            && resolution.global(ast[name].symbol).declaration.is_none()
            && !program.is_given(ast.name(name))
    };
    let uses = program.exprs().filter_map(|(expr, kind)| match kind {
        ExprKind::Variable(name) if is_undefined(name) => Some((expr, name)),
        _ => None,
    });
    let given = Vec::from_iter(
        program.host().into_iter().flat_map(|host| host.globals().map(|it| host.ast().name(it))),
    );
    let mut suggested = HashSet::default();
    let warnings = uses.enumerate().map(|(count, (expr, name))| {
        let message = format!("{} is not defined anywhere.", quote(ast.name(name)));
        let warning =
            program.warning(code::NEVER_DEFINED, &message, ast[name].span, "an unknown name");
        let cure = match count < MOST_SEARCHES {
            true => names::search(program, expr, name, &given).map(|(cure, meant)| {
                suggested.extend(meant);
                cure
            }),
            false => names::keyword(program, name),
        };
        cure.unwrap_or_default().add_to(warning, program.source)
    });
    (warnings.collect(), suggested)
}
