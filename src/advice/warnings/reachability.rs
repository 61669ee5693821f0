//! Statements that can never run.

use super::Program;
use crate::diagnostic::{Diagnostic, code};
use crate::source::Span;
use crate::syntax::ast::{Ast, ExprId, ExprKind, Id, List, StmtId, StmtKind};

/// The ways out of a statement.
#[derive(Clone, Copy)]
struct Exits {
    /// Whether the statement after it can be next.
    falls_through: bool,
    /// Whether it holds a `break` of a loop around it.
    breaks: bool,
}

const ONWARD: Exits = Exits { falls_through: true, breaks: false };
const AWAY: Exits = Exits { falls_through: false, breaks: false };

impl Exits {
    /// Of running one or the other.
    fn or(self, other: Exits) -> Exits {
        Exits {
            falls_through: self.falls_through || other.falls_through,
            breaks: self.breaks || other.breaks,
        }
    }

    /// Of running both.
    fn and(self, other: Exits) -> Exits {
        Exits { falls_through: self.falls_through && other.falls_through, ..self.or(other) }
    }
}

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let ast = program.ast;
    // A statement comes after its children in the arena, so theirs are known by then.
    let mut exits = Vec::with_capacity(ast.stmts.len());
    for statement in &ast.stmts {
        exits.push(exits_of(ast, statement.kind, &exits));
    }
    let blocks = ast.stmts.iter().filter_map(|statement| match statement.kind {
        StmtKind::Block(body) => Some(body),
        _ => None,
    });
    let bodies = ast.functions.iter().map(|function| function.body);
    let lists = blocks.chain(bodies).chain([ast.top_level]);
    lists.filter_map(|list| first_unreachable(program, list, &exits)).collect()
}

fn exits_of(ast: &Ast, kind: StmtKind, known: &[Exits]) -> Exits {
    let of = |statement: StmtId| known[statement.index()];
    let of_loop = |condition: Option<ExprId>, body| {
        let is_true = |test| matches!(ast[ast.ungrouped(test)].kind, ExprKind::Bool(true));
        if condition.is_none_or(is_true) && !of(body).breaks { AWAY } else { ONWARD }
    };
    match kind {
        StmtKind::Return(_) | StmtKind::Throw(_) | StmtKind::Continue => AWAY,
        StmtKind::Break => Exits { breaks: true, ..AWAY },
        StmtKind::Block(body) => ast.items(body).map(of).fold(ONWARD, Exits::and),
        StmtKind::If { branches, otherwise, .. } => {
            ast.items(branches).map(of).fold(otherwise.map_or(ONWARD, of), Exits::or)
        }
        StmtKind::While { condition, body } => of_loop(Some(condition), body),
        StmtKind::For { condition, body, .. } => of_loop(condition, body),
        StmtKind::Try { body, catch, finally } => {
            let caught = catch.map_or(AWAY, |(_, handler)| of(handler));
            of(body).or(caught).and(finally.map_or(ONWARD, of))
        }
        _ => ONWARD,
    }
}

fn first_unreachable(program: &Program, list: List<StmtId>, exits: &[Exits]) -> Option<Diagnostic> {
    let (source, ast) = (program.source, program.ast);
    let mut statements = ast.items(list);
    let cause = statements.find(|statement| !exits[statement.index()].falls_through)?;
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
