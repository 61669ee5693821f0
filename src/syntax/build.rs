//! Lox as a [`Language`]: what the grammar's rules call to add nodes to the tree.

use std::ops::Range;

use foldhash::HashSet;

use super::ast::{
    Ast, BinaryOp, Expr, ExprId, ExprKind, Id, Ident, IdentId, List, Pattern, PatternId,
    PatternKind, Stmt, StmtId, StmtKind, UnaryOp, add,
};
use super::brackets::Brackets;
use super::operators::Position;
use super::token::{Kind, Token};
use crate::pratt::{Language, Operands, Problem, State};
use crate::source::{Source, Span};

/// The longest chain, such as `a + b + c`, that later passes are asked to walk.
pub(super) const MAX_HEIGHT: u32 = 500_000;

#[derive(Default)]
pub(crate) struct Lox {
    pub ast: Ast,
    /// The token ranges of the statements and methods parsed so far, when recovery asks for them.
    pub finished: Option<Vec<Range<usize>>>,
    pub(super) brackets: Option<Brackets>,
    /// The indexes of the `=>` that end guards, and so start no function.
    pub(super) guard_ends: HashSet<usize>,
    /// The innermost function that is being parsed, and those around it.
    pub(super) function: OpenFunction,
    outer_functions: Vec<OpenFunction>,
}

#[derive(Default)]
pub(super) struct OpenFunction {
    /// Whether `yield` is a keyword.
    pub is_generator: bool,
    /// The height of its highest expression so far.
    pub height: u32,
}

impl Lox {
    pub(super) fn enter_function(&mut self) {
        self.outer_functions.push(std::mem::take(&mut self.function));
    }

    pub(super) fn leave_function(&mut self) {
        let outer = self.outer_functions.pop().unwrap_or_default();
        self.function = OpenFunction { height: outer.height.max(self.function.height), ..outer };
    }
}

pub(crate) enum Suffix {
    Arguments(List<ExprId>),
    Member(IdentId),
    Index(ExprId),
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
            (_, Operands::Bracketed(a, b)) => return state.link(operator, a, Suffix::Index(b)),
            (_, Operands::Suffix(a, suffix)) => return state.link(operator, a, suffix),
        };
        state.folded(kind, operator.span)
    }

    fn starts_operand(kind: Kind) -> bool {
        kind.starts_atom()
    }

    #[inline]
    fn kind_after_operand(source: &Source, token: Token) -> Kind {
        match token.kind {
            Kind::Name if source.slice(token.span) == "is" => Kind::Is,
            kind => kind,
        }
    }
}

impl State<Lox> {
    /// Adds an expression, which spans `operator` and all its operands.
    pub(super) fn expr(&mut self, kind: ExprKind, operator: Span) -> ExprId {
        let ast = &mut self.language.ast;
        let (assigns, calls) = match kind {
            ExprKind::Assign { .. } => (true, false),
            ExprKind::Call(..) | ExprKind::Declared(..) | ExprKind::Spread(_) => (false, true),
            ExprKind::Yield(_) | ExprKind::YieldFrom(_) => (false, true),
            ExprKind::AssignPattern(..) | ExprKind::Match(..) => (true, true),
            _ => (false, false),
        };
        let mut expr = Expr { kind, span: operator, operator, height: 0, assigns, calls };
        for &operand in &ast.operands(kind) {
            let operand = &ast[operand];
            expr.span = expr.span.to(operand.span);
            expr.height = expr.height.max(operand.height + 1);
            expr.assigns |= operand.assigns;
            expr.calls |= operand.calls;
        }
        if let ExprKind::Function(function) = kind {
            expr.height = ast[function].height + 1;
        }
        self.function.height = self.function.height.max(expr.height);
        add(&mut self.ast.exprs, expr)
    }

    /// Adds an expression that reaches past its operator and operands, over all of `span`.
    pub(super) fn expr_over(&mut self, kind: ExprKind, operator: Span, span: Span) -> ExprId {
        let expr = self.expr(kind, operator);
        self.ast.exprs[expr.index()].span = span;
        expr
    }

    /// Adds the application of an operator, which may make a chain too long.
    fn folded(&mut self, kind: ExprKind, operator: Span) -> ExprId {
        let expr = self.expr(kind, operator);
        if self.ast[expr].height > MAX_HEIGHT {
            self.reject(Problem::TooDeep);
        }
        expr
    }

    /// Adds a call, a member or an index. An optional chain before it grows to take it in.
    fn link(&mut self, operator: Token, object: ExprId, suffix: Suffix) -> ExprId {
        let (mut object, mut is_chain) = match self.ast[object].kind {
            ExprKind::Chain(so_far) => (so_far, true),
            _ => (object, false),
        };
        if operator.kind == Kind::QuestionDot {
            (object, is_chain) =
                (self.expr(ExprKind::Optional(object), self.ast[object].span), true);
        }
        let kind = match suffix {
            Suffix::Arguments(arguments) => ExprKind::Call(object, arguments),
            Suffix::Member(name) => ExprKind::Get(object, name),
            Suffix::Index(index) => ExprKind::Index(object, index),
        };
        let link = self.folded(kind, operator.span);
        if is_chain { self.expr(ExprKind::Chain(link), operator.span) } else { link }
    }

    pub(super) fn pattern(&mut self, kind: PatternKind, span: Span) -> PatternId {
        add(&mut self.ast.patterns, Pattern { kind, span })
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
            if !self.ast[a].is_target() {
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
            Kind::QuestionQuestion => return ExprKind::Coalesce(a, b),
            Kind::In => return ExprKind::In(a, b),
            Kind::Is => {
                self.ast.keywords.push(token.span);
                return ExprKind::Is(a, b);
            }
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
