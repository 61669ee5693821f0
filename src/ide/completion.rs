//! The names that could be written at the cursor.

use std::rc::Rc;

use foldhash::HashSet;

use super::hover::{describe_builtin, describe_entry};
use super::meaning::{ERROR_FIELDS, Shape, named_entries};
use super::unclosed::closed_after_line;
use super::{File, Hover, Name, Sort, Workspace};
use crate::source::Span;
use crate::stdlib::catalog::{self, Builtin};
use crate::syntax::ast::{ExprId, IdentId, List, StmtKind};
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
        let file = &file.with_text([before, STAND_IN, after].concat());
        let at = file.token_at(offset + 1);
        // Inside a string or a comment, the stand-in is no name.
        let Some(at) = at.filter(|&at| file.tokens()[at].kind == Kind::Name) else {
            return Vec::new();
        };
        let word = file.tokens()[at].span;
        let previous = at.checked_sub(1).map(|at| file.tokens()[at]);
        // Recovery gives up on a statement that lacks several closers, and on the scopes in it.
        let closed = is_given_up(file, word).then(|| closed_after_line(file, at)).flatten();
        let file = &closed.map_or_else(|| file.clone(), |text| file.with_text(text));
        let mut offers = match previous.map(|token| (token.kind, token.span.end() == word.start()))
        {
            Some((Kind::Var | Kind::Fun | Kind::Class | Kind::As, _) | (Kind::Number, true)) => {
                Vec::new()
            }
            Some((Kind::Dot | Kind::QuestionDot, _)) => {
                self.members(file, file.index().ident_at(file.ast(), word))
            }
            _ if let Some(key) = file.index().shorthand_at(word) => {
                let mut members = self.members(file, Some(key));
                members.retain(|member| member.sort != Sort::Method);
                members
            }
            _ => self.variables(file, word),
        };
        let mut seen = HashSet::from_iter([file.source().slice(word).to_owned()]);
        offers.retain(|offer| {
            let is_a_name = offer.sort != Sort::Operator && !offer.name.is_empty();
            is_a_name && seen.insert(offer.name.clone())
        });
        offers
    }

    fn variables(&self, file: &Rc<File>, word: Span) -> Vec<Completion> {
        let declared = file.locals_at(word).chain(file.globals());
        let library = catalog::of(None).filter(|item| item.is_in_book() || !file.is_strict());
        let keywords = keywords(file.is_strict()).map(|keyword| Completion {
            name: keyword.to_owned(),
            sort: Sort::Keyword,
            about: None,
        });
        let declared = declared.map(|ident| self.offer(&Name::new(file, ident)));
        declared.chain(library.map(offer_builtin)).chain(keywords).collect()
    }

    fn members(&self, file: &Rc<File>, member: Option<IdentId>) -> Vec<Completion> {
        let (mut names, mut keys) = (Vec::new(), Vec::new());
        let mut built_in = Vec::new();
        let owner = member.map_or(Shape::Unknown, |member| self.owner(file, member));
        let of_errors = matches!(owner, Shape::Caught).then(|| ERROR_FIELDS.map(offer_error_field));
        match owner {
            Shape::Module(module) => {
                names.extend(module.globals().map(|it| Name::new(&module, it)))
            }
            Shape::Object(file, class, side) => {
                for (file, class) in self.lineage(file, class) {
                    names.extend(file.index().members(class, side).map(|it| Name::new(&file, it)));
                }
            }
            Shape::Builtin(group) => built_in.extend(catalog::of(Some(group))),
            Shape::Map(file, entries) => {
                keys = offer_keys(&file, entries);
                built_in.extend(catalog::of(Some("map")));
            }
            Shape::GeneratorFunction | Shape::Memberless => {}
            Shape::Caught | Shape::Unknown => {
                for file in self.with_imports(vec![file.clone()]) {
                    let index = file.index();
                    let defined = index.written.iter().filter(|&&it| index.defines_member(it));
                    names.extend(defined.map(|&it| Name::new(&file, it)));
                }
                built_in.extend(catalog::members_of_values());
            }
        }
        let built_in = built_in.into_iter().filter(|_| !file.is_strict()).map(offer_builtin);
        let declared = names.iter().map(|name| self.offer(name));
        of_errors.into_iter().flatten().chain(keys).chain(declared).chain(built_in).collect()
    }

    fn offer(&self, declared: &Name) -> Completion {
        let (name, sort) = (declared.text().to_owned(), declared.sort());
        Completion { name, sort, about: Some(self.describe(declared)) }
    }
}

fn is_given_up(file: &File, word: Span) -> bool {
    let mut failed = file.ast().stmts.iter().filter(|it| matches!(it.kind, StmtKind::Error(_)));
    file.index().ident_at(file.ast(), word).is_none() || failed.any(|it| it.span.contains(word))
}

fn offer_builtin(item: &Builtin) -> Completion {
    Completion {
        name: item.name.to_owned(),
        sort: item.into(),
        about: Some(describe_builtin(item)),
    }
}

/// The keys that can stand after a dot.
fn offer_keys(file: &File, entries: List<ExprId>) -> Vec<Completion> {
    let offers = named_entries(file, entries).map(|entry| Completion {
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
