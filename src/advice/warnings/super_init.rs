//! An `init` that replaces one which sets a field that is needed.

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{Diagnostic, code};
use crate::model::{Program, Usage, Which};
use crate::syntax::ast::ExprKind;

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let heirs =
        Vec::from_iter(program.file.classes().filter(|&class| ast[class].superclass.is_some()));
    if heirs.is_empty() {
        return Vec::new();
    }
    // For each field, the one function that sets it, if there is only one.
    let (mut setters, mut read, mut calling_up) =
        (HashMap::default(), HashSet::default(), HashSet::default());
    for (expr, kind) in program.exprs() {
        match kind {
            ExprKind::Get(_, name) if program.usage(expr).is(Usage::WRITTEN) => {
                let function = program.region(ast[expr].span).function;
                let (only, _) = setters.entry(ast[name].symbol).or_insert((function, name));
                *only = only.filter(|&it| Some(it) == function);
            }
            // What is read from an instance of a class with no superclass is no heir's concern.
            ExprKind::Get(object, _)
                if let Which::Class(0, class) = program.kinds(object).which
                    && ast[class].superclass.is_none()
                    && !matches!(ast[object].kind, ExprKind::This(_)) => {}
            ExprKind::Get(_, name) => _ = read.insert(ast[name].symbol),
            ExprKind::Super { class, .. } => calling_up.extend(
                program
                    .file
                    .index()
                    .receiver(program.resolution, class)
                    .map(|it| it.0)
                    .filter(|_| program.text(expr).ends_with("init")),
            ),
            _ => {}
        }
    }
    let mut needed = HashMap::default();
    for (field, (setter, place)) in setters {
        if read.contains(&field) && !program.file.index().is_method(field) {
            needed.entry(setter).and_modify(|first| *first = place.min(*first)).or_insert(place);
        }
    }
    let warnings =
        heirs.into_iter().filter(|class| !calling_up.contains(class)).filter_map(|class| {
            let (own, parent) = (program.method(class, "init")?, program.lineage(class).nth(1)?);
            let replaced = program.inherited_method(parent, "init")?;
            let field = *needed.get(&Some(replaced))?;
            let parameters = Vec::from_iter(
                program.parameter_names(replaced).into_iter().map(|it| ast.name(it)),
            );
            let message = format!(
                "This 'init' does not call that of {}, so '{}' is never set.",
                program.class_name(parent),
                ast.name(field)
            );
            let warning = program.warning(
                code::NO_SUPER_INIT,
                &message,
                ast[own].signature,
                "this replaces the other",
            );
            let help = format!("start this 'init' with 'super.init({});'", parameters.join(", "));
            Some(warning.at(program.source, ast[field].span, "it is set only here").with_help(help))
        });
    warnings.collect()
}
