//! Assignments. The target's parts are evaluated first, and then the value.

use super::Lowering;
use super::operator::Operator;
use super::variable::Home;
use crate::bytecode::{Instr, Operand, Reg, Site};
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, IdentId};

/// A target whose parts have been evaluated.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Variable(IdentId),
    Field(Reg, IdentId, Site),
    Item(Reg, Operand, Site),
}

impl Lowering<'_> {
    /// Gives the assigned value, which may be in a temporary that the caller must free.
    pub(super) fn assign(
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
        if let ExprKind::Variable(name) = ast[target].kind
            && let Home::Register(dst) = self.home(name)
        {
            match update {
                None => self.put(dst, value),
                Some((op, site)) => {
                    let a = self.first(target, None, ast[value].assigns).into();
                    let b = self.operand(value);
                    self.out.emit(Instr::Calculate { op, dst, a, b }, site);
                }
            }
            return dst.into();
        }
        let place = self.place(target, value);
        let src = match update {
            None => self.operand(value),
            Some((op, site)) => {
                let dst = self.out.reserve(1);
                self.read_place(dst, place);
                let b = self.operand(value);
                self.out.emit(Instr::Calculate { op, dst, a: dst.into(), b }, site);
                dst.into()
            }
        };
        self.write_place(place, src);
        src
    }

    /// Evaluates the parts of an assignment's target. `value` is what comes next.
    pub(super) fn place(&mut self, target: ExprId, value: ExprId) -> Place {
        let ast = self.ast;
        match ast[target].kind {
            ExprKind::Variable(name) => Place::Variable(name),
            ExprKind::Get(object, field) => {
                let site = self.site(ast[field].span, object, value);
                Place::Field(self.first(object, None, ast[value].assigns), field, site)
            }
            ExprKind::Index(object, index) => {
                let site = self.site(ast[target].operator, object, index);
                let object = self.first(object, None, ast[index].assigns || ast[value].assigns);
                Place::Item(object, self.first_operand(index, None, ast[value].assigns), site)
            }
            _ => unreachable!("the parser checks assignment targets"),
        }
    }

    fn read_place(&mut self, dst: Reg, place: Place) {
        match place {
            Place::Variable(name) => self.load(dst, name),
            Place::Field(object, field, site) => {
                self.out.emit(Instr::GetField { dst, object, name: self.name(field) }, site);
            }
            Place::Item(object, index, site) => {
                self.out.emit(Instr::GetIndex { dst, object, index }, site)
            }
        }
    }

    pub(super) fn write_place(&mut self, place: Place, src: Operand) {
        match place {
            Place::Variable(name) => self.store(name, src),
            Place::Field(object, field, site) => {
                if object == Reg::THIS {
                    self.fields.insert(self.ast[field].symbol);
                }
                self.out.emit(Instr::SetField { object, name: self.name(field), src }, site);
            }
            Place::Item(object, index, site) => {
                self.out.emit(Instr::SetIndex { object, index, src }, site)
            }
        }
    }
}
