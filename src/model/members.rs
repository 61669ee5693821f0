//! What `value.name` gives, for each type of value.

use super::kinds::Home;
use super::rules::of_builtin;
use super::solver::{Facts, Place};
use super::{Doubt, Kinds, Role, Side, Usage, Which};
use crate::stdlib::catalog;
use crate::stdlib::types::Types;
use crate::syntax::ast::{ClassId, Entry, ExprId, ExprKind, IdentId, List, MemberKind, Symbol};
use crate::vm::MAP_MEMBERS;

/// How many superclasses are followed.
pub(super) const LONGEST_LINEAGE: usize = 32;

/// A larger map literal is not searched for a key.
const MOST_ENTRIES: usize = 64;

impl Facts {
    /// Asks the facts of that file.
    pub fn at<T>(&self, home: Home, ask: impl FnOnce(&Facts) -> T) -> T {
        let other = home.checked_sub(1).map(|at| self.homes.borrow()[usize::from(at)].clone());
        ask(other.as_ref().map_or(self, |model| model.facts()))
    }

    /// [`Facts::at`], for kinds, which it brings over into this model's terms.
    pub fn from(&self, home: Home, ask: impl FnOnce(&Facts) -> Kinds) -> Kinds {
        self.at(home, |other| match (ask(other), home) {
            (kinds, 0) => kinds,
            (kinds, _) => kinds.moved(|far| match far.checked_sub(1) {
                Some(at) => self.home_of(&other.homes.borrow()[usize::from(at)]),
                None => home,
            }),
        })
    }

    /// The class and then its superclasses. If one of them is not known, that is the last.
    pub fn lineage(&self, class: Which) -> impl Iterator<Item = Which> + Clone {
        let superclass = |&class: &Which| {
            let Which::Class(home, class) = class else { return None };
            let superclass = self.at(home, |facts| facts.file.ast()[class].superclass)?;
            Some(self.from(home, |facts| facts.kinds(superclass)).which)
        };
        let all = std::iter::successors(Some(class), superclass).take(LONGEST_LINEAGE + 1);
        all.enumerate().map(|(at, class)| if at < LONGEST_LINEAGE { class } else { Which::Several })
    }

    /// The entries of a map that has just the keys of its literal, all of them strings.
    pub fn named_entries(&self, map: Kinds) -> Option<List<ExprId>> {
        let (ast, Which::Literal(0, literal)) = (self.file.ast(), map.which) else { return None };
        let ExprKind::Map(entries) = ast[literal].kind else { return None };
        let is_named = |entry| matches!(entry, Entry::Pair(key, _) if matches!(ast[key].kind, ExprKind::String(_)));
        let is_fixed = map.types - Types::NIL == Types::MAP && !map.has(Doubt::Contents);
        (is_fixed && entries.len() <= 2 * MOST_ENTRIES && ast.entries(entries).all(is_named))
            .then_some(entries)
    }

    pub fn entry(&self, map: Kinds, entries: List<ExprId>, name: Symbol) -> Option<Kinds> {
        let (_, value) = self.file.entry(entries, &self.file.ast()[name])?;
        Some(self.kinds(value).let_loose().doubted_as(map).doubted(Doubt::Held))
    }

    /// Nothing, if no type that the owner can have has such a member.
    pub fn member(&self, owner: Kinds, name: IdentId, usage: Usage) -> Option<Kinds> {
        if owner.is_unknown() {
            return Some(Kinds::UNKNOWN);
        }
        let found =
            owner.types.each().filter_map(|one| self.member_of_type(one, owner, name, usage));
        found.reduce(|all, one| all | one)
    }

    fn member_of_type(
        &self,
        one: Types,
        owner: Kinds,
        name: IdentId,
        usage: Usage,
    ) -> Option<Kinds> {
        let (symbol, text) = (self.file.ast()[name].symbol, self.file.ast().name(name));
        let of_library = |group| {
            catalog::find(Some(group), text).filter(|_| !self.file.is_strict()).map(of_builtin)
        };
        let kinds = match (one, owner.which) {
            (Types::INSTANCE | Types::MAP | Types::CLASS, _) if usage.is(Usage::WRITTEN) => {
                Kinds::UNKNOWN
            }
            _ if usage.is(Usage::WRITTEN) => return None,
            (Types::INSTANCE, _) => return self.class_member(owner, Side::Instance, name),
            (Types::CLASS, _) => return self.class_member(owner, Side::Static, name),
            (Types::MODULE, Which::Module(home)) => {
                let declared = self.at(home, |module| module.file.global(text));
                let is_whole = self.at(home, |module| module.file.errors().next().is_none());
                let found =
                    declared.map(|it| self.from(home, |module| module.read(Place::Variable(it))));
                found.or((!is_whole).then_some(Kinds::UNKNOWN))?
            }
            (Types::MODULE | Types::FUNCTION, Which::Builtin(group)) => of_library(group.name)?,
            (Types::MODULE | Types::FUNCTION, Which::Several) => Kinds::UNKNOWN,
            (Types::MAP, _) => match (self.named_entries(owner), of_library("map")) {
                (Some(_), Some(own)) if MAP_MEMBERS.contains(&text) => own,
                (Some(entries), own)
                    if own.is_none() || self.file.entry(entries, text).is_none() =>
                {
                    self.entry(owner, entries, symbol).or(own)?
                }
                // A key may come first, unless no function is ever put under one of that name.
                (_, Some(own))
                    if usage.is(Usage::CALLED)
                        && (MAP_MEMBERS.contains(&text) || !self.may_define(symbol)) =>
                {
                    own
                }
                _ if usage.is(Usage::CALLED) && !self.may_define(symbol) => return None,
                (_, Some(_)) => Kinds::UNKNOWN,
                (_, None) => owner.item(),
            },
            _ => of_library(one.name())?,
        };
        Some(kinds.doubted_as(owner))
    }

    /// Whether any class, field or key of the program may have that name.
    pub fn may_define(&self, name: Symbol) -> bool {
        !self.is_whole || self.file.index().is_member_or_key(name)
    }

    fn class_member(&self, owner: Kinds, side: Side, name: IdentId) -> Option<Kinds> {
        let (symbol, text) = (self.file.ast()[name].symbol, self.file.ast().name(name));
        let field = || self.read(Place::Field(symbol)).let_loose().doubted(Doubt::Held);
        let is_set_outside = self.outside_fields.contains(&symbol);
        let sets_it = |module: &Facts| {
            module.file.symbol(text).is_some_and(|it| module.outside_fields.contains(&it))
        };
        let homes = self.homes.borrow().len() as Home;
        if (1..=homes).any(|home| self.at(home, sets_it)) {
            return Some(Kinds::UNKNOWN);
        }
        let mut lineage = self.lineage(owner.which);
        let declared = lineage.clone().find_map(|class| {
            let Which::Class(home, class) = class else { return None };
            self.at(home, |facts| facts.declared(class, side, text)).map(|member| (home, member))
        });
        let only_here = |it: Which| matches!(it, Which::Class(0, _));
        let kinds = match declared {
            Some((home, Some(MemberKind::Method(it) | MemberKind::StaticMethod(it)))) => {
                // A field of the same name would hide it.
                let hider = (self.uses(Place::Field(symbol)).any.is(Usage::WRITTEN)).then(field);
                Kinds::being(Types::FUNCTION, Which::Function(home, it)) | hider.unwrap_or_default()
            }
            Some((home, Some(MemberKind::Getter(it)))) => {
                self.result_of(Kinds::being(Types::FUNCTION, Which::Function(home, it)))
            }
            // Which subclass it is makes no difference to a field.
            Some((_, None | Some(MemberKind::StaticField(_))))
                if lineage.all(only_here) && !self.file.index().is_method(symbol) =>
            {
                return Some(field());
            }
            // A superclass that has not been evaluated yet will bring this here again.
            None if lineage.clone().any(|it| it == Which::Nothing) => Kinds::default(),
            None if !is_set_outside && lineage.all(|it| matches!(it, Which::Class(..))) => {
                return None;
            }
            _ => Kinds::UNKNOWN,
        };
        Some(kinds.doubted_as(owner))
    }

    /// How a class itself declares a member, if it does. One that it only assigns to has no kind.
    fn declared(&self, class: ClassId, side: Side, name: &str) -> Option<Option<MemberKind>> {
        let index = self.file.index();
        Some(match index.role(index.member(class, side, self.file.symbol(name)?)?) {
            Role::Member(_, member) => Some(self.file.ast()[member].kind),
            _ => None,
        })
    }
}
