//! The whole report on a runtime error. Its source is parsed again for that.

use super::cure::Cure;
use super::faults::Failure;
use super::warnings::likely_bugs;
use crate::bytecode::Site;
use crate::diagnostic::Diagnostic;
use crate::model::{File, Model, Program};
use crate::source::Span;
use crate::syntax::ast::{ExprKind, Stmt, StmtKind};
use crate::syntax::{self, Dialect, with_stack};
use crate::vm::{Cause, Fault, Problem, Seen};

/// Each takes a pass over the program.
const MOST_WARNINGS: usize = 8;

pub(crate) fn report(fault: &Fault, problem: &Problem, is_strict: bool) -> Diagnostic {
    let report = fault.report(problem);
    let is_bare = matches!(fault.cause(), Cause::Error(_)) && report.help().is_none();
    let site = fault.site().filter(|_| is_bare || !matches!(*problem.seen, Seen::Nothing));
    let Some((source, site)) = site else { return report };
    let callers = report.0.stack.iter().skip(1).take_while(|frame| frame.source.is(source));
    let callers = callers.map(|frame| frame.span).collect();
    let cure = with_stack(|| {
        let dialect = Dialect { strict: is_strict, allows_result: true, ..Dialect::default() };
        let parsed = syntax::parse(source, &dialect, |_, _| Vec::new());
        let model = Model::alone(File::new(Default::default(), source.clone(), parsed));
        let (program, candidates) = (&model.program(), problem.candidates.listed().collect());
        let cure = Failure { program, site, callers, candidates }.cure(problem.code, &problem.seen);
        cure.unwrap_or_default().or(related_warning(program, site))
    });
    cure.add_to(report, source)
}

/// A likely bug on the line that failed, or on an earlier one with the variable that failed.
fn related_warning(program: &Program, site: Site) -> Option<Cure> {
    let (ast, source, warnings) = (program.ast, program.source, likely_bugs(program));
    let line = |span: Span| source.line_span(source.line_of(span.start()));
    let variables = |span: Span| {
        program.exprs().filter_map(move |(expr, kind)| match kind {
            ExprKind::Variable(name) if span.contains(ast[expr].span) => Some(name),
            _ => None,
        })
    };
    let culprit = variables(site.left).next();
    let is_about_it = |warning: &&Diagnostic| {
        let place = line(warning.span());
        let is_same = |name| culprit.is_some_and(|culprit| program.is_same_variable(name, culprit));
        let is_printed =
            |it: &Stmt| matches!(it.kind, StmtKind::Print(_)) && it.span.contains(warning.span());
        // What is only printed leads to nothing.
        !ast.stmts.iter().any(is_printed)
            && (place.contains(site.span) || variables(place).any(is_same))
    };
    let earlier = warnings.iter().rev().filter(|it| line(it.span()) <= line(site.span));
    let warning = earlier.take(MOST_WARNINGS).find(is_about_it)?;
    let note = format!(
        "line {} may be the cause: {}",
        source.line_of(warning.span().start()),
        warning.help()?
    );
    Some(Cure::label(warning.span(), warning.message()).note(note))
}
