//! Class declarations.

use super::Lowering;
use super::operator::Operator;
use crate::bytecode::{Duty, FunctionKind, Hook, Instr, Reg, Relation};
use crate::resolve::{Binding, Role};
use crate::syntax::ast::{ClassId, ExprId, FunctionId, IdentId, MemberKind, Overload};

/// Whether the member is an accessor or an operator method, which can run where no call is written.
pub(super) fn is_hook(member: MemberKind) -> bool {
    matches!(member, MemberKind::Getter(_) | MemberKind::Setter(_) | MemberKind::Operator(..))
}

fn hook_of(overload: Overload) -> Hook {
    match overload {
        Overload::Binary(op) => match op.into() {
            Operator::Arithmetic(op) => Hook::of(op).expect("no bit operator has a method"),
            Operator::Relation(Relation::Equal) => Hook::Equal,
            Operator::Relation(_) => Hook::Less,
        },
        Overload::Negate => Hook::Negate,
        Overload::Index => Hook::GetIndex,
        Overload::SetIndex => Hook::SetIndex,
        Overload::Str => Hook::Str,
        Overload::Iter => Hook::Iter,
    }
}

impl<'a> Lowering<'a> {
    /// The static fields come last, so that their values can use the class by its name.
    pub(super) fn class_declaration(&mut self, id: ClassId) {
        let (top, name) = (self.out.top, self.ast[id].name);
        // The class is copied to another register, since a static field's initialiser may assign to
        // the class's name.
        let copy = self.static_fields(id).next().map(|_| self.out.reserve(1));
        self.define(name, |this, dst| {
            this.class(dst, id);
            copy.into_iter().for_each(|copy| this.copy(copy, dst.into(), this.ast[name].span));
            dst.into()
        });
        let Some(class) = copy else { return };
        self.out.floor = self.out.top;
        for (field, value) in self.static_fields(id) {
            let (src, span) = (self.out.reserve(1), self.ast[field].span);
            match value {
                Some(value) => self.put(src, value),
                None => self.put_nil(src, span),
            }
            self.emit(Instr::Static { class, name: self.name(field), src }, span);
            self.out.top -= 1;
        }
        if self.resolution.binding(name) == Binding::Global {
            self.out.top = top;
        }
    }

    fn static_fields(
        &self,
        class: ClassId,
    ) -> impl Iterator<Item = (IdentId, Option<ExprId>)> + use<'a> {
        let ast = self.ast;
        ast.items(ast[class].members).filter_map(|member| match ast[member].kind {
            MemberKind::StaticField(value) => Some((ast[member].name, value)),
            _ => None,
        })
    }

    fn class(&mut self, dst: Reg, id: ClassId) {
        let (ast, class) = (self.ast, self.ast[id]);
        let scope = self.scopes.open();
        let superclass = class.superclass.map(|expr| (self.temporary(expr), ast[expr].span));
        let (name, at) = (self.name(class.name), self.out.here().0 as usize);
        self.emit(Instr::Class { dst, name, fields: 0 }, ast[class.name].span);
        if let Some(((superclass, span), local)) = superclass.zip(self.resolution.superclass(id)) {
            self.scopes.bind(local, superclass);
            self.emit(Instr::Inherit { class: dst, superclass }, span);
        }
        let outer_fields = std::mem::take(&mut self.fields);
        for member in ast.items(class.members) {
            let Some((duty, method)) = self.duty(ast[member].kind) else { continue };
            let kind =
                if duty == Duty::Static { FunctionKind::Static } else { FunctionKind::Method };
            let function = self.function(method, kind);
            self.emit(Instr::Method { class: dst, duty, function }, ast[method].signature);
        }
        self.scopes.close(scope);
        let assigned = std::mem::replace(&mut self.fields, outer_fields).len();
        if let Some(Instr::Class { fields, .. }) = self.out.function.code.get_mut(at) {
            *fields = assigned as u32;
        }
    }

    fn duty(&self, member: MemberKind) -> Option<(Duty, FunctionId)> {
        let function = member.function()?;
        let duty = match member {
            MemberKind::Getter(_) => Duty::Getter,
            MemberKind::Setter(_) => Duty::Setter,
            MemberKind::Operator(overload, _) => Duty::Hook(hook_of(overload)),
            _ if member.is_static() => Duty::Static,
            _ if self.resolution.function(function).role == Role::Initializer => {
                Duty::Hook(Hook::Init)
            }
            _ => Duty::Method,
        };
        Some((duty, function))
    }
}
