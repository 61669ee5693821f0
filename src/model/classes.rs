//! Classes, their methods and the fields that those set.

use super::{Kinds, Program, Which};
use crate::source::Span;
use crate::stdlib::types::Types;
use crate::syntax::ast::{ClassId, ExprId, ExprKind, FunctionId, IdentId, Member};

impl Program<'_> {
    pub fn class_name(&self, class: ClassId) -> &str {
        self.ast.name(self.ast[class].name)
    }

    /// The class of that name, if there is just one.
    pub fn class_named(&self, name: &str) -> Option<ClassId> {
        let mut all = self.file.classes().filter(|&class| self.class_name(class) == name);
        all.next().filter(|_| all.next().is_none())
    }

    /// The class that `expr` always is.
    pub fn class_meant_by(&self, expr: ExprId) -> Option<ClassId> {
        let Kinds { types: Types::CLASS, which: Which::Class(0, class), .. } = self.kinds(expr)
        else {
            return None;
        };
        Some(class)
    }

    /// The innermost class whose body `span` is in.
    pub fn class_around(&self, span: Span) -> Option<ClassId> {
        self.file.classes().find(|&class| self.body(class).contains(span))
    }

    fn body(&self, class: ClassId) -> Span {
        let name = self.ast[self.ast[class].name].span.after();
        self.ast
            .items(self.ast[class].members)
            .next_back()
            .map_or(name, |last| name.to(self.ast[last].span))
    }

    /// The class, and then its superclasses as far as the file shows them.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = ClassId> + Clone {
        let own = |class| if let Which::Class(0, class) = class { Some(class) } else { None };
        self.model.facts().lineage(Which::Class(0, class)).map_while(own)
    }

    /// Its own, without those that it inherits.
    pub fn methods(&self, class: ClassId) -> impl DoubleEndedIterator<Item = FunctionId> + Clone {
        self.ast.methods(&self.ast[class])
    }

    /// Those of every class, and of any kind.
    pub fn members_named(&self, name: &str) -> impl Iterator<Item = &Member> {
        self.ast.members.iter().filter(move |member| self.ast.name(member.name) == name)
    }

    /// The class's own or inherited member of that name, and the class that declares it.
    pub fn member(&self, class: ClassId, name: &str) -> Option<(ClassId, Member)> {
        self.lineage(class).find_map(|class| {
            let mut own = self.ast.items(self.ast[class].members).map(|it| self.ast[it]);
            Some((class, own.rfind(|member| self.ast.name(member.name) == name)?))
        })
    }

    /// The member of the class that `span` is in.
    pub fn member_around(&self, span: Span) -> Option<&Member> {
        self.ast.members.iter().find(|member| member.span.contains(span))
    }

    pub fn function_name(&self, function: FunctionId) -> Option<&str> {
        self.ast[function].name.map(|name| self.ast.name(name))
    }

    /// Its own method of that name.
    pub fn method(&self, class: ClassId, name: &str) -> Option<FunctionId> {
        self.methods(class).rfind(|&method| self.function_name(method) == Some(name))
    }

    pub fn inherited_method(&self, class: ClassId, name: &str) -> Option<FunctionId> {
        self.lineage(class).find_map(|class| self.method(class, name))
    }

    /// The name in each `this.name` that the class's own methods have, with that expression.
    pub fn uses_of_this(&self, class: ClassId) -> impl Iterator<Item = (IdentId, ExprId)> {
        let (ast, body) = (self.ast, self.body(class));
        self.exprs().filter_map(move |(expr, kind)| match kind {
            ExprKind::Get(object, name) if body.contains(ast[expr].span) => {
                matches!(ast[object].kind, ExprKind::This(_)).then_some((name, expr))
            }
            _ => None,
        })
    }

    /// Where the class's own methods have `this.name = ...`.
    pub fn field_assignments(&self, class: ClassId, name: &str) -> impl Iterator<Item = Span> {
        let uses = self.uses_of_this(class).filter(move |&(it, _)| self.ast.name(it) == name);
        uses.filter_map(|(_, expr)| {
            let assignment = self.ast[self.assignment_to(expr)?].kind;
            matches!(assignment, ExprKind::Assign { operator: None, .. })
                .then_some(self.ast[expr].span)
        })
    }

    /// Whether an instance of the class has a member `name`, or its methods speak of `this.name`.
    pub fn has_member(&self, class: ClassId, name: &str) -> bool {
        let speaks_of_it =
            |class| self.uses_of_this(class).any(|(it, _)| self.ast.name(it) == name);
        self.member(class, name).is_some() || self.lineage(class).any(speaks_of_it)
    }
}
