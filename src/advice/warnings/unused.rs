//! Locals that nothing reads.

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{Diagnostic, code, quote};
use crate::model::Program;
use crate::syntax::ast::{Ast, IdentId, PatternKind, StmtId, StmtKind};

/// `misspelled` holds the declarations that an undefined name was taken to mean: those are used.
pub(super) fn check(program: &Program, misspelled: &HashSet<IdentId>) -> Vec<Diagnostic> {
    let ast = program.ast;
    let loop_variables = loop_variables(ast);
    let pattern_variables = pattern_variables(ast);
    let unread = program.resolution.locals.iter().filter(|local| !local.is_read);
    let warnings = unread.filter_map(|local| {
        let ident = local.name?;
        let (name, span) = (ast.name(ident), ast[ident].span);
        if name.starts_with('_') || misspelled.contains(&ident) {
            return None;
        }
        if let Some(&is_shorthand) = pattern_variables.get(&ident) {
            let spelled = if is_shorthand { format!("{name}: _") } else { "_".to_owned() };
            let message = format!("The pattern variable {} is never used.", quote(name));
            let warning = program
                .warning(code::UNUSED_LOCAL, &message, span, "bound here")
                .with_help(format!("if that is meant, write {}", quote(&spelled)));
            return Some(if local.is_reassigned {
                warning
            } else {
                warning.with_edit(span, spelled, false)
            });
        }
        let statement = local.declaration.filter(|it| !loop_variables.contains(it))?;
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

/// The names that an arm or a part of a pattern binds, and whether each is its own key, as in `{x}`.
fn pattern_variables(ast: &Ast) -> HashMap<IdentId, bool> {
    let mut parts: Vec<_> = ast.arms.iter().flat_map(|arm| ast.items(arm.patterns)).collect();
    for pattern in &ast.patterns {
        match pattern.kind {
            PatternKind::List(items) => parts.extend(ast.items(items)),
            PatternKind::Rest(inner) => parts.push(inner),
            _ => {}
        }
    }
    let fields = ast.fields.iter().map(|it| (it.pattern, ast[it.pattern].span == ast[it.key].span));
    let all = parts.into_iter().map(|part| (part, false)).chain(fields);
    all.filter_map(|(part, is_shorthand)| Some((ast.plain_name(part)?, is_shorthand))).collect()
}
