//! The names that could be written at the cursor.

use foldhash::HashSet;

use super::hover::{describe, describe_builtin, describe_entry};
use super::meaning::{ERROR_FIELDS, class_members, entries, library_group, owner};
use super::unclosed::closed_after_line;
use super::workspace::with_text;
use super::{File, Hover, Name, Sort, Workspace};
use crate::model::{Kinds, Program, Which};
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::stdlib::types::Types;
use crate::syntax::ast::{ExprId, IdentId, StmtKind};
use crate::syntax::token::Kind;
use crate::vm::MAP_MEMBERS;

/// Typed in at the cursor, so that `point.` parses as the property access it is about to be.
const STAND_IN: &str = "zZ";

/// A name on offer. Narrowing the offers down to what has been typed is left to the editor.
pub struct Completion {
    /// What is to be written.
    pub name: String,
    /// What it stands for.
    pub sort: Sort,
    /// What a hover would say of it.
    pub about: Option<Hover>,
}

impl Workspace {
    /// What is on offer at `offset`, the nearest declarations first.
    pub fn completions(&self, file: &File, offset: usize) -> Vec<Completion> {
        let Some((before, after)) = file.source().text().split_at_checked(offset) else {
            return Vec::new();
        };
        let file = &with_text(file, [before, STAND_IN, after].concat());
        let at = file.token_at(offset + 1);
        // Inside a string or a comment, the stand-in is no name.
        let Some(at) = at.filter(|&at| file.tokens()[at].kind == Kind::Name) else {
            return Vec::new();
        };
        let word = file.tokens()[at].span;
        let previous = at.checked_sub(1).map(|at| file.tokens()[at]);
        // Recovery gives up on a statement that lacks several closers, and on the scopes in it.
        let closed = is_given_up(file, word).then(|| closed_after_line(file, at)).flatten();
        let file = &closed.map_or_else(|| file.clone(), |text| with_text(file, text));
        let model = self.model(file);
        let program = &model.program();
        let mut offers = match previous.map(|token| (token.kind, token.span.end() == word.start()))
        {
            Some((Kind::Var | Kind::Fun | Kind::Class | Kind::As, _) | (Kind::Number, true)) => {
                Vec::new()
            }
            Some((Kind::Dot | Kind::QuestionDot, _)) => self.members(program, file.ident_at(word)),
            _ if let Some(key) = file.index().shorthand_at(word) => {
                let mut members = self.members(program, Some(key));
                members.retain(|member| member.sort != Sort::Method);
                members
            }
            _ => variables(program, word),
        };
        let mut seen = HashSet::from_iter([file.source().slice(word).to_owned()]);
        offers.retain(|offer| {
            let is_a_name = offer.sort != Sort::Operator && !offer.name.is_empty();
            is_a_name && seen.insert(offer.name.clone())
        });
        offers
    }

    fn members(&self, program: &Program, member: Option<IdentId>) -> Vec<Completion> {
        let (file, owner) =
            (program.file, member.map_or(Kinds::UNKNOWN, |member| owner(program, member)));
        let (mut names, mut built_in) = (Vec::from_iter(class_members(program, owner)), Vec::new());
        let (home, entries) = entries(program, owner);
        match owner.which {
            Which::Module(home) => names
                .extend(program.home(home).globals().map(|it| Name::new(&program.home(home), it))),
            _ if let Some(group) = library_group(owner) => {
                built_in.extend(catalog::of(Some(group)))
            }
            Which::Several | Which::Caught if owner.types.meets(Types::INSTANCE | Types::CLASS) => {
                for file in self.with_imports(vec![file.clone()]) {
                    let defined =
                        file.written().iter().filter(|&&it| file.index().defines_member(it));
                    names.extend(defined.map(|&it| Name::new(&file, it)));
                }
                built_in.extend(catalog::members_of_values().filter(|_| owner.is_unknown()));
            }
            _ => built_in.extend(owner.types.each().flat_map(|it| catalog::of(Some(it.name())))),
        }
        let of_errors = (owner.which == Which::Caught).then(|| ERROR_FIELDS.map(offer_error_field));
        let built_in = built_in.into_iter().filter(|_| !file.is_strict()).map(offer_builtin);
        let declared = names.iter().map(|name| offer(program, name));
        of_errors
            .into_iter()
            .flatten()
            .chain(offer_keys(&home, entries))
            .chain(declared)
            .chain(built_in)
            .collect()
    }
}

fn variables(program: &Program, word: Span) -> Vec<Completion> {
    let file = program.file;
    let declared = file.locals_at(word).chain(file.globals());
    let library = catalog::of(None).filter(|item| item.is_in_book() || !file.is_strict());
    let keywords = keywords(file.is_strict()).map(|keyword| Completion {
        name: keyword.to_owned(),
        sort: Sort::Keyword,
        about: None,
    });
    let declared = declared.map(|ident| offer(program, &Name::new(file, ident)));
    let of_host = program
        .host()
        .into_iter()
        .flat_map(|host| host.globals().map(|it| offer(program, &Name::new(host, it))));
    declared.chain(of_host).chain(library.map(offer_builtin)).chain(keywords).collect()
}

fn offer(program: &Program, declared: &Name) -> Completion {
    let (name, sort) = (declared.text().to_owned(), declared.sort());
    Completion { name, sort, about: Some(describe(program, declared)) }
}

fn is_given_up(file: &File, word: Span) -> bool {
    let mut failed = file.ast().stmts.iter().filter(|it| matches!(it.kind, StmtKind::Error(_)));
    file.ident_at(word).is_none() || failed.any(|it| it.span.contains(word))
}

fn offer_builtin(item: &Builtin) -> Completion {
    Completion {
        name: item.name.to_owned(),
        sort: item.into(),
        about: Some(describe_builtin(item)),
    }
}

/// The keys that can stand after a dot.
fn offer_keys(file: &File, entries: Vec<(ExprId, ExprId)>) -> Vec<Completion> {
    let offers = entries.into_iter().map(|entry| Completion {
        name: file.string(entry.0).to_owned(),
        sort: Sort::Field,
        about: Some(describe_entry(file, entry)),
    });
    let is_word = |name: &str| {
        !name.starts_with(|first: char| first.is_ascii_digit())
            && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
    };
    offers.filter(|it| is_word(&it.name) && !MAP_MEMBERS.contains(&it.name.as_str())).collect()
}

fn offer_error_field((name, description): (&str, &str)) -> Completion {
    let about = Hover { signature: format!("Error.{name}"), description: description.to_owned() };
    Completion { name: name.to_owned(), sort: Sort::Field, about: Some(about) }
}

impl From<&Builtin> for Sort {
    fn from(item: &Builtin) -> Sort {
        match (item.arity.is_some(), item.is_member_of_value()) {
            (true, true) => Sort::Method,
            (true, false) => Sort::Function,
            (false, _) if item.is_module() => Sort::Module,
            (false, _) => Sort::Field,
        }
    }
}

pub(crate) fn keywords(strict: bool) -> impl Iterator<Item = &'static str> {
    let kinds = Kind::SPELLED.iter().filter(|kind| kind.is_keyword());
    let kinds = kinds.filter(move |kind| !(strict && kind.is_soft_keyword()));
    let contextual = ["match", "yield", "is", "static", "get", "set", "operator"];
    kinds.filter_map(|kind| kind.spelling()).chain(contextual.into_iter().filter(move |_| !strict))
}
