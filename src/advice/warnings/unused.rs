//! Locals that nothing reads.

use foldhash::HashSet;

use crate::advice::program::Program;
use crate::diagnostic::{Diagnostic, code, quote};
use crate::syntax::ast::{Ast, IdentId, StmtId, StmtKind};

/// `misspelled` holds the declarations that an undefined name was taken to mean: those are used.
pub(super) fn check(program: &Program, misspelled: &HashSet<IdentId>) -> Vec<Diagnostic> {
    let ast = program.ast;
    let loop_variables = loop_variables(ast);
    let unread = program.resolution.locals.iter().filter(|local| !local.is_read);
    let warnings = unread.filter_map(|local| {
        let (ident, statement) = (local.name?, local.declaration?);
        let (name, span) = (ast.name(ident), ast[ident].span);
        if name.starts_with('_')
            || loop_variables.contains(&statement)
            || misspelled.contains(&ident)
        {
            return None;
        }
        let noun = match ast[statement].kind {
            StmtKind::Fun(..) => "function",
            StmtKind::Class(_) => "class",
            _ => "variable",
        };
        let fate = if local.is_reassigned { "assigned to, but never read" } else { "never used" };
        let message = format!("The local {noun} {} is {fate}.", quote(name));
        let warning = program
            .warning(code::UNUSED_LOCAL, &message, span, "declared here")
            .with_help(format!("if that is meant, name it {}", quote(&format!("_{name}"))));
        Some(if local.is_reassigned {
            warning
        } else {
            warning.with_edit(span.before(), "_", false)
        })
    });
    warnings.collect()
}

/// The declarations in the first clause of each `for`.
fn loop_variables(ast: &Ast) -> HashSet<StmtId> {
    let mut declarations = HashSet::default();
    for statement in &ast.stmts {
        if let StmtKind::For { start: Some(start), .. } = statement.kind {
            match ast[start].kind {
                StmtKind::Vars(each) => declarations.extend(ast.items(each)),
                _ => declarations.extend([start]),
            }
        }
    }
    declarations
}
