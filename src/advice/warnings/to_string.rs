//! Instances that are shown, of a class with a `toString` and no `operator str`.

use crate::advice::foreign::is_alike;
use crate::diagnostic::{Diagnostic, code};
use crate::model::{Kinds, Program, Which};
use crate::stdlib::types::Types;
use crate::syntax::ast::{ExprId, ExprKind, StmtKind};

/// What other languages call `operator str`.
const TO_STRING: [&str; 4] = ["toString", "__str__", "__repr__", "to_s"];

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let is_to_string = |name| TO_STRING.iter().any(|it| is_alike(it, ast.name(name)));
    if program.is_strict || !ast.members.iter().any(|member| is_to_string(member.name)) {
        return Vec::new();
    }
    let mut shown: Vec<_> = (ast.stmts.iter())
        .filter_map(|it| if let StmtKind::Print(value) = it.kind { Some(value) } else { None })
        .collect();
    for (_, kind) in program.exprs() {
        match kind {
            ExprKind::Template(parts) => shown.extend(ast.items(parts)),
            ExprKind::Call(callee, arguments)
                if matches!(program.text(callee), "str" | "write" | "format") =>
            {
                shown.extend(ast.items(arguments).filter(|_| program.native(callee).is_some()));
            }
            _ => {}
        }
    }
    let warning = |value: ExprId| {
        let Kinds { types: Types::INSTANCE, which: Which::Class(0, class), .. } =
            program.kinds(value)
        else {
            return None;
        };
        program.kinds(value).sure()?;
        let is_whole =
            program.lineage(class).last().is_some_and(|root| ast[root].superclass.is_none());
        let mut methods = program.lineage(class).flat_map(|class| program.methods(class));
        let method =
            methods.find_map(|method| ast[method].name.filter(|&name| is_to_string(name)))?;
        let (name, class_name) = (ast.name(method), program.class_name(class));
        let message =
            format!("This shows as '{class_name} instance', since nothing calls '{name}'.");
        (is_whole && program.member(class, "operator str").is_none()).then(|| {
            program
                .warning(code::UNUSED_TO_STRING, &message, ast[value].span, "shown here")
                .at(program.source, ast[method].span, "this is an ordinary method")
                .with_help(format!(
                    "declare it as 'operator str()', or call it: '{}.{name}()'",
                    program.brief(value)
                ))
        })
    };
    shown.into_iter().filter_map(warning).collect()
}
