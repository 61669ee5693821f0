//! Functions and classes.

use foldhash::HashMap;

use super::{Place, Walk};
use crate::resolve::errors::{Barrier, Mistake};
use crate::resolve::{FunctionScope, MAX_ARGUMENTS, Role};
use crate::syntax::ast::{
    ClassId, ExprKind, FunctionId, Id, Member, MemberKind, Overload, ParameterId, StmtId,
};

impl Walk<'_> {
    pub(super) fn class(&mut self, statement: StmtId, id: ClassId) {
        let (ast, class) = (self.ast, self.ast[id]);
        if let Some(superclass) = class.superclass {
            match ast[superclass].kind {
                ExprKind::Variable(name) if ast[name].symbol == ast[class.name].symbol => {
                    self.report(Mistake::InheritsItself(class.name, name));
                }
                _ => self.expression(superclass),
            }
        }
        self.declare(class.name, Some(statement));
        self.scoped(ast[statement].span, |walk| {
            if class.superclass.is_some() {
                walk.out.superclasses[id.index()] = Some(walk.declare_implied("super"));
            }
            let place = Place { class: Some(id), is_in_static_field: false, ..walk.place };
            walk.within(place, |walk| {
                ast.items(class.members).for_each(|member| walk.member(ast[member]));
            });
        });
        self.check_accessors(id);
    }

    fn member(&mut self, member: Member) {
        let is_init = self.ast.name(member.name) == "init";
        match member.kind {
            MemberKind::StaticField(value) => {
                self.within(Place { is_in_static_field: true, ..self.place }, |walk| {
                    value.into_iter().for_each(|value| walk.expression(value));
                });
            }
            MemberKind::Method(function) if is_init => self.function(function, Role::Initializer),
            kind => kind.function().into_iter().for_each(|it| self.function(it, Role::Method)),
        }
        self.check_signature(member, is_init);
    }

    /// The interpreter calls accessors and operators itself, so what they take and give is fixed.
    fn check_signature(&mut self, member: Member, is_init: bool) {
        let Some(function) = member.kind.function() else { return };
        let (wanted, may_yield) = match member.kind {
            MemberKind::Getter(_) | MemberKind::Setter(_) if is_init => {
                return self.report(Mistake::InitAsAccessor(member.name));
            }
            MemberKind::Getter(_) | MemberKind::Operator(Overload::Negate | Overload::Str, _) => {
                (Some(0), false)
            }
            MemberKind::Operator(Overload::Iter, _) => (Some(0), true),
            MemberKind::Operator(Overload::SetIndex, _) => (Some(2), false),
            MemberKind::Setter(_) | MemberKind::Operator(..) => (Some(1), false),
            kind => (None, kind.is_static() || !is_init),
        };
        if self.ast[function].is_generator && !may_yield {
            self.report(Mistake::CannotBeGenerator(member));
        }
        if let Some(wanted) = wanted.filter(|&it| self.ast.arity(function) != (it..=it)) {
            self.report(Mistake::ParameterCount(member, function, wanted));
        }
    }

    /// A later method replaces an earlier one, as in the book, but a name is not both a method and
    /// an accessor.
    fn check_accessors(&mut self, class: ClassId) {
        let ast = self.ast;
        let members = ast.items(ast[class].members).map(|member| ast[member]);
        let accessors: HashMap<_, _> = members
            .clone()
            .filter(|it| matches!(it.kind, MemberKind::Getter(_) | MemberKind::Setter(_)))
            .map(|accessor| (ast[accessor.name].symbol, accessor.name))
            .collect();
        for method in members.filter(|it| matches!(it.kind, MemberKind::Method(_))) {
            if let Some(&accessor) = accessors.get(&ast[method.name].symbol) {
                self.report(Mistake::MethodAndAccessor(method.name, accessor));
            }
        }
    }

    pub(super) fn function(&mut self, id: FunctionId, role: Role) {
        let (ast, function) = (self.ast, self.ast[id]);
        self.check_parameters(id);
        self.scopes.open_function();
        let is_callback = function.name.is_none() || self.place.can_break;
        let barrier = if is_callback { Barrier::Callback } else { Barrier::Nothing };
        let place = Place {
            function: Some(id),
            is_in_loop: false,
            can_break: false,
            barrier,
            ..self.place
        };
        self.within(place, |walk| {
            walk.scoped(function.span, |walk| {
                let receiver = (role != Role::Function).then(|| walk.declare_implied("this"));
                walk.out.functions[id.index()] = FunctionScope { role, receiver, captures: vec![] };
                walk.place.is_in_parameter = true;
                ast.items(function.parameters).for_each(|parameter| walk.parameter(parameter));
                walk.place.is_in_parameter = false;
                walk.statements(function.body);
            });
        });
        self.out.functions[id.index()].captures = self.scopes.close_function();
    }

    /// A default sees the parameters before it, and not its own.
    fn parameter(&mut self, id: ParameterId) {
        let parameter = self.ast[id];
        parameter.default.into_iter().for_each(|default| self.expression(default));
        match self.ast.plain_name(parameter.pattern) {
            Some(name) if self.ast.name(name) == "_" && !self.is_strict => {
                _ = self.redeclare(name, None)
            }
            _ => self.binder(parameter.pattern),
        }
    }

    fn check_parameters(&mut self, function: FunctionId) {
        let ast = self.ast;
        let parameters = ast.items(ast[function].parameters).map(|parameter| ast[parameter]);
        let (count, mut last_default) = (parameters.len(), None);
        for (index, parameter) in parameters.enumerate() {
            let span = parameter.span;
            match (parameter.is_rest, parameter.default, last_default) {
                _ if index == MAX_ARGUMENTS => self.report(Mistake::TooMany(span, "parameters")),
                (true, _, _) if index + 1 < count => self.report(Mistake::RestNotLast(span)),
                (true, Some(default), _) => self.report(Mistake::RestWithDefault(default)),
                (false, None, Some(earlier)) => {
                    self.report(Mistake::RequiredAfterDefault(span, earlier));
                    last_default = None;
                }
                (false, Some(_), _) => last_default = Some(span),
                _ => {}
            }
        }
    }
}
