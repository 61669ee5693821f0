//! Patterns. Their variables are declared first, and each gets its value in source order, so that
//! a default can use those before it.

use foldhash::HashMap;

use super::names::Use;
use super::{Place, Walk};
use crate::resolve::errors::{Barrier, Mistake};
use crate::syntax::ast::{
    Arm, Body, ExprId, ExprKind, Id, IdentId, List, PatternId, PatternKind, StmtId, Symbol,
};
use crate::syntax::with_stack;

type Names = HashMap<Symbol, IdentId>;

impl Walk<'_> {
    pub(super) fn destructure(&mut self, id: StmtId, pattern: PatternId, value: ExprId) {
        if self.scopes.is_top_level() {
            self.distinct_names(pattern);
            self.expression(value);
            return self.pattern(pattern, Some(id));
        }
        self.declare_all(pattern, Some(id));
        self.expression(value);
        self.pattern(pattern, None);
    }

    /// The pattern of a parameter or a loop.
    pub(super) fn binder(&mut self, pattern: PatternId) {
        if let Some(name) = self.ast.plain_name(pattern) {
            return self.declare(name, None);
        }
        self.declare_all(pattern, None);
        self.pattern(pattern, None);
    }

    pub(super) fn arm(&mut self, arm: Arm) {
        let ast = self.ast;
        self.scoped(arm.span, |walk| {
            let mut alternatives = ast.items(arm.patterns);
            if let Some(first) = alternatives.next() {
                walk.binder(first);
                alternatives.for_each(|other| walk.alternative(first, other));
            }
            arm.guard.into_iter().for_each(|guard| walk.expression(guard));
            match arm.body {
                Body::Expr(value) => walk.expression(value),
                Body::Block(block) => {
                    let barrier =
                        if walk.place.is_in_loop { walk.place.barrier } else { Barrier::Arm };
                    walk.within(Place { barrier, ..walk.place }, |walk| walk.statement(block));
                }
            }
        });
    }

    /// Binds the names of `other` to the variables that `first` has declared.
    fn alternative(&mut self, first: PatternId, other: PatternId) {
        let ast = self.ast;
        let mut unmatched = self.distinct_names(other);
        let mut uneven = None;
        for declared in ast.bound_names(first) {
            match unmatched.remove(&ast[declared].symbol) {
                Some(name) => {
                    self.out.bindings[name.index()] = self.out.binding(declared);
                    self.set_pending(name, true);
                }
                None => {
                    uneven = Some(Mistake::UnevenAlternatives(declared, other));
                    break;
                }
            }
        }
        let extra = || Some(Mistake::UnevenAlternatives(unmatched.into_values().min()?, first));
        uneven.or_else(extra).into_iter().for_each(|mistake| self.report(mistake));
        self.pattern(other, None);
    }

    fn declare_all(&mut self, pattern: PatternId, declaration: Option<StmtId>) {
        for name in self.ast.bound_names(pattern) {
            self.declare(name, declaration);
            self.set_pending(name, true);
        }
    }

    /// The names of a pattern, none of which may stand in it twice.
    fn distinct_names(&mut self, pattern: PatternId) -> Names {
        let mut names = Names::default();
        for name in self.ast.bound_names(pattern) {
            let first = *names.entry(self.ast[name].symbol).or_insert(name);
            if first != name {
                self.report(Mistake::Duplicate(name, first));
            }
        }
        names
    }

    /// Walks a pattern in the order that it is matched. Globals are declared on the way, by the
    /// statement `of_globals`.
    pub(super) fn pattern(&mut self, id: PatternId, of_globals: Option<StmtId>) {
        let ast = self.ast;
        match ast[id].kind {
            PatternKind::Wildcard | PatternKind::Literal(_) => {}
            PatternKind::Bind(name) if of_globals.is_some() => self.declare(name, of_globals),
            PatternKind::Bind(name) => self.set_pending(name, false),
            PatternKind::Target(target) => match ast[target].kind {
                ExprKind::Variable(name) => self.refer(name, Use::Write),
                _ => self.operand(target),
            },
            PatternKind::Rest(inner) => self.pattern(inner, of_globals),
            PatternKind::List(items) => with_stack(|| {
                self.check_rests(items);
                ast.items(items).for_each(|item| self.pattern(item, of_globals));
            }),
            PatternKind::Record { class, fields } => with_stack(|| {
                class.into_iter().for_each(|class| self.expression(class));
                for field in ast.items(fields) {
                    ast[field].default.into_iter().for_each(|default| self.expression(default));
                    self.pattern(ast[field].pattern, of_globals);
                }
            }),
        }
    }

    fn check_rests(&mut self, items: List<PatternId>) {
        let ast = self.ast;
        let mut rests = ast.items(items).filter(|&it| matches!(ast[it].kind, PatternKind::Rest(_)));
        if let (Some(first), Some(second)) = (rests.next(), rests.next()) {
            self.report(Mistake::SecondRest(second, first));
        }
    }
}
