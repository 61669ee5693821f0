//! What a name means. A variable's declaration is known for certain; what is after a `.` is known
//! as far as the text says what is before it.

use std::rc::Rc;

use super::index::Role;
use super::shadowed_builtins::is_surely_the_librarys;
use super::{File, Place, Sort, Workspace};
use crate::resolve::Binding;
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::ast::{ClassId, ExprId, ExprKind, IdentId, StmtKind};
use crate::syntax::token::Kind;

/// How many variables, calls or superclasses are followed. They can form a cycle.
const MOST_STEPS: usize = 32;

/// The fields of a caught runtime error, each with its description.
pub(super) const ERROR_FIELDS: [(&str, &str); 2] = [
    ("message", "What went wrong, if this is a runtime error."),
    ("line", "The line where it went wrong, if this is a runtime error."),
];

/// An occurrence of a name.
#[derive(Clone)]
pub(super) struct Name {
    pub file: Rc<File>,
    pub ident: IdentId,
}

pub(super) enum Meaning {
    /// A local or a global, by the name in its first declaration.
    Variable(Name),
    /// A method or a field, with its definition if the object's class is known.
    Member(String, Option<Name>),
    Builtin(&'static Builtin),
    Unknown,
}

/// What the text says of a value.
pub(super) enum Shape {
    Class(Rc<File>, ClassId),
    Instance(Rc<File>, ClassId),
    Module(Rc<File>),
    /// It has the members of this group of the standard library.
    Builtin(&'static str),
    /// A runtime error, or anything that was thrown.
    Caught,
    Memberless,
    Unknown,
}

impl Name {
    pub fn new(file: &Rc<File>, ident: IdentId) -> Name {
        Name { file: file.clone(), ident }
    }

    pub fn text(&self) -> &str {
        self.file.ast().name(self.ident)
    }

    pub fn role(&self) -> Role {
        self.file.index().role(self.ident)
    }

    pub fn place(&self) -> Place {
        self.file.place(self.ident)
    }

    pub fn is(&self, other: &Name) -> bool {
        self.ident == other.ident && self.file.path() == other.file.path()
    }

    pub fn is_global(&self) -> bool {
        self.file.resolution.binding(self.ident) == Binding::Global
    }

    /// Whether a variable is assigned to, or declared a second time.
    pub fn is_reassigned(&self) -> bool {
        match self.file.local(self.ident) {
            Some(local) => local.is_reassigned,
            None => self.file.resolution.global(self.file.ast()[self.ident].symbol).is_reassigned,
        }
    }

    /// What a declaration declares.
    pub fn sort(&self) -> Sort {
        let ast = self.file.ast();
        match self.role() {
            Role::Declaration(statement) => match ast[statement].kind {
                StmtKind::Fun(..) => Sort::Function,
                StmtKind::Var(_, Some(value)) if let ExprKind::Function(_) = ast[value].kind => {
                    Sort::Function
                }
                StmtKind::Class(_) => Sort::Class,
                StmtKind::Import { .. } => Sort::Module,
                StmtKind::Operator { .. } => Sort::Operator,
                _ => Sort::Variable,
            },
            Role::Variable => Sort::Variable,
            Role::Parameter(_) => Sort::Parameter,
            Role::Method(..) | Role::SuperMethod(_) => Sort::Method,
            Role::Property { .. } => Sort::Field,
        }
    }
}

impl Workspace {
    /// The name under a cursor, and its meaning.
    pub(super) fn meaning_at(&self, file: &Rc<File>, offset: usize) -> Option<(Span, Meaning)> {
        let at = file.token_at(offset)?;
        let span = file.tokens()[at].span;
        if let Some(ident) = file.index().ident_at(file.ast(), span) {
            return Some((span, self.meaning(file, ident)));
        }
        if !is_skipped_name(file, at) {
            return None;
        }
        let text = file.source().slice(span);
        if file.kind_of_token(at.checked_sub(1)) == Some(Kind::Dot) {
            return Some((span, Meaning::Member(text.to_owned(), None)));
        }
        let local = file.locals_at(span).find(|&local| file.ast().name(local) == text);
        Some((span, variable(file, local, text, span)))
    }

    pub(super) fn meaning(&self, file: &Rc<File>, ident: IdentId) -> Meaning {
        self.meaning_within(MOST_STEPS, file, ident)
    }

    fn meaning_within(&self, steps: usize, file: &Rc<File>, ident: IdentId) -> Meaning {
        let text = file.ast().name(ident);
        if let Role::Method(..) = file.index().role(ident) {
            return Meaning::Member(text.to_owned(), Some(Name::new(file, ident)));
        }
        if !file.index().is_member(ident) {
            let local = file.local(ident).and_then(|local| local.name);
            return variable(file, local, text, file.ast()[ident].span);
        }
        match self.owner_within(steps, file, ident) {
            Shape::Module(module) => match module.global(text) {
                Some(declared) => Meaning::Variable(Name::new(&module, declared)),
                None => Meaning::Unknown,
            },
            Shape::Builtin(group) => {
                catalog::find(Some(group), text).map_or(Meaning::Unknown, Meaning::Builtin)
            }
            Shape::Instance(file, class) => {
                let lineage = self.lineage_within(steps, file, class);
                let definition = lineage.iter().find_map(|(file, class)| {
                    Some(Name::new(file, file.index().member(*class, file.symbol(text)?)?))
                });
                Meaning::Member(text.to_owned(), definition)
            }
            _ => Meaning::Member(text.to_owned(), None),
        }
    }

    /// What `member` is looked up on.
    pub(super) fn owner(&self, file: &Rc<File>, member: IdentId) -> Shape {
        self.owner_within(MOST_STEPS, file, member)
    }

    fn owner_within(&self, steps: usize, file: &Rc<File>, member: IdentId) -> Shape {
        match file.index().role(member) {
            Role::Property { object, .. } => self.shape_within(steps, file, object),
            Role::SuperMethod(this) => {
                let class = file.index().class_of(&file.resolution, this);
                let parent = class.and_then(|class| self.superclass(steps, file, class));
                parent.map_or(Shape::Unknown, |(file, class)| Shape::Instance(file, class))
            }
            _ => Shape::Unknown,
        }
    }

    pub(super) fn shape(&self, file: &Rc<File>, value: ExprId) -> Shape {
        self.shape_within(MOST_STEPS, file, value)
    }

    fn shape_within(&self, steps: usize, file: &Rc<File>, value: ExprId) -> Shape {
        let Some(steps) = steps.checked_sub(1) else { return Shape::Unknown };
        match file.ast()[value].kind {
            ExprKind::String(_) | ExprKind::Template(_) => Shape::Builtin("string"),
            ExprKind::List(_) => Shape::Builtin("list"),
            ExprKind::Map(_) => Shape::Builtin("map"),
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Function(_) => Shape::Memberless,
            ExprKind::Group(inner) => self.shape_within(steps, file, inner),
            ExprKind::This(this) => match file.index().class_of(&file.resolution, this) {
                Some(class) => Shape::Instance(file.clone(), class),
                None => Shape::Unknown,
            },
            ExprKind::Call(callee, _) => match self.shape_within(steps, file, callee) {
                Shape::Class(file, class) => Shape::Instance(file, class),
                _ => Shape::Unknown,
            },
            // A field can be set from anywhere, so only a module's member is followed.
            ExprKind::Get(object, member) => match self.shape_within(steps, file, object) {
                Shape::Module(module) if let Some(it) = module.global(file.ast().name(member)) => {
                    self.shape_of_variable(steps, &Name::new(&module, it))
                }
                _ => Shape::Unknown,
            },
            ExprKind::Variable(name) => match self.meaning_within(steps, file, name) {
                Meaning::Variable(declared) => self.shape_of_variable(steps, &declared),
                Meaning::Builtin(item) if item.is_module() => Shape::Builtin(item.name),
                _ => Shape::Unknown,
            },
            _ => Shape::Unknown,
        }
    }

    fn shape_of_variable(&self, steps: usize, declared: &Name) -> Shape {
        if declared.is_reassigned() {
            Shape::Unknown
        } else {
            self.first_shape_within(steps, declared)
        }
    }

    /// The shape of what a variable is declared with.
    pub(super) fn first_shape(&self, declared: &Name) -> Shape {
        self.first_shape_within(MOST_STEPS, declared)
    }

    fn first_shape_within(&self, steps: usize, declared: &Name) -> Shape {
        let (file, ast) = (&declared.file, declared.file.ast());
        let Role::Declaration(statement) = declared.role() else { return Shape::Unknown };
        match ast[statement].kind {
            StmtKind::Var(_, Some(value)) => self.shape_within(steps, file, value),
            StmtKind::Fun(..) => Shape::Memberless,
            StmtKind::Try { .. } => Shape::Caught,
            StmtKind::Class(class) => Shape::Class(file.clone(), class),
            StmtKind::Import { path, .. } => {
                self.module(file, path).map_or(Shape::Memberless, Shape::Module)
            }
            _ => Shape::Unknown,
        }
    }

    fn superclass(&self, steps: usize, file: &Rc<File>, class: ClassId) -> Option<Class> {
        match self.shape_within(steps, file, file.ast()[class].superclass?) {
            Shape::Class(file, class) => Some((file, class)),
            _ => None,
        }
    }

    /// A class, and then those of its ancestors that are known.
    pub(super) fn lineage(&self, file: Rc<File>, class: ClassId) -> Vec<Class> {
        self.lineage_within(MOST_STEPS, file, class)
    }

    fn lineage_within(&self, steps: usize, file: Rc<File>, class: ClassId) -> Vec<Class> {
        let parent = |(file, class): &Class| self.superclass(steps, file, *class);
        std::iter::successors(Some((file, class)), parent).take(MOST_STEPS).collect()
    }

    /// Where `file` and its imports define a member called `name`: each method, and each class's
    /// first assignment to the field. Failing those, every assignment.
    pub(super) fn member_definitions(&self, file: &Rc<File>, name: &str) -> Vec<Name> {
        let (mut in_classes, mut elsewhere) = (Vec::new(), Vec::new());
        for file in self.with_imports(vec![file.clone()]) {
            let (Some(symbol), index) = (file.symbol(name), file.index()) else { continue };
            let in_class = file.classes().filter_map(|class| index.member(class, symbol));
            in_classes.extend(in_class.map(|ident| Name::new(&file, ident)));
            let any = index.named(file.ast(), name).filter(|&ident| index.defines_member(ident));
            elsewhere.extend(any.map(|ident| Name::new(&file, ident)));
        }
        if in_classes.is_empty() { elsewhere } else { in_classes }
    }
}

type Class = (Rc<File>, ClassId);

fn variable(file: &Rc<File>, local: Option<IdentId>, name: &str, span: Span) -> Meaning {
    let global = || file.global(name).filter(|_| !is_surely_the_librarys(file, name, span));
    match local.or_else(global) {
        Some(declared) => Meaning::Variable(Name::new(file, declared)),
        None => file.builtin(name).map_or(Meaning::Unknown, Meaning::Builtin),
    }
}

/// Whether a token is a name in text that recovery left out of the tree.
pub(super) fn is_skipped_name(file: &File, at: usize) -> bool {
    let token = file.tokens()[at];
    let is_map_key = file.kind_of_token(Some(at + 1)) == Some(Kind::Colon)
        && matches!(file.kind_of_token(at.checked_sub(1)), Some(Kind::LeftBrace | Kind::Comma));
    token.kind == Kind::Name
        && !is_map_key
        && file.index().ident_at(file.ast(), token.span).is_none()
}
