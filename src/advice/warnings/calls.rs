//! Calls that give a known function the wrong number of arguments.

use std::ops::RangeInclusive;

use crate::advice::program::Program;
use crate::diagnostic::{Diagnostic, code, counted, quote};
use crate::source::Span;
use crate::syntax::ast::{Class, ExprId, ExprKind, FunctionId, Id, IdentId, StmtKind};

#[derive(Clone)]
struct Callee {
    arity: RangeInclusive<usize>,
    /// Where the program says so, and a label for that place.
    declared: Option<(Span, &'static str)>,
}

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let mut callees = Callees { program, classes: Vec::with_capacity(ast.classes.len()) };
    for class in &ast.classes {
        callees.classes.push(callees.constructor(class));
    }
    let warnings = ast.exprs.iter().filter_map(|call| {
        let ExprKind::Call(callee, arguments) = call.kind else { return None };
        let Callee { arity, declared } = callees.of(callee)?;
        let is_spread = |&argument: &ExprId| matches!(ast[argument].kind, ExprKind::Spread(_));
        let spread = ast.items(arguments).filter(is_spread).count();
        let count = arguments.len() - spread;
        if arity.contains(&count) || spread > 0 && count < *arity.start() {
            return None;
        }
        let at_least = if spread > 0 { "at least " } else { "" };
        let name = quote(program.source.slice(ast[callee].span));
        let given = format!("{at_least}{}", counted(count, "argument"));
        let message = format!("{name} takes {}, but is given {at_least}{count}.", wanted(arity));
        let warning = program.warning(
            code::WRONG_COUNT,
            &message,
            call.span,
            &format!("called with {given}"),
        );
        Some(match declared {
            Some((span, label)) => warning.at(program.source, span, label),
            None => warning,
        })
    });
    warnings.collect()
}

fn wanted(arity: RangeInclusive<usize>) -> String {
    match arity.into_inner() {
        (least, most) if least == most => counted(most, "argument"),
        (least, most) if most >= crate::resolve::MAX_ARGUMENTS => {
            format!("at least {}", counted(least, "argument"))
        }
        (least, most) if most == least + 1 => format!("{least} or {most} arguments"),
        (least, most) => format!("{least} to {most} arguments"),
    }
}

struct Callees<'a> {
    program: &'a Program<'a>,
    /// What calling each class takes. Filled in order, so a chain of superclasses is walked once.
    classes: Vec<Option<Callee>>,
}

impl Callees<'_> {
    fn of(&self, callee: ExprId) -> Option<Callee> {
        let declared = match self.program.ast[callee].kind {
            ExprKind::Variable(name) => self.declared(name),
            _ => None,
        };
        let native = || self.program.native(callee)?.arity.clone();
        declared.or_else(|| Some(Callee { arity: native()?, declared: None }))
    }

    fn declared(&self, name: IdentId) -> Option<Callee> {
        let ast = self.program.ast;
        match ast[self.program.constant_declaration(name)?].kind {
            StmtKind::Fun(_, function) => Some(self.function(function)),
            StmtKind::Var(_, Some(value)) if let ExprKind::Function(function) = ast[value].kind => {
                Some(self.function(function))
            }
            StmtKind::Class(class) => self.classes.get(class.index())?.clone(),
            _ => None,
        }
    }

    fn function(&self, function: FunctionId) -> Callee {
        let (arity, function) = (self.program.ast.arity(function), self.program.ast[function]);
        Callee { arity, declared: Some((function.signature, "declared here")) }
    }

    fn constructor(&self, class: &Class) -> Option<Callee> {
        let ast = self.program.ast;
        let is_init =
            |&method: &FunctionId| ast[method].name.is_some_and(|n| ast.name(n) == "init");
        match (ast.methods(class).rfind(is_init), class.superclass) {
            (Some(init), _) => Some(self.function(init)),
            (None, Some(superclass)) => match ast[superclass].kind {
                ExprKind::Variable(name) => self.declared(name),
                _ => None,
            },
            (None, None) => {
                let declared = Some((ast[class.name].span, "this class has no 'init'"));
                Some(Callee { arity: 0..=0, declared })
            }
        }
    }
}
