//! Patterns, and the arms of a `match`.

use smallvec::{SmallVec, smallvec};

use super::{Ast, ExprId, FieldId, IdentId, List, PatternId, StmtId};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PatternKind {
    /// `_`
    Wildcard,
    /// A name that is declared here.
    Bind(IdentId),
    /// A `Nil`, `Bool`, `Number` or `String`. The number may be negative.
    Literal(ExprId),
    /// In an assignment: a `Variable`, `Get` or `Index`.
    Target(ExprId),
    /// `[a, ...b, c]`, with at most one `Rest`.
    List(List<PatternId>),
    /// `...a`, directly in a `List`. A bare `...` has a `Wildcard`.
    Rest(PatternId),
    /// `{a, b: c}` or `Point {x}`. The class is a `Variable`, or a `Get` of one.
    Record { class: Option<ExprId>, fields: List<FieldId> },
}

/// `key: pattern = default`, in a record pattern.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    /// A literal. A bare name is a `String`.
    pub key: ExprId,
    /// The key as a member's name, if it is a bare one.
    pub name: Option<IdentId>,
    /// In `{name}`, it has the span of the key.
    pub pattern: PatternId,
    pub default: Option<ExprId>,
}

/// `a, b if guard => body`
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arm {
    /// The alternatives. They bind the same names, to the same variables.
    pub patterns: List<PatternId>,
    pub guard: Option<ExprId>,
    pub body: Body,
    pub span: Span,
}

/// What follows a `=>`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Body {
    Expr(ExprId),
    /// A `Block`, or an arm's one statement, such as `return x`. As an arm, its value is nil.
    Block(StmtId),
}

impl Ast {
    /// The name that is the whole of a pattern.
    pub fn plain_name(&self, pattern: PatternId) -> Option<IdentId> {
        match self[pattern].kind {
            PatternKind::Bind(name) => Some(name),
            _ => None,
        }
    }

    /// A pattern and all those inside it, in source order.
    pub fn subpatterns(&self, pattern: PatternId) -> impl Iterator<Item = PatternId> {
        let mut pending: SmallVec<[PatternId; 8]> = smallvec![pattern];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            match self[next].kind {
                PatternKind::List(items) => pending.extend(self.items(items).rev()),
                PatternKind::Rest(inner) => pending.push(inner),
                PatternKind::Record { fields, .. } => {
                    pending.extend(self.items(fields).rev().map(|field| self[field].pattern));
                }
                _ => {}
            }
            Some(next)
        })
    }

    /// The names that a pattern declares, in source order.
    pub fn bound_names(&self, pattern: PatternId) -> impl Iterator<Item = IdentId> {
        self.subpatterns(pattern).filter_map(|inner| self.plain_name(inner))
    }
}
