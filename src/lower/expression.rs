//! Expressions. Operands are evaluated left to right, and a variable that is the destination is
//! written last, so that neither an operand nor a `catch` sees it half done.

use super::Lowering;
use super::fold::Operator;
use super::variable::Home;
use crate::bytecode::{Arithmetic, Constant, Instr, Operand, Reg, Run, Site};
use crate::source::Span;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, Id, List, UnaryOp};
use crate::syntax::with_stack;

/// How many items of a long literal are in registers at once.
const ITEMS_AT_ONCE: usize = 64;

impl Lowering<'_> {
    pub(super) fn known(&self, expr: ExprId) -> Option<Constant> {
        self.folded[expr.index()]
    }

    /// The operand that `expr` is without any instruction: a constant, or a variable's register.
    pub(super) fn ready(&mut self, expr: ExprId) -> Option<Operand> {
        if let Some(constant) = self.known(expr) {
            return Some(self.constant(constant));
        }
        self.own_register(expr).map(Operand::Reg)
    }

    pub(super) fn own_register(&self, expr: ExprId) -> Option<Reg> {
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
    fn first_operand(&mut self, expr: ExprId, dst: Option<Reg>, is_at_risk: bool) -> Operand {
        match self.known(expr) {
            Some(constant) => self.constant(constant),
            None => self.first(expr, dst, is_at_risk).into(),
        }
    }

    /// The second operand, which may use `dst` if the first one left it free.
    pub(super) fn second(&mut self, expr: ExprId, dst: Reg, first: Operand) -> Operand {
        self.ready(expr).unwrap_or_else(|| {
            self.first(expr, Some(dst).filter(|&dst| first != dst.into()), false).into()
        })
    }

    /// Evaluates `expr` for what it does.
    pub(super) fn effect(&mut self, expr: ExprId) {
        let (expr, top) = (self.ast.ungrouped(expr), self.out.top);
        match self.ast[expr].kind {
            _ if self.known(expr).is_some() => {}
            ExprKind::Assign { operator, target, value } => {
                self.assign(expr, operator, target, value);
            }
            ExprKind::Comma(a, b) => with_stack(|| [a, b].into_iter().for_each(|e| self.effect(e))),
            _ => _ = self.register(expr),
        }
        self.out.top = top;
    }

    /// Evaluates `expr` into `dst`.
    pub(super) fn put(&mut self, dst: Reg, expr: ExprId) {
        let top = self.out.top;
        match self.known(expr) {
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
        let (span, operator) = (ast[id].span, ast[id].operator);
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
                    let (op, a, b, site) = self.comparison(op, operator, [left, right], Some(dst));
                    let is_plain = self.known(left).is_some();
                    self.out.emit(Instr::Compare { op, is_plain, dst, a, b }, site);
                }
            },
            ExprKind::And(a, b) => self.short_circuit(dst, a, b, false),
            ExprKind::Or(a, b) => self.short_circuit(dst, a, b, true),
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
                let object = self.first(object, Some(dst), false);
                self.out.emit(Instr::GetField { dst, object, name: self.name(name) }, site);
            }
            ExprKind::Index(object, index) => {
                let site = self.site(operator, object, index);
                let object = self.first(object, Some(dst), ast[index].assigns);
                let index = self.second(index, dst, object.into());
                self.out.emit(Instr::GetIndex { dst, object, index }, site);
            }
            ExprKind::Super { class, this, method } => {
                let (receiver, class) = (self.loaded(this), self.loaded(class));
                let name = self.name(method);
                self.emit(Instr::GetSuper { dst, receiver, class, name }, ast[method].span);
            }
            ExprKind::Function(function) => self.closure(dst, function),
            ExprKind::Call(..)
            | ExprKind::Declared(..)
            | ExprKind::List(_)
            | ExprKind::Map(_)
            | ExprKind::Template(_) => {
                let result = self.out.scratch(dst);
                match ast[id].kind {
                    ExprKind::List(items) => self.list(result, items, span),
                    ExprKind::Map(entries) => self.map(result, entries, span),
                    ExprKind::Template(parts) => self.template(result, parts, span),
                    _ => self.call(result, id),
                }
                self.copy(dst, result.into(), operator);
            }
            ExprKind::Coalesce(..)
            | ExprKind::In(..)
            | ExprKind::Is(..)
            | ExprKind::AssignPattern(..)
            | ExprKind::Spread(_)
            | ExprKind::Chain(_)
            | ExprKind::Optional(_)
            | ExprKind::Match(..)
            | ExprKind::Yield(_)
            | ExprKind::YieldFrom(_) => todo!(),
            ExprKind::Nil
            | ExprKind::Bool(_)
            | ExprKind::Number(_)
            | ExprKind::String(_)
            | ExprKind::Error => unreachable!("literals are folded, and errors are not lowered"),
        }
    }

    pub(super) fn site(&self, span: Span, left: ExprId, right: ExprId) -> Site {
        Site { span, left: self.ast[left].span, right: self.ast[right].span }
    }

    /// `a`, if its truth is `decisive`, and otherwise `b`.
    fn short_circuit(&mut self, dst: Reg, a: ExprId, b: ExprId, decisive: bool) {
        let (result, end, span) = (self.out.scratch(dst), self.out.label(), self.ast[a].span);
        self.put(result, a);
        self.emit(Instr::JumpIf { when: decisive, src: result, to: end }, span);
        self.put(result, b);
        self.out.place(end);
        self.copy(dst, result.into(), span);
    }

    /// Gives the assigned value, which may be in a temporary that the caller must free.
    fn assign(
        &mut self,
        id: ExprId,
        op: Option<BinaryOp>,
        target: ExprId,
        value: ExprId,
    ) -> Operand {
        let ast = self.ast;
        let op = op.map(|op| match op.into() {
            Operator::Arithmetic(op) => op,
            Operator::Relation(_) => unreachable!("no assignment compares"),
        });
        let update = op.map(|op| (op, self.site(ast[id].operator, target, value)));
        match ast[target].kind {
            ExprKind::Variable(name) => {
                let src = match (self.home(name), update) {
                    (Home::Register(dst), None) => {
                        self.put(dst, value);
                        dst.into()
                    }
                    (Home::Register(dst), Some((op, site))) => {
                        let a = self.first(target, None, ast[value].assigns).into();
                        let b = self.operand(value);
                        self.out.emit(Instr::Calculate { op, dst, a, b }, site);
                        dst.into()
                    }
                    _ => self.new_value(update, value, |this, old| this.load(old, name)),
                };
                self.store(name, src);
                src
            }
            ExprKind::Get(object, field) => {
                let (site, name) = (self.site(ast[field].span, object, value), self.name(field));
                let object = self.first(object, None, ast[value].assigns);
                let src = self.new_value(update, value, |this, dst| {
                    this.out.emit(Instr::GetField { dst, object, name }, site);
                });
                if object == Reg::THIS {
                    self.fields.insert(ast[field].symbol);
                }
                self.out.emit(Instr::SetField { object, name, src }, site);
                src
            }
            ExprKind::Index(object, index) => {
                let site = self.site(ast[target].operator, object, index);
                let object = self.first(object, None, ast[index].assigns || ast[value].assigns);
                let index = self.first_operand(index, None, ast[value].assigns);
                let src = self.new_value(update, value, |this, dst| {
                    this.out.emit(Instr::GetIndex { dst, object, index }, site);
                });
                self.out.emit(Instr::SetIndex { object, index, src }, site);
                src
            }
            _ => unreachable!("the parser checks assignment targets"),
        }
    }

    /// `value`, or for a compound assignment the target's old value combined with it.
    fn new_value(
        &mut self,
        update: Option<(Arithmetic, Site)>,
        value: ExprId,
        read_old: impl FnOnce(&mut Self, Reg),
    ) -> Operand {
        let Some((op, site)) = update else { return self.operand(value) };
        let dst = self.out.reserve(1);
        read_old(self, dst);
        let b = self.operand(value);
        self.out.emit(Instr::Calculate { op, dst, a: dst.into(), b }, site);
        dst.into()
    }

    /// Evaluates `items` into new registers in a row, and frees them for the next instruction.
    fn run(&mut self, items: &[ExprId]) -> Run {
        let (top, first) = (self.out.top, self.out.reserve(0));
        items.iter().for_each(|&item| _ = self.temporary(item));
        self.out.top = top;
        Run { first, count: items.len() as u16 }
    }

    fn list(&mut self, dst: Reg, items: List<ExprId>, span: Span) {
        let items: Vec<_> = self.ast.items(items).collect();
        let (head, rest) = items.split_at(items.len().min(ITEMS_AT_ONCE));
        let items = self.run(head);
        self.emit(Instr::NewList { dst, items }, span);
        for chunk in rest.chunks(ITEMS_AT_ONCE) {
            let items = self.run(chunk);
            self.emit(Instr::Extend { list: dst, items }, span);
        }
    }

    fn map(&mut self, dst: Reg, entries: List<ExprId>, span: Span) {
        self.emit(Instr::NewMap { dst, entries: entries.len() as u32 / 2 }, span);
        let (ast, top) = (self.ast, self.out.top);
        for (key, value) in ast.items(entries).zip(ast.items(entries).skip(1)).step_by(2) {
            let index = self.first_operand(key, None, ast[value].assigns);
            let src = self.operand(value);
            self.emit(Instr::SetIndex { object: dst, index, src }, ast[key].span);
            self.out.top = top;
        }
    }

    fn template(&mut self, dst: Reg, parts: List<ExprId>, span: Span) {
        let ast = self.ast;
        let is_blank =
            |part: ExprId| matches!(ast[part].kind, ExprKind::String(s) if ast[s].is_empty());
        let mut items = Run { first: self.out.reserve(0), count: 0 };
        let (top, mut may_change) = (self.out.top, false);
        for part in ast.items(parts).filter(|&part| !is_blank(part)) {
            // A list is written as it was before the parts to its right had their say.
            let disturbs = may_change && (ast[part].calls || ast[part].assigns);
            if disturbs || usize::from(items.count) == ITEMS_AT_ONCE {
                self.emit(Instr::Join { dst: items.first, items }, span);
                (self.out.top, items.count, may_change) = (top + 1, 1, false);
            }
            self.temporary(part);
            items.count += 1;
            may_change |= self.known(part).is_none();
        }
        self.emit(Instr::Join { dst, items }, span);
    }
}
