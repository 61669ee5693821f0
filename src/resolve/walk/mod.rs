//! The walk over the tree, which binds each name in the order that a program declares them.

mod declarations;
mod names;
mod patterns;

use std::mem::{Discriminant, discriminant};

use foldhash::HashSet;

use super::errors::{Barrier, Mistake};
use super::scopes::Scopes;
use super::{MAX_ARGUMENTS, Resolution, Role};
use crate::source::{Source, Span};
use crate::syntax::ast::{
    Ast, ClassId, ExprId, ExprKind, FunctionId, IdentId, List, StmtId, StmtKind,
};
use crate::syntax::{Parsed, with_stack};
use names::Use;

pub(super) fn program(source: &Source, parsed: &Parsed, empty: Resolution) -> Resolution {
    let ast = &parsed.ast;
    let mut walk = Walk {
        source,
        ast,
        is_strict: parsed.dialect.strict,
        out: empty,
        scopes: Scopes::new(ast.symbols.len()),
        scope: Span::default(),
        place: Place::default(),
        is_pending: Vec::new(),
        cures: HashSet::default(),
    };
    walk.statements(ast.top_level);
    walk.out
}

struct Walk<'a> {
    source: &'a Source,
    ast: &'a Ast,
    is_strict: bool,
    out: Resolution,
    scopes: Scopes,
    scope: Span,
    place: Place,
    /// For each local, whether the code being walked runs before it has its value.
    is_pending: Vec<bool>,
    /// The kinds of mistake that have been reported, each with the place that would cure it.
    cures: HashSet<(Discriminant<Mistake>, Span)>,
}

/// What surrounds the code being walked.
#[derive(Clone, Copy, Default)]
struct Place {
    function: Option<FunctionId>,
    class: Option<ClassId>,
    is_in_loop: bool,
    /// In a loop's body. A `match` can put a `break` in its condition too.
    can_break: bool,
    barrier: Barrier,
    /// In a parameter, whose default runs before the function's body does.
    is_in_parameter: bool,
    /// In a static field's value, and in no class inside that.
    is_in_static_field: bool,
    /// Under a header that did not parse, which may have been any of the above.
    is_unknown: bool,
}

impl Walk<'_> {
    fn statements(&mut self, statements: List<StmtId>) {
        for statement in self.ast.items(statements) {
            self.statement(statement);
        }
    }

    /// Walks the body of an `if`, a loop or a `try`.
    fn nested(&mut self, statement: StmtId) {
        with_stack(|| self.statement(statement));
    }

    fn statement(&mut self, id: StmtId) {
        let (ast, span) = (self.ast, self.ast[id].span);
        match ast[id].kind {
            StmtKind::Expr(value) | StmtKind::Print(value) | StmtKind::Throw(value) => {
                self.expression(value);
            }
            StmtKind::Var(name, value) => self.variable(id, name, value),
            StmtKind::Destructure(pattern, value) => self.destructure(id, pattern, value),
            StmtKind::Vars(each) => self.statements(each),
            StmtKind::Fun(name, function) => {
                self.declare(name, Some(id));
                self.function(function, Role::Function);
            }
            StmtKind::Class(class) => self.class(id, class),
            StmtKind::Block(body) => self.scoped(span, |walk| walk.statements(body)),
            StmtKind::If { conditions, branches, otherwise } => {
                for (condition, branch) in ast.items(conditions).zip(ast.items(branches)) {
                    self.expression(condition);
                    self.nested(branch);
                }
                otherwise.into_iter().for_each(|branch| self.nested(branch));
            }
            StmtKind::While { condition, body } => self.repeated([Some(condition), None], body),
            StmtKind::For { start, condition, step, body } => self.scoped(span, |walk| {
                start.into_iter().for_each(|start| walk.statement(start));
                walk.repeated([condition, step], body);
            }),
            StmtKind::ForIn { key, item, items, body } => {
                self.expression(items);
                self.scoped(span, |walk| {
                    key.into_iter().chain([item]).for_each(|pattern| walk.binder(pattern));
                    walk.repeated([None, None], body);
                });
            }
            StmtKind::Break | StmtKind::Continue if self.place.can_break => {}
            StmtKind::Break => {
                self.misplaced(Mistake::OutsideLoop(span, "break", self.place.barrier))
            }
            StmtKind::Continue => {
                self.misplaced(Mistake::OutsideLoop(span, "continue", self.place.barrier))
            }
            StmtKind::Return(value) => self.return_statement(span, value),
            StmtKind::Try { body, catch, finally } => {
                self.nested(body);
                if let Some((name, handler)) = catch {
                    self.scoped(ast[name].span.to(ast[handler].span), |walk| {
                        walk.declare(name, None);
                        walk.statement(handler);
                    });
                }
                finally.into_iter().for_each(|finally| self.nested(finally));
            }
            StmtKind::Import { name, .. } => self.top_level_only(id, name, "An import"),
            StmtKind::Operator { name, value } => {
                self.expression(value);
                self.top_level_only(id, name, "An operator declaration");
            }
            StmtKind::Error(block) => {
                let place = Place { is_unknown: true, ..self.place };
                self.within(place, |walk| block.into_iter().for_each(|block| walk.nested(block)));
            }
        }
    }

    fn repeated(&mut self, clauses: [Option<ExprId>; 2], body: StmtId) {
        self.within(
            Place { is_in_loop: true, can_break: false, barrier: Barrier::Condition, ..self.place },
            |walk| {
                clauses.into_iter().flatten().for_each(|clause| walk.expression(clause));
                walk.place.can_break = true;
                walk.nested(body);
            },
        );
    }

    fn return_statement(&mut self, span: Span, value: Option<ExprId>) {
        match (self.place.function, value) {
            _ if self.place.is_in_parameter => self.misplaced(Mistake::ReturnInDefault(span)),
            (None, _) => self.misplaced(Mistake::TopLevelReturn(span)),
            (Some(function), Some(value))
                if self.out.function(function).role == Role::Initializer =>
            {
                self.misplaced(Mistake::InitializerReturn(span, value, function));
            }
            _ => {}
        }
        value.into_iter().for_each(|value| self.expression(value));
    }

    fn top_level_only(&mut self, id: StmtId, name: IdentId, what: &'static str) {
        if !self.scopes.is_top_level() {
            self.misplaced(Mistake::NotTopLevel(self.ast[id].span, what));
        }
        self.declare(name, Some(id));
    }

    fn expression(&mut self, id: ExprId) {
        let ast = self.ast;
        match ast[id].kind {
            ExprKind::Variable(name) => self.refer(name, Use::Read),
            ExprKind::Function(function) => self.function(function, Role::Function),
            ExprKind::This(_) | ExprKind::Super { .. } if self.place.is_in_static_field => {
                self.misplaced(Mistake::ThisInStaticField(ast[id].span));
            }
            ExprKind::This(this) => match self.place.class {
                Some(_) => self.refer(this, Use::Read),
                None => self.misplaced(Mistake::ThisOutsideClass(ast[id].span)),
            },
            ExprKind::Super { class, this, .. } => match self.place.class {
                Some(owner) if ast[owner].superclass.is_some() => {
                    self.refer(class, Use::Read);
                    self.refer(this, Use::Read);
                }
                owner => self.misplaced(Mistake::NoSuperclass(ast[class].span, owner)),
            },
            ExprKind::Assign { operator, target, value }
                if let ExprKind::Variable(name) = ast[target].kind =>
            {
                if operator.is_some() {
                    self.refer(name, Use::Read);
                }
                self.refer(name, Use::Write);
                self.operand(value);
            }
            ExprKind::AssignPattern(pattern, value) => {
                self.operand(value);
                self.pattern(pattern, None);
            }
            ExprKind::Match(subject, arms) => {
                self.operand(subject);
                ast.items(arms).for_each(|arm| self.arm(ast[arm]));
            }
            kind => {
                match kind {
                    ExprKind::Yield(_) | ExprKind::YieldFrom(_) => {
                        self.check_yield(ast[id].operator)
                    }
                    ExprKind::Declared(name, _) => self.refer(name, Use::Read),
                    ExprKind::Call(_, arguments)
                        if let Some(extra) = ast.items(arguments).nth(MAX_ARGUMENTS) =>
                    {
                        self.report(Mistake::TooMany(ast[extra].span, "arguments"));
                    }
                    _ => {}
                }
                ast.operands(kind).into_iter().for_each(|operand| self.operand(operand));
            }
        }
    }

    fn check_yield(&mut self, keyword: Span) {
        let function = self.place.function.filter(|_| !self.place.is_in_parameter);
        if !function.is_some_and(|function| self.ast[function].is_generator) {
            let role = function.map(|function| (function, self.out.function(function).role));
            self.misplaced(Mistake::YieldOutsideGenerator(keyword, role));
        }
    }

    fn operand(&mut self, id: ExprId) {
        match self.ast[id].is_deep() {
            true => with_stack(|| self.expression(id)),
            false => self.expression(id),
        }
    }

    fn scoped(&mut self, span: Span, body: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.scope, span);
        self.scopes.open_block();
        with_stack(|| body(self));
        self.scopes.close_block();
        self.scope = outer;
    }

    fn within(&mut self, place: Place, body: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.place, place);
        body(self);
        self.place = outer;
    }

    /// Reports a mistake that depends on what surrounds it.
    fn misplaced(&mut self, mistake: Mistake) {
        // One edit, such as adding a superclass, cures all the mistakes of a kind, so they are
        // reported once. The book reports each.
        let cure = match mistake {
            Mistake::NoSuperclass(_, Some(class)) => Some(self.ast[self.ast[class].name].span),
            Mistake::ThisOutsideClass(_)
            | Mistake::NoSuperclass(..)
            | Mistake::YieldOutsideGenerator(..) => {
                self.place.function.map(|function| self.ast[function].signature)
            }
            _ => None,
        };
        let is_repeat = cure.is_some_and(|cure| !self.cures.insert((discriminant(&mistake), cure)));
        if !self.place.is_unknown && (self.is_strict || !is_repeat) {
            self.report(mistake);
        }
    }

    fn report(&mut self, mistake: Mistake) {
        self.out.errors.push(mistake.describe(self.source, self.ast));
    }
}
