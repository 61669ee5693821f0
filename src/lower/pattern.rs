//! Patterns. A part is read into a new register, which then becomes its variable's home.

use super::Lowering;
use super::variable::Home;
use crate::bytecode::{Constant, Instr, Label, Parts, Reg, Wanted};
use crate::resolve::Binding;
use crate::source::Span;
use crate::syntax::ast::{ExprId, FieldId, IdentId, List, PatternId, PatternKind};
use crate::syntax::with_stack;

/// The value that a pattern is matched against.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub register: Reg,
    /// Whether a variable may take the register for its own.
    pub is_spare: bool,
}

impl Subject {
    fn spare(register: Reg) -> Subject {
        Subject { register, is_spare: true }
    }
}

impl Lowering<'_> {
    /// `var pattern = value;`
    pub(super) fn destructure(&mut self, pattern: PatternId, value: ExprId) {
        let top = self.out.top;
        self.make_homes(pattern, false);
        self.evaluate_into(pattern, value);
        self.note_pattern(pattern);
        let is_local = |name| matches!(self.resolution.binding(name), Binding::Local(_));
        if !self.ast.bound_names(pattern).any(is_local) {
            self.out.top = top;
        }
    }

    /// Makes variables of a register that already has its value.
    pub(super) fn bind(&mut self, pattern: PatternId, register: Reg) {
        match self.ast.plain_name(pattern) {
            Some(name) => self.adopt(name, register),
            None => {
                self.make_homes(pattern, false);
                self.take_apart(pattern, Subject::spare(register), None);
                self.note_pattern(pattern);
            }
        }
    }

    /// Evaluates `value`, and matches the pattern against it.
    pub(super) fn evaluate_into(&mut self, pattern: PatternId, value: ExprId) {
        let top = self.out.top;
        let register = self.first(value, None, self.may_assign(pattern));
        self.take_apart(pattern, Subject { register, is_spare: register.index() >= top }, None);
    }

    /// Whether a variable may change before the pattern has read all that it needs of its subject.
    pub(super) fn may_assign(&self, pattern: PatternId) -> bool {
        let ast = self.ast;
        ast.subpatterns(pattern).any(|inner| match ast[inner].kind {
            PatternKind::Target(target) => inner != pattern || ast[target].assigns,
            PatternKind::Record { fields, .. } => {
                ast.items(fields).filter_map(|field| ast[field].default).any(|it| ast[it].assigns)
            }
            _ => false,
        })
    }

    /// Allocates the pattern's variables before matching: `all` of them, or else only those in
    /// cells, which a closure may capture before they have their values.
    pub(super) fn make_homes(&mut self, pattern: PatternId, all: bool) {
        for name in self.ast.bound_names(pattern) {
            let Binding::Local(local) = self.resolution.binding(name) else { continue };
            let is_cell = self.needs_cell(name);
            if all || is_cell {
                let register = self.out.reserve(1);
                self.scopes.bind(local, register);
                if is_cell {
                    let src = self.constant(Constant::Nil);
                    self.emit(Instr::NewCell { dst: register, src }, self.ast[name].span);
                    self.note_local(name, register);
                }
            }
        }
    }

    /// Binds the pattern's names. If the subject does not fit, it jumps to `otherwise` or fails.
    pub(super) fn take_apart(
        &mut self,
        pattern: PatternId,
        subject: Subject,
        otherwise: Option<Label>,
    ) {
        let (src, span) = (subject.register, self.ast[pattern].span);
        match self.ast[pattern].kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(name) => self.bind_part(name, subject),
            PatternKind::Target(target) => {
                let (top, place) = (self.out.top, self.place(target, target));
                self.write_place(place, src.into());
                self.out.top = top;
            }
            PatternKind::Rest(inner) => self.take_apart(inner, subject, otherwise),
            PatternKind::Literal(literal) => {
                let compared = (src, self.literal_in_pattern(literal));
                self.require(src, Wanted::Literal, otherwise, span, |this, when, to| {
                    this.jump_on_equal(compared, when, to, span);
                });
            }
            PatternKind::List(items) => with_stack(|| self.unpack(items, src, otherwise, span)),
            PatternKind::Record { class, fields } => {
                self.check_record(class, fields, src, otherwise, span);
                with_stack(|| {
                    self.ast.items(fields).for_each(|it| self.field(it, src, otherwise, span))
                });
            }
        }
    }

    pub(super) fn literal_in_pattern(&self, literal: ExprId) -> Constant {
        self.literal(literal).expect("the grammar takes only a literal there")
    }

    fn bind_part(&mut self, name: IdentId, Subject { register, is_spare }: Subject) {
        if let Binding::Local(local) = self.resolution.binding(name)
            && !self.scopes.is_bound(local)
        {
            let home = if is_spare { register } else { self.out.reserve(1) };
            self.scopes.bind(local, home);
        }
        match self.home(name) {
            Home::Global(global) => {
                self.emit(
                    Instr::DefineGlobal { name: global, src: register.into() },
                    self.ast[name].span,
                );
            }
            _ => self.store(name, register.into()),
        }
    }

    /// Emits a check that `src` fits. `test` is given a truth value, and emits a jump that is taken
    /// when the fit has that value.
    fn require(
        &mut self,
        src: Reg,
        wanted: Wanted,
        otherwise: Option<Label>,
        span: Span,
        test: impl FnOnce(&mut Self, bool, Label),
    ) {
        if let Some(otherwise) = otherwise {
            return test(self, false, otherwise);
        }
        let fits = self.out.label();
        test(self, true, fits);
        self.emit(Instr::Mismatch { src, wanted }, span);
        self.out.place(fits);
    }

    fn rest_in(&self, items: List<PatternId>) -> Option<usize> {
        self.ast.items(items).position(|item| matches!(self.ast[item].kind, PatternKind::Rest(_)))
    }

    fn unpack(&mut self, items: List<PatternId>, src: Reg, otherwise: Option<Label>, span: Span) {
        let is_nameless = |last: PatternId| matches!(self.ast[last].kind, PatternKind::Rest(inner) if matches!(self.ast[inner].kind, PatternKind::Wildcard));
        let allows_more = self.ast.items(items).next_back().is_some_and(is_nameless);
        let count = items.len() - usize::from(allows_more);
        let (first, rest) = (self.out.reserve(count), self.rest_in(items).filter(|&at| at < count));
        let parts =
            Parts { first, count: count as u16, rest: rest.map(|at| at as u16), allows_more };
        self.emit(
            otherwise.map_or(Instr::Unpack { parts, src }, |to| Instr::TryUnpack {
                parts,
                src,
                to,
            }),
            span,
        );
        for (index, item) in self.ast.items(items).take(count).enumerate() {
            self.take_apart(
                item,
                Subject::spare(Reg(first.0.wrapping_add(index as u16))),
                otherwise,
            );
        }
    }

    fn check_record(
        &mut self,
        class: Option<ExprId>,
        fields: List<FieldId>,
        src: Reg,
        otherwise: Option<Label>,
        span: Span,
    ) {
        let ast = self.ast;
        if let Some(class) = class {
            let (top, dst) = (self.out.top, self.out.reserve(1));
            let (site, class) =
                (self.site(ast[class].span, class, class), self.first(class, Some(dst), false));
            self.out.emit(Instr::Is { dst, src, class }, site);
            self.require(src, Wanted::Instance, otherwise, span, |this, when, to| {
                this.emit(Instr::JumpIf { when, src: dst, to }, span);
            });
            self.out.top = top;
        } else if let Some(to) = otherwise {
            self.emit(Instr::JumpUnlessRecord { src, to }, span);
        } else if ast.items(fields).next().is_none_or(|first| ast[first].default.is_some()) {
            // Otherwise reading the first field is test enough.
            self.require(src, Wanted::Record, None, span, |this, _, fits| {
                let to = this.out.label();
                this.emit(Instr::JumpUnlessRecord { src, to }, span);
                this.emit(Instr::Jump { to: fits }, span);
                this.out.place(to);
            });
        }
    }

    fn field(&mut self, id: FieldId, object: Reg, otherwise: Option<Label>, span: Span) {
        let (field, dst) = (self.ast[id], self.out.reserve(1));
        let key = self.constant(self.literal_in_pattern(field.key));
        if field.default.is_none() && otherwise.is_none() {
            self.emit(Instr::GetPart { dst, object, key }, span);
        } else {
            self.emit(Instr::FindPart { dst, object, key }, span);
        }
        match (field.default, otherwise) {
            (Some(default), _) => self.default(dst, default),
            // A missing part equals no literal, so its absence needs no test of its own.
            (None, Some(to))
                if !matches!(self.ast[field.pattern].kind, PatternKind::Literal(_)) =>
            {
                self.emit(Instr::JumpIfGiven { when: false, src: dst, to }, span);
            }
            (None, _) => {}
        }
        self.take_apart(field.pattern, Subject::spare(dst), otherwise);
    }

    /// Evaluates `default` into `dst` if that was left out.
    pub(super) fn default(&mut self, dst: Reg, default: ExprId) {
        let to = self.out.label();
        self.emit(Instr::JumpIfGiven { when: true, src: dst, to }, self.ast[default].span);
        with_stack(|| self.put(dst, default));
        self.out.place(to);
    }
}
