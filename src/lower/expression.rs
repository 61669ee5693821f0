//! Expressions. Operands are evaluated left to right, and a variable that is the destination is
//! written last, so that neither an operand nor a `catch` sees it half done.

use super::operator::Operator;
use super::pattern::Subject;
use super::variable::Home;
use super::{Lowering, name_of};
use crate::bytecode::{Constant, Instr, Operand, Reg, Site};
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};
use crate::syntax::with_stack;

impl Lowering<'_> {
    pub(super) fn literal(&self, expr: ExprId) -> Option<Constant> {
        match self.ast[expr].kind {
            ExprKind::Nil => Some(Constant::Nil),
            ExprKind::Bool(truth) => Some(Constant::Bool(truth)),
            ExprKind::Number(number) => Some(Constant::Number(number)),
            ExprKind::String(text) => Some(Constant::String(name_of(text))),
            _ => None,
        }
    }

    /// The operand for `expr`, if it needs no instruction: it is a literal, or a variable in a
    /// register.
    pub(super) fn ready(&mut self, expr: ExprId) -> Option<Operand> {
        let constant = self.literal(expr).map(|literal| self.constant(literal));
        constant.or_else(|| self.own_register(expr).map(Operand::Reg))
    }

    fn own_register(&self, expr: ExprId) -> Option<Reg> {
        match self.ast[self.ast.ungrouped(expr)].kind {
            ExprKind::Variable(name) | ExprKind::This(name)
                if let Home::Register(register) = self.home(name) =>
            {
                Some(register)
            }
            _ => None,
        }
    }

    pub(super) fn operand(&mut self, expr: ExprId) -> Operand {
        self.ready(expr).unwrap_or_else(|| self.temporary(expr).into())
    }

    pub(super) fn register(&mut self, expr: ExprId) -> Reg {
        self.own_register(expr).unwrap_or_else(|| self.temporary(expr))
    }

    pub(super) fn temporary(&mut self, expr: ExprId) -> Reg {
        let register = self.out.reserve(1);
        self.put(register, expr);
        register
    }

    /// The first operand of an instruction whose result goes to `dst`, if there is one. If what
    /// follows it assigns, it is a copy: in `p + (p = 5)` the old `p` counts.
    pub(super) fn first(&mut self, expr: ExprId, dst: Option<Reg>, is_at_risk: bool) -> Reg {
        match self.own_register(expr) {
            Some(register) if !is_at_risk || register == Reg::THIS => register,
            _ => {
                let register = self.out.scratch(dst.unwrap_or(Reg::THIS));
                self.put(register, expr);
                register
            }
        }
    }

    /// [`Lowering::first`], where a constant will do.
    pub(super) fn first_operand(
        &mut self,
        expr: ExprId,
        dst: Option<Reg>,
        is_at_risk: bool,
    ) -> Operand {
        match self.ready(expr) {
            Some(constant @ Operand::Constant(_)) => constant,
            _ => self.first(expr, dst, is_at_risk).into(),
        }
    }

    /// The second operand, which may use `dst` if the first one left it free.
    pub(super) fn second(&mut self, expr: ExprId, dst: Reg, first: Operand) -> Operand {
        self.ready(expr).unwrap_or_else(|| self.second_register(expr, dst, first).into())
    }

    fn second_register(&mut self, expr: ExprId, dst: Reg, first: Operand) -> Reg {
        self.first(expr, Some(dst).filter(|&dst| first != dst.into()), false)
    }

    /// Whether evaluating it may run a function of this file's.
    pub(super) fn may_call(&self, expr: ExprId) -> bool {
        self.ast[expr].calls || self.has_hooks && !self.ast.operands(self.ast[expr].kind).is_empty()
    }

    /// Evaluates `expr` for what it does.
    pub(super) fn effect(&mut self, expr: ExprId) {
        let (expr, top) = (self.ast.ungrouped(expr), self.out.top);
        match self.ast[expr].kind {
            ExprKind::Assign { operator, target, value } => {
                self.assign(expr, operator, target, value);
            }
            ExprKind::AssignPattern(pattern, value) => self.evaluate_into(pattern, value),
            ExprKind::Match(subject, arms) => self.match_arms(None, subject, arms),
            ExprKind::Comma(a, b) => with_stack(|| [a, b].into_iter().for_each(|e| self.effect(e))),
            _ => _ = self.register(expr),
        }
        self.out.top = top;
    }

    /// Evaluates `expr` into `dst`.
    pub(super) fn put(&mut self, dst: Reg, expr: ExprId) {
        let top = self.out.top;
        match self.literal(expr) {
            Some(constant) => {
                let src = self.constant(constant);
                self.copy(dst, src, self.ast[expr].span);
            }
            None if self.ast[expr].is_deep() => with_stack(|| self.compute(dst, expr)),
            None => self.compute(dst, expr),
        }
        self.out.top = top;
    }

    fn compute(&mut self, dst: Reg, id: ExprId) {
        let ast = self.ast;
        let operator = ast[id].operator;
        match ast[id].kind {
            ExprKind::Variable(name) | ExprKind::This(name) => self.load(dst, name),
            ExprKind::Group(inner) => self.put(dst, inner),
            ExprKind::Unary(op, operand) => {
                let src = self.first(operand, Some(dst), false);
                let instr = match op {
                    UnaryOp::Not => Instr::Not { dst, src },
                    UnaryOp::Negate => Instr::Negate { dst, src },
                    UnaryOp::BitNot => Instr::BitNot { dst, src },
                };
                self.out.emit(instr, self.site(operator, operand, operand));
            }
            ExprKind::Binary(op, left, right) => match op.into() {
                Operator::Arithmetic(op) => {
                    let a = self.first_operand(left, Some(dst), ast[right].assigns);
                    let b = self.second(right, dst, a);
                    let site = self.site(operator, left, right);
                    self.out.emit(Instr::Calculate { op, dst, a, b }, site);
                }
                Operator::Relation(op) => {
                    let (a, b, site) = self.comparison(operator, [left, right], Some(dst));
                    self.out.emit(Instr::Compare { op, is_mirrored: false, dst, a, b }, site);
                }
            },
            ExprKind::In(item, container) => {
                let site = self.site(operator, item, container);
                let item = self.first_operand(item, Some(dst), ast[container].assigns);
                let container = self.second_register(container, dst, item);
                self.out.emit(Instr::Contains { dst, item, container }, site);
            }
            ExprKind::Is(value, class) => {
                let site = self.site(operator, value, class);
                let src = self.first(value, Some(dst), ast[class].assigns);
                let class = self.second_register(class, dst, src.into());
                self.out.emit(Instr::Is { dst, src, class }, site);
            }
            ExprKind::Comma(a, b) => {
                self.effect(a);
                self.put(dst, b);
            }
            ExprKind::Conditional(condition, yes, no) => {
                let (otherwise, end) = (self.out.label(), self.out.label());
                self.branch(condition, false, otherwise);
                self.put(dst, yes);
                self.emit(Instr::Jump { to: end }, ast[yes].span);
                self.out.place(otherwise);
                self.put(dst, no);
                self.out.place(end);
            }
            ExprKind::Assign { operator: op, target, value } => {
                let src = self.assign(id, op, target, value);
                self.copy(dst, src, operator);
            }
            ExprKind::Get(object, name) => {
                let site = self.site(ast[name].span, object, id);
                let object = self.owner_of(name, object, dst, false);
                self.out.emit(Instr::GetField { dst, object, name: self.name(name) }, site);
            }
            ExprKind::Index(object, index) => {
                let site = self.site(operator, object, index);
                let (object, skip) = self.link(object, dst, ast[index].assigns);
                if let Some(to) = skip {
                    self.jump_on_equal((object, Constant::Nil), true, to, operator);
                }
                let index = self.second(index, dst, object.into());
                if let Some(to) = skip {
                    self.emit(Instr::JumpIfNoKey { object, key: index, to }, operator);
                }
                self.out.emit(Instr::GetIndex { dst, object, index }, site);
            }
            ExprKind::Super { class, this, method } => {
                let (receiver, class) = (self.loaded(this), self.loaded(class));
                let name = self.name(method);
                self.emit(Instr::GetSuper { dst, receiver, class, name }, ast[method].span);
            }
            ExprKind::Function(function) => self.closure(dst, function),
            _ => {
                let result = self.out.scratch(dst);
                self.compute_in_scratch(result, id);
                self.copy(dst, result.into(), operator);
            }
        }
    }

    /// The forms that write their result before they are done, or use the registers above it.
    fn compute_in_scratch(&mut self, result: Reg, id: ExprId) {
        let span = self.ast[id].span;
        match self.ast[id].kind {
            ExprKind::Call(..) | ExprKind::Declared(..) => self.call(result, id),
            ExprKind::List(items) => self.list(result, items, span),
            ExprKind::Map(entries) => self.map(result, entries, span),
            ExprKind::Template(parts) => self.template(result, parts, span),
            ExprKind::Chain(links) => self.chain(result, links),
            ExprKind::Match(subject, arms) => self.match_arms(Some(result), subject, arms),
            ExprKind::Yield(value) => self.yield_one(result, value, span),
            ExprKind::YieldFrom(items) => self.yield_all(result, items),
            ExprKind::AssignPattern(pattern, value) => {
                self.put(result, value);
                self.take_apart(pattern, Subject { register: result, is_spare: false }, None);
            }
            kind @ (ExprKind::And(a, b) | ExprKind::Or(a, b) | ExprKind::Coalesce(a, b)) => {
                let (to, span) = (self.out.label(), self.ast[a].span);
                self.put(result, a);
                match kind {
                    ExprKind::Coalesce(..) => {
                        self.jump_on_equal((result, Constant::Nil), false, to, span)
                    }
                    _ => self.emit(
                        Instr::JumpIf { when: matches!(kind, ExprKind::Or(..)), src: result, to },
                        span,
                    ),
                }
                self.put(result, b);
                self.out.place(to);
            }
            _ => unreachable!("the rest are literals, parts of other forms, or errors"),
        }
    }

    pub(super) fn site(&self, span: Span, left: ExprId, right: ExprId) -> Site {
        Site { span, left: self.ast[left].span, right: self.ast[right].span }
    }
}
