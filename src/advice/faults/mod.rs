//! The cure for a runtime error, from what the VM saw and from the source, which is parsed again.
//!
//! Each kind of fault has a list of explanations, the most telling first. One that is not sure of
//! its facts gives nothing, and with no good guess there is no advice.

mod calls;
mod indexing;
mod members;
mod operands;
mod origin;
mod patterns;

use super::cure::Cure;
use super::names;
use super::program::Program;
use super::warnings::likely_bugs;
use crate::bytecode::Site;
use crate::diagnostic::Diagnostic;
use crate::resolve::resolve;
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, Stmt, StmtKind};
use crate::syntax::{self, Dialect, with_stack};
use crate::vm::{Fault, Observed, Problem, Seen};

/// Each takes a pass over the program.
const MOST_WARNINGS: usize = 8;

/// The whole report on a fault that has left the VM.
pub(crate) fn report(fault: &Fault, problem: &Problem, is_strict: bool) -> Diagnostic {
    let report = fault.report(problem);
    let site = fault.site().filter(|_| !matches!(*problem.seen, Seen::Nothing));
    let Some((source, site)) = site else { return report };
    let callers = report.0.stack.iter().skip(1).take_while(|frame| frame.source.is(source));
    let callers = callers.map(|frame| frame.span).collect();
    let cure = with_stack(|| {
        let dialect = Dialect { strict: is_strict, allows_result: true, ..Dialect::default() };
        let parsed = syntax::parse(source, &dialect, |_, _| Vec::new());
        let resolution = resolve(source, &parsed);
        let program = &Program::new(source, &parsed.ast, &resolution, is_strict);
        let candidates = problem.candidates.listed().collect();
        let failure = Failure { program, site, callers, candidates };
        let cure = failure.cure(&problem.seen).unwrap_or_default();
        cure.or(failure.related_warning(likely_bugs(source, &parsed, &resolution)))
    });
    cure.add_to(report, source)
}

/// Where a program failed.
struct Failure<'a> {
    program: &'a Program<'a>,
    site: Site,
    /// The calls that led there, the innermost first, as far as they are in the same file.
    callers: Vec<Span>,
    /// The members, keys or globals that there were.
    candidates: Vec<&'a str>,
}

impl Failure<'_> {
    fn cure(&self, seen: &Seen) -> Option<Cure> {
        match seen {
            Seen::Nothing => None,
            Seen::Operands(left, right) => self.operands(left, right),
            Seen::Operand(value) => self.operand(value),
            Seen::UndefinedVariable => self.undefined_variable(),
            Seen::NoProperty { object, name, asked } => self.no_property(object, name, *asked),
            Seen::NotCallable(callee) => self.not_callable(callee),
            Seen::WrongCount { callee, given, most } => self.wrong_count(callee, *given, *most),
            Seen::BadArgument { position, wanted, given } => {
                self.bad_argument(*position, wanted, given)
            }
            Seen::NotIndexable { object, is_write } => self.not_indexable(object, *is_write),
            Seen::BadIndex { object, length, index } => self.bad_index(object, *length, index),
            Seen::MissingKey(key) => self.missing_key(key),
            Seen::NotIterable(value) => self.not_iterable(value),
            Seen::Unfit(value) => self.unfit(value),
            Seen::MissingPart(key) => self.missing_part(key),
            Seen::TestedAgainst(value) => self.tested_against(value),
            Seen::Overflow => self.overflow(),
        }
    }

    fn left(&self) -> Option<ExprId> {
        self.program.expr_at(self.site.left)
    }

    fn right(&self) -> Option<ExprId> {
        self.program.expr_at(self.site.right)
    }

    /// Where the value of `expr` came from, as far as the source shows.
    fn origin(&self, expr: ExprId, value: &Observed) -> Cure {
        origin::trace(self.program, &self.callers, expr, value)
    }

    /// A likely bug on the line that failed, or on an earlier one with the variable that failed.
    fn related_warning(&self, warnings: Vec<Diagnostic>) -> Option<Cure> {
        let (program, ast, source) = (self.program, self.program.ast, self.program.source);
        let line = |span: Span| source.line_span(source.line_of(span.start()));
        let variables = |span: Span| {
            program.exprs().filter_map(move |(expr, kind)| match kind {
                ExprKind::Variable(name) if span.contains(ast[expr].span) => Some(name),
                _ => None,
            })
        };
        let culprit = variables(self.site.left).next();
        let is_about_it = |warning: &&Diagnostic| {
            let place = line(warning.span());
            let is_same =
                |name| culprit.is_some_and(|culprit| program.is_same_variable(name, culprit));
            let is_printed = |it: &Stmt| {
                matches!(it.kind, StmtKind::Print(_)) && it.span.contains(warning.span())
            };
            // What is only printed leads to nothing.
            !ast.stmts.iter().any(is_printed)
                && (place.contains(self.site.span) || variables(place).any(is_same))
        };
        let earlier = warnings.iter().rev().filter(|it| line(it.span()) <= line(self.site.span));
        let warning = earlier.take(MOST_WARNINGS).find(is_about_it)?;
        let note = format!(
            "line {} may be the cause: {}",
            source.line_of(warning.span().start()),
            warning.help()?
        );
        Some(Cure::label(warning.span(), warning.message()).note(note))
    }

    fn undefined_variable(&self) -> Option<Cure> {
        let expr = self.left()?;
        let ExprKind::Variable(name) = self.program.ast[expr].kind else { return None };
        names::too_early(self.program, name)
            .or_else(|| Some(names::search(self.program, expr, name, &self.candidates)?.0))
    }
}
