//! Which statements can reach their end.

use crate::syntax::ast::{Ast, ExprId, ExprKind, Id, StmtId, StmtKind};

/// The ways out of each statement.
pub(in crate::advice) struct Flow(Vec<Exits>);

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

impl Flow {
    pub fn of(ast: &Ast) -> Flow {
        // A statement comes after its children in the arena, so theirs are known by then.
        let mut exits = Vec::with_capacity(ast.stmts.len());
        for statement in &ast.stmts {
            exits.push(exits_of(ast, statement.kind, &exits));
        }
        Flow(exits)
    }

    pub fn falls_through(&self, statement: StmtId) -> bool {
        self.0[statement.index()].falls_through
    }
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
