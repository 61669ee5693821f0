//! Globals that are defined nowhere, and what was probably meant.

use foldhash::HashSet;

use super::Program;
use crate::diagnostic::{Diagnostic, code, lox_counterpart, lox_spelling, nearest, quote};
use crate::resolve::Binding;
use crate::source::Span;
use crate::stdlib::catalog;
use crate::syntax::ast::{Ast, ClassId, ExprKind, IdentId, StmtKind};

/// Looking for a similar name takes a pass over the program, so only so many warnings get one.
const MOST_SEARCHES: usize = 40;

/// The warnings, and the declarations that they suggest.
pub(super) fn check(program: &Program) -> (Vec<Diagnostic>, HashSet<IdentId>) {
    let Program { ast, resolution, .. } = program;
    let is_undefined = |&name: &IdentId| {
        resolution.binding(name) == Binding::Global
            && resolution.global(ast[name].symbol).declaration.is_none()
            && program.predefined(None, ast.name(name)).is_none()
    };
    let uses = ast.exprs.iter().filter_map(|expr| match expr.kind {
        ExprKind::Variable(name) => Some(name),
        _ => None,
    });
    let mut undefined = uses.filter(is_undefined).peekable();
    if undefined.peek().is_none() {
        return Default::default();
    }
    let mut adviser = Adviser::new(program);
    (undefined.map(|name| adviser.warning(name)).collect(), adviser.suggested)
}

struct Adviser<'a> {
    program: &'a Program<'a>,
    /// The names that are assigned to.
    targets: HashSet<IdentId>,
    /// How those are spelled.
    assigned: HashSet<&'a str>,
    /// The classes that are inside no other, in source order.
    classes: Vec<(Span, ClassId)>,
    searches: usize,
    suggested: HashSet<IdentId>,
}

impl<'a> Adviser<'a> {
    fn new(program: &'a Program<'a>) -> Adviser<'a> {
        let ast = program.ast;
        let targets = ast.exprs.iter().filter_map(|expr| match expr.kind {
            ExprKind::Assign { target, .. } if let ExprKind::Variable(name) = ast[target].kind => {
                Some(name)
            }
            _ => None,
        });
        let (targets, classes): (HashSet<_>, _) = (targets.collect(), outermost_classes(ast));
        let assigned = targets.iter().map(|&name| ast.name(name)).collect();
        Adviser { program, targets, assigned, classes, searches: 0, suggested: HashSet::default() }
    }

    fn warning(&mut self, ident: IdentId) -> Diagnostic {
        let program = self.program;
        let (name, span) = (program.ast.name(ident), program.ast[ident].span);
        let message = format!("{} is not defined anywhere.", quote(name));
        let warning = program.warning(code::NEVER_DEFINED, &message, span, "an unknown name");
        let is_assigned = self.targets.contains(&ident);
        let in_library = catalog::predefined().find(|item| item.name == name);

        match lox_spelling(name) {
            Some("this") if self.class_around(span).is_none() => {}
            Some(word) if !self.assigned.contains(name) => {
                let help = format!("Lox writes this as '{word}'");
                return warning.with_help(help).with_edit(span, word, true);
            }
            _ => {}
        }
        if in_library.is_some_and(|item| item.group.is_none()) {
            return warning.with_help("book Lox lacks it, but Coho has it if you drop --strict");
        }
        if let Some(meant) = self.search(name, span) {
            let help = format!("did you mean {}?", quote(&meant));
            return warning.with_help(help).with_edit(span, meant, false);
        }
        if is_assigned {
            return warning
                .with_help("an assignment declares nothing: declare it with 'var' first");
        }
        match lox_counterpart(name, program.is_strict) {
            Some(help) => warning.with_help(help),
            None => warning,
        }
    }

    fn class_around(&self, span: Span) -> Option<(Span, ClassId)> {
        let earlier = self.classes.partition_point(|(body, _)| body.start() <= span.start());
        self.classes[..earlier].last().copied().filter(|(body, _)| body.contains(span))
    }

    /// What to write instead of the `name` at `span`.
    fn search(&mut self, name: &str, span: Span) -> Option<String> {
        self.searches += 1;
        if self.searches > MOST_SEARCHES {
            return None;
        }
        if self.is_member(name, span) {
            return Some(format!("this.{name}"));
        }
        let program = self.program;
        if let Some(module) =
            program.available().find(|item| item.name == name).and_then(|i| i.group)
        {
            return Some(format!("{module}.{name}"));
        }
        let Program { ast, resolution, .. } = program;
        let locals = resolution.locals.iter().rev().filter(|local| local.scope.contains(span));
        let locals = locals.filter_map(|local| local.name).filter(|&local| ast[local].span < span);
        let globals = resolution.globals.iter().filter_map(|global| Some(global.declaration?.0));
        // An operator's global has a space in its name.
        let declared = locals.chain(globals).filter(|&ident| !ast.name(ident).contains(' '));
        let library = program.available().filter(|item| item.group.is_none()).map(|item| item.name);
        let names = declared.clone().map(|ident| ast.name(ident)).chain(library);
        let meant = nearest(name, names.chain(["true", "false", "nil"]))?;
        self.suggested.extend(declared.clone().find(|&ident| ast.name(ident) == meant));
        Some(meant.to_owned())
    }

    /// Whether `span` is in a class with a method or a field called `name`.
    fn is_member(&self, name: &str, span: Span) -> bool {
        let ast = self.program.ast;
        let Some((body, class)) = self.class_around(span) else { return false };
        let methods = ast.items(ast[class].methods).filter_map(|method| ast[method].name);
        let fields = ast.exprs.iter().filter_map(|expr| match expr.kind {
            ExprKind::Get(object, field) if body.contains(expr.span) => {
                matches!(ast[object].kind, ExprKind::This(_)).then_some(field)
            }
            _ => None,
        });
        methods.chain(fields).any(|member| ast.name(member) == name)
    }
}

/// The span of the methods of each class that is inside no other.
fn outermost_classes(ast: &Ast) -> Vec<(Span, ClassId)> {
    let mut classes: Vec<(Span, ClassId)> = Vec::new();
    for statement in &ast.stmts {
        let StmtKind::Class(class) = statement.kind else { continue };
        let methods = ast.items(ast[class].methods).map(|method| ast[method].span);
        let Some(body) = methods.reduce(Span::to) else { continue };
        while classes.pop_if(|(inner, _)| body.contains(*inner)).is_some() {}
        classes.push((body, class));
    }
    classes
}
