//! The questions that can be put to a model.
//!
//! Each answer is a loop over one of the tree's arenas at most, so no depth of nesting can exhaust
//! the stack.

use std::rc::Rc;

use super::kinds::Home;
use super::regions::Region;
use super::rules::built_in_result;
use super::solver::Place;
use super::{File, Kinds, Model, Side, Usage, Which};
use crate::resolve::Resolution;
use crate::source::{Source, Span};
use crate::stdlib::catalog::{self, Builtin};
use crate::stdlib::types::Types;
use crate::syntax::ast::{
    Ast, BinaryOp, ExprId, ExprKind, FunctionId, Id, IdentId, List, StmtKind, UnaryOp,
};

/// A model, with its file's parts at hand.
#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    pub(super) model: &'a Model,
    pub file: &'a Rc<File>,
    pub source: &'a Source,
    pub ast: &'a Ast,
    pub resolution: &'a Resolution,
    pub is_strict: bool,
}

impl Model {
    pub fn program(&self) -> Program<'_> {
        let file = &self.file;
        let (source, ast, resolution) = (file.source(), file.ast(), &file.resolution);
        Program { model: self, file, source, ast, resolution, is_strict: file.is_strict() }
    }
}

impl<'a> Program<'a> {
    pub fn kinds(&self, expr: ExprId) -> Kinds {
        self.model.facts().kinds(expr)
    }

    /// The file that declares the globals of the program's host, if there is one.
    pub fn host(&self) -> Option<&'a Rc<File>> {
        self.model.host.as_ref().map(|host| &host.file)
    }

    /// Whether the library or the host gives a global of that name.
    pub fn is_given(&self, name: &str) -> bool {
        self.file.builtin(name).is_some()
            || self.host().is_some_and(|host| host.global(name).is_some())
    }

    /// All that a variable is ever given.
    pub fn kinds_of_variable(&self, name: IdentId) -> Kinds {
        self.model.facts().read(Place::Variable(name))
    }

    /// The first value of what a statement declares with no initialiser.
    pub fn declared_by(&self, statement: StmtKind) -> Kinds {
        self.model.facts().declared_by(self.model, statement)
    }

    /// What a call of it gives.
    pub fn result_of(&self, called: Kinds) -> Kinds {
        self.model.facts().result_of(called)
    }

    /// What the last variable of a loop over it gets.
    pub fn items_of(&self, collection: Kinds, has_key: bool) -> Kinds {
        self.model.facts().items_of(collection, has_key)
    }

    pub fn usage(&self, expr: ExprId) -> Usage {
        self.model.facts().usages[expr.index()]
    }

    pub fn region(&self, span: Span) -> Region {
        self.model.facts().regions.at(span)
    }

    /// Whether some condition or early exit in its function stands before this place.
    pub fn is_guarded(&self, span: Span) -> bool {
        self.model.facts().regions.is_guarded(span)
    }

    /// Whether this place is in a function that nothing in the file calls by name.
    pub fn is_uncalled(&self, span: Span) -> bool {
        self.model.facts().is_uncalled(span)
    }

    /// The file that a [`Which`] speaks of.
    pub fn home(&self, home: Home) -> Rc<File> {
        self.model.facts().at(home, |facts| facts.file.clone())
    }

    /// The inverse, for the file itself or one that it gave.
    pub fn home_of(&self, file: &Rc<File>) -> Option<Home> {
        let homes = self.model.facts().homes.borrow();
        let mut files = std::iter::once(self.file).chain(homes.iter().map(|it| &it.file));
        files.position(|it| Rc::ptr_eq(it, file)).map(|at| at as Home)
    }

    /// Such as "a list or nil", or "an instance of Point".
    pub fn phrase(&self, kinds: Kinds) -> String {
        match (kinds.types, self.name_of(kinds.which)) {
            _ if kinds.is_unknown() => "any value".to_owned(),
            (Types::INSTANCE, Some(class)) => format!("an instance of {class}"),
            (Types::CLASS | Types::MODULE, Some(name)) => {
                format!("the {} {name}", kinds.types.name())
            }
            (types, _) => types.phrase(),
        }
    }

    /// That of a class, a module, or a function of the library.
    pub fn name_of(&self, which: Which) -> Option<String> {
        match which {
            Which::Class(home, class) => {
                Some(self.home(home)).map(|file| file.ast().name(file.ast()[class].name).to_owned())
            }
            Which::Module(home) => Some(self.home(home).name().to_string()),
            Which::Builtin(builtin) => Some(builtin.name.to_owned()),
            _ => None,
        }
    }

    /// A class and its superclasses in any file, as far as they are known.
    pub fn ancestry(&self, class: Which) -> impl Iterator<Item = Which> + Clone + use<'a> {
        self.model.facts().lineage(class)
    }

    /// Whether no value of these kinds has the member that `access` names.
    pub fn lacks_member(&self, owner: Kinds, access: ExprId, name: IdentId) -> bool {
        self.model.facts().member(owner, name, self.usage(access)).is_none()
    }

    /// All that may follow the dot after a value of these kinds, besides the members of a built-in type.
    pub fn member_names(&self, owner: Kinds) -> Vec<String> {
        let side = if owner.types.meets(Types::CLASS) { Side::Static } else { Side::Instance };
        let texts = |file: &File, names: &mut dyn Iterator<Item = IdentId>| {
            Vec::from_iter(names.map(|it| file.ast().name(it).to_owned()))
        };
        let own = |which| match which {
            Which::Class(home, class) => {
                texts(&self.home(home), &mut self.home(home).index().members(class, side))
            }
            Which::Module(home) => texts(&self.home(home), &mut self.home(home).globals()),
            Which::Builtin(group) => {
                catalog::of(Some(group.name)).map(|it| it.name.to_owned()).collect()
            }
            _ => {
                let entries = self
                    .fixed_entries(owner)
                    .into_iter()
                    .flat_map(|it| self.file.named_entries(it));
                entries.map(|(key, _)| self.file.string(key).to_owned()).collect()
            }
        };
        self.ancestry(owner.which).flat_map(own).collect()
    }

    /// Whether the program is all in this file, and nothing in it can have a member of that name.
    pub fn is_member_of_nothing(&self, name: IdentId) -> bool {
        !self.model.facts().may_define(self.ast[name].symbol)
    }

    /// The entries of a map that is known to have just the string keys of its literal.
    pub fn fixed_entries(&self, map: Kinds) -> Option<List<ExprId>> {
        self.model.facts().named_entries(map)
    }

    /// Whether `a op b` must fail, whichever of their types they have.
    pub fn refuses(&self, op: BinaryOp, a: Kinds, b: Kinds) -> bool {
        let [left, right] = [a, b].map(|it| it.sure().unwrap_or(Types::ANY));
        let may_be_overloaded =
            left.meets(Types::INSTANCE) && self.model.facts().may_have_operators();
        !may_be_overloaded && built_in_result(op, left, right, self.is_strict) == Types::NONE
    }

    /// Whether an instance of these kinds may have a method such as `operator iter`.
    pub fn may_overload(&self, instance: Kinds, name: &str) -> bool {
        self.ancestry(instance.which).any(|class| {
            let Which::Class(home, class) = class else { return true };
            let file = self.home(home);
            file.symbol(name)
                .is_some_and(|it| file.index().member(class, Side::Instance, it).is_some())
        })
    }

    pub fn exprs(&self) -> impl DoubleEndedIterator<Item = (ExprId, ExprKind)> + Clone + use<'a> {
        self.ast.exprs.iter().enumerate().map(|(index, expr)| (ExprId::at(index), expr.kind))
    }

    /// Those of every `if`, loop and guard.
    pub fn conditions(&self) -> Vec<ExprId> {
        let ast = self.ast;
        let mut conditions = Vec::new();
        for statement in &ast.stmts {
            match statement.kind {
                StmtKind::If { conditions: each, .. } => conditions.extend(ast.items(each)),
                StmtKind::While { condition, .. } => conditions.push(condition),
                StmtKind::For { condition, .. } => conditions.extend(condition),
                _ => {}
            }
        }
        conditions.extend(ast.arms.iter().filter_map(|arm| arm.guard));
        conditions
    }

    /// Each call, with its callee and its arguments.
    pub fn calls(&self) -> impl Iterator<Item = (ExprId, ExprId, List<ExprId>)> + use<'a> {
        self.exprs().filter_map(|(call, kind)| match kind {
            ExprKind::Call(callee, arguments) => Some((call, callee, arguments)),
            _ => None,
        })
    }

    pub fn expr_at(&self, span: Span) -> Option<ExprId> {
        self.ast.exprs.iter().position(|expr| expr.span == span).map(ExprId::at)
    }

    /// The member, index or call that `object` stands before, with or without a `?.`.
    pub fn access_to(&self, object: ExprId) -> Option<ExprId> {
        let parent = self.parent(object)?;
        if let ExprKind::Optional(_) = self.ast[parent].kind {
            self.parent(parent)
        } else {
            Some(parent)
        }
    }

    /// The smallest expression that `span` is in.
    pub fn expr_around(&self, span: Span) -> Option<ExprId> {
        self.ast.exprs.iter().position(|expr| expr.span.contains(span)).map(ExprId::at)
    }

    pub fn function_around(&self, span: Span) -> Option<FunctionId> {
        self.ast.functions.iter().position(|it| it.span.contains(span)).map(FunctionId::at)
    }

    pub fn parent(&self, expr: ExprId) -> Option<ExprId> {
        self.file.parent(expr)
    }

    /// The call that has `callee` before its parentheses, and its arguments.
    pub fn call_of(&self, callee: ExprId) -> Option<(ExprId, Vec<ExprId>)> {
        let call = self.parent(callee)?;
        let (called, arguments) = self.as_call(call)?;
        (called == callee).then_some((call, arguments))
    }

    pub fn as_call(&self, expr: ExprId) -> Option<(ExprId, Vec<ExprId>)> {
        let ExprKind::Call(callee, arguments) = self.ast[expr].kind else { return None };
        Some((callee, self.ast.items(arguments).collect()))
    }

    /// The assignment whose target is `expr`.
    pub fn assignment_to(&self, expr: ExprId) -> Option<ExprId> {
        self.parent(expr).filter(
            |&it| matches!(self.ast[it].kind, ExprKind::Assign { target, .. } if target == expr),
        )
    }

    /// `b`, of `b` or of `a.b`.
    pub fn last_name(&self, expr: ExprId) -> Option<IdentId> {
        match self.ast[expr].kind {
            ExprKind::Variable(name) | ExprKind::Get(_, name) => Some(name),
            ExprKind::Super { method, .. } => Some(method),
            _ => None,
        }
    }

    /// Whether one of the file's own classes, maps or functions may be what has a member `name`.
    pub fn may_define_member(&self, name: &str) -> bool {
        self.has_imports()
            || self.file.symbol(name).is_some_and(|it| self.file.index().is_member_or_key(it))
    }

    /// Whether values may come from classes that the file does not show.
    pub fn has_imports(&self) -> bool {
        self.file.imports().next().is_some()
    }

    pub fn text(&self, expr: ExprId) -> &'a str {
        self.source.slice(self.ast[expr].span)
    }

    /// The text, if it fits into a sentence.
    pub fn brief(&self, expr: ExprId) -> &'a str {
        const LONGEST: usize = 40;
        Some(self.text(expr))
            .filter(|it| it.len() <= LONGEST && !it.contains('\n'))
            .unwrap_or("...")
    }

    /// Whether `expr` can stand before a `.` with no parentheses around it.
    pub fn is_tight(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        let kind = self.ast[expr].kind;
        matches!(kind, Nil | Bool(_) | Number(_) | String(_) | Template(_) | List(_) | Group(_))
            || matches!(kind, Variable(_) | This(_) | Call(..) | Get(..) | Index(..))
    }

    /// The type of its value, if it makes that itself, as a literal does.
    pub fn evident_type(&self, expr: ExprId) -> Option<&'static str> {
        Some(match self.ast[self.ast.ungrouped(expr)].kind {
            ExprKind::Nil => "nil",
            ExprKind::Bool(_)
            | ExprKind::Unary(UnaryOp::Not, _)
            | ExprKind::In(..)
            | ExprKind::Is(..)
            | ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, ..) => "boolean",
            ExprKind::Number(_) => "number",
            ExprKind::String(_) | ExprKind::Template(_) => "string",
            ExprKind::List(_) => "list",
            ExprKind::Map(_) => "map",
            ExprKind::Function(_) => "function",
            ExprKind::Call(callee, _) if self.class_meant_by(callee).is_some() => "instance",
            _ => return None,
        })
    }

    /// What the library gives a program in this dialect.
    pub fn available(&self) -> impl Iterator<Item = &'static Builtin> + Clone + use<> {
        let is_strict = self.is_strict;
        catalog::predefined().filter(move |item| item.is_in_book() || !is_strict)
    }

    /// The library's function or method that `expr` is.
    pub fn native(&self, expr: ExprId) -> Option<&'static Builtin> {
        let Which::Builtin(builtin) = self.kinds(expr).which else { return None };
        Some(builtin)
    }
}
