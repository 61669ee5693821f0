//! What a name means. A variable's declaration is known for certain; what is after a `.` is known
//! as far as the model knows what is before it.

use std::rc::Rc;

use super::shadowed_builtins::is_surely_the_librarys;
use super::{File, Name, Workspace};
use crate::model::{Kinds, Program, Role, Side, Which};
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::stdlib::types::Types;
use crate::syntax::ast::{ExprId, ExprKind, IdentId};
use crate::syntax::token::Kind;
use crate::vm::MAP_MEMBERS;

/// The fields of a caught runtime error, each with its description.
pub(super) const ERROR_FIELDS: [(&str, &str); 4] = [
    ("message", "What went wrong, if this is an Error."),
    ("line", "The line where it was thrown, if this is an Error."),
    ("file", "The file where it was thrown, if this is an Error."),
    ("stack", "The calls that were under way, if this is an Error."),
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

impl Workspace {
    /// The name under a cursor, and its meaning.
    pub(super) fn meaning_at(&self, file: &Rc<File>, offset: usize) -> Option<(Span, Meaning)> {
        let at = file.token_at(offset)?;
        let span = file.tokens()[at].span;
        if let Some(ident) = file.ident_at(span) {
            return Some((span, meaning(&self.model(file).program(), ident)));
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
            let any = file.named(name).filter(|&ident| index.defines_member(ident));
            elsewhere.extend(any.map(|ident| Name::new(&file, ident)));
        }
        if in_classes.is_empty() { elsewhere } else { in_classes }
    }
}

pub(super) fn meaning(program: &Program, ident: IdentId) -> Meaning {
    let (file, text) = (program.file, program.ast.name(ident));
    if let Role::Member(..) = file.index().role(ident) {
        return Meaning::Member(text.to_owned(), Some(Name::new(file, ident)));
    } else if !file.index().is_member(ident) {
        let local = file.local(ident).and_then(|local| local.name);
        let of_host = || program.host().and_then(|host| Some(Name::new(host, host.global(text)?)));
        return match variable(file, local, text, program.ast[ident].span) {
            Meaning::Unknown | Meaning::Builtin(_) if let Some(name) = of_host() => {
                Meaning::Variable(name)
            }
            own => own,
        };
    }
    let owner = owner(program, ident);
    let found = |item: Option<_>| item.map_or(Meaning::Unknown, Meaning::Builtin);
    match (owner.types, owner.which) {
        (Types::MODULE, Which::Module(home)) => {
            let module = program.home(home);
            module
                .global(text)
                .map_or(Meaning::Unknown, |it| Meaning::Variable(Name::new(&module, it)))
        }
        (Types::MAP, _) => {
            let (home, entries) = entries(program, owner);
            let entry = entries.into_iter().rfind(|it| home.string(it.0) == text);
            match catalog::find(Some("map"), text) {
                Some(item) if entry.is_none() || MAP_MEMBERS.contains(&text) => {
                    Meaning::Builtin(item)
                }
                _ => Meaning::Key(home, entry),
            }
        }
        _ if let Some(group) = library_group(owner) => found(catalog::find(Some(group), text)),
        _ => Meaning::Member(
            text.to_owned(),
            class_members(program, owner).find(|it| it.text() == text),
        ),
    }
}

/// What `member` is looked up on. Nil is left out, as it has no members.
pub(super) fn owner(program: &Program, member: IdentId) -> Kinds {
    let kinds = match program.file.index().role(member) {
        Role::Property { object, .. } | Role::Key { class: None, value: Some(object) } => {
            program.kinds(object)
        }
        Role::Key { class: Some(class), .. } => program.result_of(program.kinds(class)),
        Role::SuperMethod(this)
            if let Some((class, side)) =
                program.file.index().receiver(program.resolution, this) =>
        {
            let parent = program.ancestry(Which::Class(0, class)).nth(1).unwrap_or(Which::Several);
            Kinds::being(if side == Side::Static { Types::CLASS } else { Types::INSTANCE }, parent)
        }
        _ => Kinds::UNKNOWN,
    };
    Some(kinds.without(Types::NIL)).filter(|it| it.types != Types::NONE).unwrap_or(Kinds::UNKNOWN)
}

/// The group of the standard library whose members it has.
pub(super) fn library_group(owner: Kinds) -> Option<&'static str> {
    let group =
        if let Which::Builtin(builtin) = owner.which { builtin.name } else { owner.types.name() };
    (owner.types.each().count() == 1).then(|| catalog::of(Some(group)).next()?.group)?
}

/// Those of a class or an instance, its own first.
pub(super) fn class_members(program: &Program, owner: Kinds) -> impl Iterator<Item = Name> {
    let side = if owner.types == Types::CLASS { Side::Static } else { Side::Instance };
    program.ancestry(owner.which).flat_map(move |class| {
        let Which::Class(home, class) = class else { return Vec::new() };
        let file = program.home(home);
        file.index().members(class, side).map(|it| Name::new(&file, it)).collect()
    })
}

/// The keys that are strings, and their values, in the literal that a map started as.
pub(super) fn entries(program: &Program, map: Kinds) -> (Rc<File>, Vec<(ExprId, ExprId)>) {
    let Which::Literal(home, literal) = map.which else {
        return (program.file.clone(), Vec::new());
    };
    let file = program.home(home);
    let entries = if let ExprKind::Map(entries) = file.ast()[literal].kind {
        file.named_entries(entries).collect()
    } else {
        Vec::new()
    };
    (file, entries)
}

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
        && !file.index().is_keyword(token.span)
        && file.ident_at(token.span).is_none()
}
