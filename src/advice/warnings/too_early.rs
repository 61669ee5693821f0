//! A global that is used before its declaration has run.

use foldhash::HashMap;

use crate::advice::names;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::model::{Program, Which};
use crate::resolve::Binding;
use crate::syntax::ast::{ExprKind, IdentId, StmtKind};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let (ast, mut found) = (program.ast, Vec::new());
    // Of the globals that each function is sure to use, the one that is declared last.
    let mut needs = HashMap::<_, (usize, IdentId)>::default();
    for (_, kind) in program.exprs() {
        let ExprKind::Variable(name) = kind else { continue };
        let Some(from) = defined_from(program, name).filter(|&from| from > ast[name].span.start())
        else {
            continue;
        };
        let region = program.region(ast[name].span);
        match region.function {
            _ if region.is_caught => {}
            None => found.push(warning(program, name)),
            Some(_) if program.is_guarded(ast[name].span) || region.repeated.is_some() => {}
            Some(function) => {
                _ = needs
                    .entry(function)
                    .and_modify(|it| *it = (from, name).max(*it))
                    .or_insert((from, name))
            }
        }
    }
    for (call, callee, _) in program.calls() {
        let span = ast[call].span;
        if let Which::Function(0, function) = program.kinds(callee).which
            && let Some(&(_, name)) = needs.get(&function).filter(|&&(from, _)| from > span.start())
            && program.region(span).function.is_none()
            && !(program.region(span).is_caught
                || ast[function].is_generator
                || span.start() < ast[function].span.end())
        {
            found.push(warning(program, name).at(program.source, span, "it is called here"));
        }
    }
    found
}

/// Where the program has given a global its first value, unless the library has one of that name.
fn defined_from(program: &Program, name: IdentId) -> Option<usize> {
    let ast = program.ast;
    let (declared, statement) = program.resolution.global(ast[name].symbol).declaration?;
    let is_own =
        program.resolution.binding(name) == Binding::Global && !program.is_given(ast.name(name));
    // A class has its name before its static fields are worked out, and a pattern's variable before the defaults after it.
    is_own.then(|| {
        if matches!(
            ast[statement].kind,
            StmtKind::Class(_) | StmtKind::Fun(..) | StmtKind::Destructure(..)
        ) {
            ast[declared].span.end()
        } else {
            ast[statement].span.end()
        }
    })
}

fn warning(program: &Program, name: IdentId) -> Diagnostic {
    let message =
        format!("{} is used before its declaration has run.", quote(program.ast.name(name)));
    let warning =
        program.warning(code::TOO_EARLY, &message, program.ast[name].span, "not defined yet");
    names::too_early(program, name).unwrap_or_default().add_to(warning, program.source)
}
