//! Lox as a [`Language`]: what the grammar's rules call to add nodes to the tree.

use std::ops::Range;

use super::ast::{
    Ast, BinaryOp, Expr, ExprId, ExprKind, Ident, IdentId, List, Stmt, StmtId, StmtKind, UnaryOp,
    add,
};
use super::operators::Position;
use super::token::{Kind, Token};
use crate::pratt::{Language, Operands, Problem, State};
use crate::source::Span;

/// The longest chain, such as `a + b + c`, that later passes are asked to walk.
pub(super) const MAX_HEIGHT: u32 = 500_000;

#[derive(Default)]
pub(crate) struct Lox {
    pub ast: Ast,
    /// The token ranges of the statements and methods parsed so far, when recovery asks for them.
    pub finished: Option<Vec<Range<usize>>>,
}

pub(crate) enum Suffix {
    Arguments(List<ExprId>),
    Member(IdentId),
}

impl Language for Lox {
    type Kind = Kind;
    type Node = ExprId;
    type Suffix = Suffix;

    fn fold(state: &mut State<Lox>, operator: Token, operands: Operands<Lox>) -> ExprId {
        let kind = match (operator.kind, operands) {
            (Kind::Bang, Operands::Prefix(a)) => ExprKind::Unary(UnaryOp::Not, a),
            (Kind::Minus, Operands::Prefix(a)) => ExprKind::Unary(UnaryOp::Negate, a),
            (Kind::Tilde, Operands::Prefix(a)) => ExprKind::Unary(UnaryOp::BitNot, a),
            (_, Operands::Prefix(a)) => state.declared(operator, Position::Prefix, &[a]),
            (_, Operands::Postfix(a)) => state.declared(operator, Position::Postfix, &[a]),
            (_, Operands::Infix(a, b)) => state.infix(operator, a, b),
            (_, Operands::Ternary(a, b, c)) => ExprKind::Conditional(a, b, c),
            (_, Operands::Bracketed(a, b)) => ExprKind::Index(a, b),
            (_, Operands::Suffix(a, Suffix::Arguments(arguments))) => ExprKind::Call(a, arguments),
            (_, Operands::Suffix(a, Suffix::Member(name))) => ExprKind::Get(a, name),
        };
        let expr = state.expr(kind, operator.span);
        if state.ast[expr].height > MAX_HEIGHT {
            state.reject(Problem::TooDeep);
        }
        expr
    }

    fn starts_operand(kind: Kind) -> bool {
        kind.starts_atom()
    }
}

impl State<Lox> {
    /// Adds an expression, which spans `operator` and all its operands.
    pub(super) fn expr(&mut self, kind: ExprKind, operator: Span) -> ExprId {
        let ast = &mut self.language.ast;
        let assigns = matches!(kind, ExprKind::Assign { .. });
        let calls = matches!(kind, ExprKind::Call(..) | ExprKind::Declared(..));
        let mut expr = Expr { kind, span: operator, operator, height: 0, assigns, calls };
        for &operand in &ast.operands(kind) {
            let operand = &ast[operand];
            expr.span = expr.span.to(operand.span);
            expr.height = expr.height.max(operand.height + 1);
            expr.assigns |= operand.assigns;
            expr.calls |= operand.calls;
        }
        if let ExprKind::Function(_) = kind {
            let inside = ast.exprs.iter().rev().take_while(|inner| operator.contains(inner.span));
            expr.height = inside.map(|inner| inner.height + 1).max().unwrap_or(0);
        }
        add(&mut ast.exprs, expr)
    }

    pub(super) fn stmt(&mut self, kind: StmtKind, span: Span) -> StmtId {
        add(&mut self.ast.stmts, Stmt { kind, span })
    }

    /// Adds an occurrence of the name that is written at `span`.
    pub(super) fn ident(&mut self, span: Span) -> IdentId {
        let symbol = self.language.ast.intern(self.source.slice(span));
        add(&mut self.ast.idents, Ident { symbol, span })
    }

    /// Adds an occurrence of a name that the text at `span` implies.
    pub(super) fn implied_ident(&mut self, name: &str, span: Span) -> IdentId {
        let symbol = self.ast.intern(name);
        add(&mut self.ast.idents, Ident { symbol, span })
    }

    pub(super) fn operator_ident(&mut self, position: Position, symbol: Span) -> IdentId {
        let global = position.global(self.source.slice(symbol));
        self.implied_ident(&global, symbol)
    }

    fn declared(&mut self, operator: Token, position: Position, operands: &[ExprId]) -> ExprKind {
        ExprKind::Declared(
            self.operator_ident(position, operator.span),
            self.ast.list(operands.iter().copied()),
        )
    }

    fn infix(&mut self, token: Token, a: ExprId, b: ExprId) -> ExprKind {
        let mut assign = |operator| {
            if !matches!(
                self.ast[a].kind,
                ExprKind::Variable(_) | ExprKind::Get(..) | ExprKind::Index(..)
            ) {
                self.reject(Problem::BadOperand(self.ast[a].span));
            }
            ExprKind::Assign { operator, target: a, value: b }
        };
        let operator = match token.kind {
            Kind::Comma => return ExprKind::Comma(a, b),
            Kind::Equal => return assign(None),
            Kind::PlusEqual => return assign(Some(BinaryOp::Add)),
            Kind::MinusEqual => return assign(Some(BinaryOp::Subtract)),
            Kind::StarEqual => return assign(Some(BinaryOp::Multiply)),
            Kind::SlashEqual => return assign(Some(BinaryOp::Divide)),
            Kind::PercentEqual => return assign(Some(BinaryOp::Remainder)),
            Kind::Or => return ExprKind::Or(a, b),
            Kind::And => return ExprKind::And(a, b),
            Kind::EqualEqual => BinaryOp::Equal,
            Kind::BangEqual => BinaryOp::NotEqual,
            Kind::Less => BinaryOp::Less,
            Kind::LessEqual => BinaryOp::LessEqual,
            Kind::Greater => BinaryOp::Greater,
            Kind::GreaterEqual => BinaryOp::GreaterEqual,
            Kind::Bar => BinaryOp::BitOr,
            Kind::Caret => BinaryOp::BitXor,
            Kind::Ampersand => BinaryOp::BitAnd,
            Kind::LessLess => BinaryOp::ShiftLeft,
            Kind::GreaterGreater => BinaryOp::ShiftRight,
            Kind::Plus => BinaryOp::Add,
            Kind::Minus => BinaryOp::Subtract,
            Kind::Star => BinaryOp::Multiply,
            Kind::Slash => BinaryOp::Divide,
            Kind::Percent => BinaryOp::Remainder,
            Kind::StarStar => BinaryOp::Power,
            _ => return self.declared(token, Position::Infix, &[a, b]),
        };
        ExprKind::Binary(operator, a, b)
    }
}
