//! What a name means. A variable's declaration is known for certain; what is after a `.` is known
//! as far as the text says what is before it.

use std::rc::Rc;

use super::index::{Role, Side};
use super::shadowed_builtins::is_surely_the_librarys;
use super::{File, Name, Workspace};
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::ast::{ClassId, Entry, ExprId, ExprKind, IdentId, List, StmtKind};
use crate::syntax::token::Kind;
use crate::vm::MAP_MEMBERS;

/// How many variables, calls or superclasses are followed. They can form a cycle.
const MOST_STEPS: usize = 32;

/// The fields of a caught runtime error, each with its description.
pub(super) const ERROR_FIELDS: [(&str, &str); 2] = [
    ("message", "What went wrong, if this is a runtime error."),
    ("line", "The line where it went wrong, if this is a runtime error."),
];

pub(super) enum Meaning {
    /// A local or a global, by the name in its first declaration.
    Variable(Name),
    /// A method or a field, with its definition if the object's class is known.
    Member(String, Option<Name>),
    /// A key of a map, with the key and the value in its literal if they are there.
    Key(Rc<File>, Option<(ExprId, ExprId)>),
    Builtin(&'static Builtin),
    Unknown,
}

/// What the text says of a value.
pub(super) enum Shape {
    /// An instance of a class, or the class itself.
    Object(Rc<File>, ClassId, Side),
    /// A map that started as this literal.
    Map(Rc<File>, List<ExprId>),
    Module(Rc<File>),
    /// It has the members of this group of the standard library.
    Builtin(&'static str),
    /// A runtime error, or anything that was thrown.
    Caught,
    GeneratorFunction,
    Memberless,
    Unknown,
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
        if file.kind_of_token(at.checked_sub(1)).is_some_and(Kind::is_dot) {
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
        if let Role::Member(..) = file.index().role(ident) {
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
            Shape::Map(file, entries) => {
                let entry =
                    named_entries(&file, entries).filter(|it| file.string(it.0) == text).last();
                match catalog::find(Some("map"), text) {
                    Some(item) if entry.is_none() || MAP_MEMBERS.contains(&text) => {
                        Meaning::Builtin(item)
                    }
                    _ => Meaning::Key(file, entry),
                }
            }
            Shape::Object(file, class, side) => {
                let lineage = self.lineage_within(steps, file, class);
                let definition = lineage.iter().find_map(|(file, class)| {
                    Some(Name::new(file, file.index().member(*class, side, file.symbol(text)?)?))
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
            Role::Key { class: Some(class), .. } => self.result_of(steps, file, class),
            Role::Key { value: Some(value), .. } => self.shape_within(steps, file, value),
            Role::SuperMethod(this)
                if let Some((class, side)) = file.index().receiver(&file.resolution, this)
                    && let Some((file, parent)) = self.superclass(steps, file, class) =>
            {
                Shape::Object(file, parent, side)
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
            ExprKind::Map(entries) => Shape::Map(file.clone(), entries),
            ExprKind::Function(it) if file.ast()[it].is_generator => Shape::GeneratorFunction,
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Function(_) => Shape::Memberless,
            ExprKind::Group(inner) | ExprKind::Chain(inner) | ExprKind::Optional(inner) => {
                self.shape_within(steps, file, inner)
            }
            ExprKind::This(this) => match file.index().receiver(&file.resolution, this) {
                Some((class, side)) => Shape::Object(file.clone(), class, side),
                None => Shape::Unknown,
            },
            ExprKind::Call(callee, _) => self.result_of(steps, file, callee),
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

    /// What a call gives. So for a class, an instance.
    fn result_of(&self, steps: usize, file: &Rc<File>, callee: ExprId) -> Shape {
        match self.shape_within(steps, file, callee) {
            Shape::GeneratorFunction => Shape::Builtin("generator"),
            Shape::Object(file, class, Side::Static) => Shape::Object(file, class, Side::Instance),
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
        if file.index().is_rest(declared.ident) {
            return Shape::Builtin("list");
        }
        let Role::Declaration(statement) = declared.role() else { return Shape::Unknown };
        match ast[statement].kind {
            StmtKind::Var(_, Some(value)) => self.shape_within(steps, file, value),
            StmtKind::Fun(_, it) if ast[it].is_generator => Shape::GeneratorFunction,
            StmtKind::Fun(..) => Shape::Memberless,
            StmtKind::Try { .. } => Shape::Caught,
            StmtKind::Class(class) => Shape::Object(file.clone(), class, Side::Static),
            StmtKind::Import { path, .. } => {
                self.module(file, path).map_or(Shape::Memberless, Shape::Module)
            }
            _ => Shape::Unknown,
        }
    }

    fn superclass(&self, steps: usize, file: &Rc<File>, class: ClassId) -> Option<Class> {
        match self.shape_within(steps, file, file.ast()[class].superclass?) {
            Shape::Object(file, class, Side::Static) => Some((file, class)),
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
            let in_class = file
                .classes()
                .flat_map(|class| {
                    [Side::Instance, Side::Static].map(|side| index.member(class, side, symbol))
                })
                .flatten();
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

/// The keys of a map literal that are strings, each with its value.
pub(super) fn named_entries(
    file: &File,
    entries: List<ExprId>,
) -> impl Iterator<Item = (ExprId, ExprId)> {
    file.ast().entries(entries).filter_map(|entry| match entry {
        Entry::Pair(key, value) if !file.string(key).is_empty() => Some((key, value)),
        _ => None,
    })
}

/// Whether a token is a name in text that recovery left out of the tree.
pub(super) fn is_skipped_name(file: &File, at: usize) -> bool {
    let token = file.tokens()[at];
    let is_map_key = file.kind_of_token(Some(at + 1)) == Some(Kind::Colon)
        && matches!(file.kind_of_token(at.checked_sub(1)), Some(Kind::LeftBrace | Kind::Comma));
    token.kind == Kind::Name
        && !is_map_key
        && !file.index().is_keyword(token.span)
        && file.index().ident_at(file.ast(), token.span).is_none()
}
