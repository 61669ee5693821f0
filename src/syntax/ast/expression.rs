//! Expressions.

use smallvec::{SmallVec, smallvec};

use super::{ArmId, Ast, Body, ExprId, FunctionId, IdentId, List, PatternId, Symbol};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// Where a runtime error in this very node points: its operator, if it has one.
    pub operator: Span,
    /// The length of the longest path down to a leaf. Patterns and the blocks of arms do not count:
    /// a pass makes sure of its stack whenever it enters one.
    pub height: u32,
    /// Whether evaluating it can run an assignment that is written in it.
    pub assigns: bool,
    /// Whether it has a call, or a form that hands over to other code as a call does. An operator
    /// or a `.` does not count, though a class can give it a method.
    pub calls: bool,
}

impl Expr {
    /// Whether a recursive pass must make sure of its stack before it goes in.
    pub fn is_deep(&self) -> bool {
        self.height > 16
    }

    /// Whether it can be assigned to.
    pub fn is_target(&self) -> bool {
        matches!(self.kind, ExprKind::Variable(_) | ExprKind::Get(..) | ExprKind::Index(..))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ExprKind {
    Nil,
    Bool(bool),
    Number(f64),
    String(Symbol),
    /// `` `a${b}c` ``: strings and expressions, to be joined as text.
    Template(List<ExprId>),
    /// `[a, b]`
    List(List<ExprId>),
    /// `{a: b, ...c}`: keys and values by turns, with a `Spread` for a pair. See [`Ast::entries`].
    Map(List<ExprId>),
    /// `fun (a) { ... }` or `a => b`
    Function(FunctionId),
    Variable(IdentId),
    This(IdentId),
    /// `super.method`, which also uses `this`.
    Super {
        class: IdentId,
        this: IdentId,
        method: IdentId,
    },
    /// `(a)`. It is kept because `(a) = b` is an error.
    Group(ExprId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    /// `a ?? b`
    Coalesce(ExprId, ExprId),
    /// `item in items`
    In(ExprId, ExprId),
    /// `value is Class`
    Is(ExprId, ExprId),
    /// `a, b`
    Comma(ExprId, ExprId),
    /// `a ? b : c`
    Conditional(ExprId, ExprId, ExprId),
    /// `target = value`, or `target += value` and the like.
    Assign {
        operator: Option<BinaryOp>,
        target: ExprId,
        value: ExprId,
    },
    /// `[a, b.c] = value`. The pattern has `Target`s where another has `Bind`s.
    AssignPattern(PatternId, ExprId),
    Call(ExprId, List<ExprId>),
    /// `...a`, directly in a list, a map or a call's arguments.
    Spread(ExprId),
    /// `a.name`
    Get(ExprId, IdentId),
    /// `a[b]`
    Index(ExprId, ExprId),
    /// A whole run of calls, members and indexes that has a `?.`, which may skip to its end.
    /// `a?.b.c` is `Chain(Get(Get(Optional(a), b), c))`.
    Chain(ExprId),
    /// What stands before a `?.`. It is the object of a `Get` or an `Index`, inside a `Chain`.
    Optional(ExprId),
    /// `match (subject) { arms }`
    Match(ExprId, List<ArmId>),
    Yield(Option<ExprId>),
    /// `yield* items`
    YieldFrom(ExprId),
    /// A declared operator: a call of the global that holds its function.
    Declared(IdentId, List<ExprId>),
    /// Text that could not be parsed.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOp {
    Not,
    Negate,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

/// A part of a map literal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Entry {
    /// `key: value`. In the shorthand `{name}`, both have the span of the name.
    Pair(ExprId, ExprId),
    /// `...map`: the [`ExprKind::Spread`].
    Spread(ExprId),
}

impl Ast {
    /// The parts of an [`ExprKind::Map`].
    pub fn entries(&self, map: List<ExprId>) -> impl Iterator<Item = Entry> + Clone {
        let mut items = self.items(map);
        std::iter::from_fn(move || match items.next()? {
            spread if matches!(self[spread].kind, ExprKind::Spread(_)) => {
                Some(Entry::Spread(spread))
            }
            key => Some(Entry::Pair(key, items.next()?)),
        })
    }

    /// `expr` without the parentheses around it.
    pub fn ungrouped(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Group(inner) = self[expr].kind {
            expr = inner;
        }
        expr
    }

    /// The expressions that are evaluated as part of one of this kind, in order, but for those in
    /// patterns and blocks.
    #[inline]
    pub fn operands(&self, kind: ExprKind) -> SmallVec<[ExprId; 4]> {
        use ExprKind::*;
        match kind {
            Nil
            | Bool(_)
            | Number(_)
            | String(_)
            | Function(_)
            | Variable(_)
            | This(_)
            | Super { .. }
            | Yield(None)
            | Error => SmallVec::new(),
            Group(a)
            | Unary(_, a)
            | Get(a, _)
            | Spread(a)
            | Chain(a)
            | Optional(a)
            | Yield(Some(a))
            | YieldFrom(a)
            | AssignPattern(_, a) => smallvec![a],
            Binary(_, a, b)
            | And(a, b)
            | Or(a, b)
            | Coalesce(a, b)
            | In(a, b)
            | Is(a, b)
            | Comma(a, b)
            | Index(a, b)
            | Assign { target: a, value: b, .. } => smallvec![a, b],
            Conditional(a, b, c) => smallvec![a, b, c],
            Template(items) | List(items) | Map(items) | Declared(_, items) => {
                self.items(items).collect()
            }
            Call(callee, arguments) => {
                std::iter::once(callee).chain(self.items(arguments)).collect()
            }
            Match(subject, arms) => self.operands_of_match(subject, arms),
        }
    }

    #[inline(never)]
    fn operands_of_match(&self, subject: ExprId, arms: List<ArmId>) -> SmallVec<[ExprId; 4]> {
        let mut operands = smallvec![subject];
        for arm in self.items(arms) {
            operands.extend(self[arm].guard);
            if let Body::Expr(value) = self[arm].body {
                operands.push(value);
            }
        }
        operands
    }
}
