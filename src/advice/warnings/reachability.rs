//! Statements that can never run.

use crate::diagnostic::{Diagnostic, code};
use crate::model::{Flow, Program};
use crate::source::Span;
use crate::syntax::ast::{List, StmtId, StmtKind};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    let flow = Flow::of(ast);
    let blocks = ast.stmts.iter().filter_map(|statement| match statement.kind {
        StmtKind::Block(body) => Some(body),
        _ => None,
    });
    let bodies = ast.functions.iter().map(|function| function.body);
    let lists = blocks.chain(bodies).chain([ast.top_level]);
    lists.filter_map(|list| first_unreachable(program, list, &flow)).collect()
}

fn first_unreachable(program: &Program, list: List<StmtId>, flow: &Flow) -> Option<Diagnostic> {
    let (source, ast) = (program.source, program.ast);
    let mut statements = ast.items(list);
    let cause = statements.find(|&statement| !flow.falls_through(statement))?;
    let unreachable = statements.next()?;
    let why = match ast[cause].kind {
        StmtKind::Return(_) => "the function returns here",
        StmtKind::Throw(_) => "this throws",
        StmtKind::Break => "this leaves the loop",
        StmtKind::Continue => "this starts the loop's next turn",
        StmtKind::While { .. } | StmtKind::For { .. } => "this loop has no 'break' to end it",
        _ => "no path through this reaches its end",
    };
    let first_line = |statement: StmtId| {
        let span = ast[statement].span;
        let line = source.line_span(source.line_of(span.start()));
        Span::new(span.start(), span.end().min(line.end()))
    };
    let message = "This statement can never run.";
    let warning =
        program.warning(code::UNREACHABLE, message, first_line(unreachable), "unreachable");
    Some(warning.at(source, first_line(cause), why))
}
