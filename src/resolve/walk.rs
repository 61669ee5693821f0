//! The walk over the tree, which binds each name in the order that a program declares them.

use super::errors::Mistake;
use super::scopes::Scopes;
use super::{Binding, FunctionScope, Local, LocalId, MAX_ARGUMENTS, Resolution, Role};
use crate::source::{Source, Span};
use crate::syntax::ast::{
    Ast, ClassId, ExprId, ExprKind, FunctionId, Id, IdentId, List, StmtId, StmtKind, Symbol,
};
use crate::syntax::with_stack;

pub(super) fn program(source: &Source, ast: &Ast, empty: Resolution) -> Resolution {
    let mut walk = Walk {
        source,
        ast,
        out: empty,
        scopes: Scopes::new(ast.symbols.len()),
        scope: Span::default(),
        place: Place::default(),
        initializing: Vec::new(),
    };
    walk.statements(ast.top_level);
    walk.out
}

struct Walk<'a> {
    source: &'a Source,
    ast: &'a Ast,
    out: Resolution,
    scopes: Scopes,
    scope: Span,
    place: Place,
    /// The locals whose initialisers are being walked.
    initializing: Vec<LocalId>,
}

/// What surrounds the code being walked.
#[derive(Clone, Copy, Default)]
struct Place {
    function: Option<FunctionId>,
    class: Option<ClassId>,
    is_in_loop: bool,
    /// Under a header that did not parse, which may have been any of the above.
    is_unknown: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Read,
    Write,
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
            StmtKind::ForIn { name, items, body } => {
                self.expression(items);
                self.scoped(span, |walk| {
                    walk.declare(name, None);
                    walk.repeated([None, None], body);
                });
            }
            StmtKind::Break | StmtKind::Continue if self.place.is_in_loop => {}
            StmtKind::Break => self.misplaced(Mistake::OutsideLoop(span, "break")),
            StmtKind::Continue => self.misplaced(Mistake::OutsideLoop(span, "continue")),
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

    fn variable(&mut self, id: StmtId, name: IdentId, value: Option<ExprId>) {
        if self.scopes.is_top_level() {
            value.into_iter().for_each(|value| self.expression(value));
            self.declare(name, Some(id));
            return;
        }
        let (Some(local), Some(value)) = (self.declare(name, Some(id)), value) else { return };
        self.initializing.push(local);
        self.expression(value);
        self.initializing.pop();
        // A closure can copy itself, but any other value is not there yet to be copied.
        let local = &mut self.out.locals[local.index()];
        if local.is_captured && !matches!(self.ast[value].kind, ExprKind::Function(_)) {
            local.is_reassigned = true;
        }
    }

    fn repeated(&mut self, clauses: [Option<ExprId>; 2], body: StmtId) {
        self.within(Place { is_in_loop: true, ..self.place }, |walk| {
            clauses.into_iter().flatten().for_each(|clause| walk.expression(clause));
            walk.nested(body);
        });
    }

    fn return_statement(&mut self, span: Span, value: Option<ExprId>) {
        match (self.place.function, value) {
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

    fn class(&mut self, statement: StmtId, id: ClassId) {
        let (ast, class) = (self.ast, self.ast[id]);
        if let Some(superclass) = class.superclass {
            match ast[superclass].kind {
                ExprKind::Variable(name) if ast[name].symbol == ast[class.name].symbol => {
                    self.report(Mistake::InheritsItself(class.name, name));
                }
                _ => self.expression(superclass),
            }
        }
        self.declare(class.name, Some(statement));
        self.scoped(ast[statement].span, |walk| {
            if class.superclass.is_some() {
                walk.out.superclasses[id.index()] = Some(walk.declare_implied("super"));
            }
            walk.within(Place { class: Some(id), ..walk.place }, |walk| {
                for method in ast.items(class.methods) {
                    let is_init = ast[method].name.is_some_and(|name| ast.name(name) == "init");
                    walk.function(method, if is_init { Role::Initializer } else { Role::Method });
                }
            });
        });
    }

    fn function(&mut self, id: FunctionId, role: Role) {
        let (ast, function) = (self.ast, self.ast[id]);
        if let Some(extra) = ast.items(function.parameters).nth(MAX_ARGUMENTS) {
            self.report(Mistake::TooMany(ast[extra].span, "parameters"));
        }
        self.scopes.open_function();
        self.within(Place { function: Some(id), is_in_loop: false, ..self.place }, |walk| {
            walk.scoped(function.span, |walk| {
                let receiver = (role != Role::Function).then(|| walk.declare_implied("this"));
                walk.out.functions[id.index()] = FunctionScope { role, receiver, captures: vec![] };
                for parameter in ast.items(function.parameters) {
                    walk.declare(parameter, None);
                }
                walk.statements(function.body);
            });
        });
        self.out.functions[id.index()].captures = self.scopes.close_function();
    }

    fn expression(&mut self, id: ExprId) {
        let ast = self.ast;
        match ast[id].kind {
            ExprKind::Variable(name) => self.refer(name, Use::Read),
            ExprKind::Function(function) => self.function(function, Role::Function),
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
            kind => {
                match kind {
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

    fn operand(&mut self, id: ExprId) {
        match self.ast[id].is_deep() {
            true => with_stack(|| self.expression(id)),
            false => self.expression(id),
        }
    }

    /// Gives the new local, or nothing for a global.
    fn declare(&mut self, name: IdentId, declaration: Option<StmtId>) -> Option<LocalId> {
        let symbol = self.ast[name].symbol;
        if let Some(statement) = declaration.filter(|_| self.scopes.is_top_level()) {
            let global = &mut self.out.globals[symbol.index()];
            global.is_reassigned |= global.declaration.is_some();
            global.declaration.get_or_insert((name, statement));
            self.out.bindings[name.index()] = Binding::Global;
            return None;
        }
        let local = self.new_local(Some(name), declaration);
        self.out.bindings[name.index()] = Binding::Local(local);
        let earlier = self.scopes.declare(symbol, local);
        if let Some(earlier) = earlier.and_then(|earlier| self.out.local(earlier).name) {
            self.report(Mistake::Duplicate(name, earlier));
        }
        Some(local)
    }

    fn declare_implied(&mut self, keyword: &str) -> LocalId {
        let local = self.new_local(None, None);
        if let Some(symbol) = self.ast.symbols.get_index_of(keyword) {
            self.scopes.declare(Symbol::at(symbol), local);
        }
        local
    }

    fn new_local(&mut self, name: Option<IdentId>, declaration: Option<StmtId>) -> LocalId {
        self.out.locals.push(Local {
            name,
            declaration,
            scope: self.scope,
            is_read: false,
            is_reassigned: false,
            is_captured: false,
        });
        LocalId::at(self.out.locals.len() - 1)
    }

    fn refer(&mut self, name: IdentId, how: Use) {
        let symbol = self.ast[name].symbol;
        let binding = self.scopes.find(symbol);
        self.out.bindings[name.index()] = binding;
        let (Binding::Local(id) | Binding::Capture(id, _)) = binding else {
            let global = &mut self.out.globals[symbol.index()];
            let is_top_level = self.place.function.is_none();
            global.is_reassigned |= how == Use::Write;
            global.is_used_in_function |= !is_top_level;
            global.is_used_in_loop |= is_top_level && self.place.is_in_loop;
            global.is_used_early |= is_top_level && global.declaration.is_none();
            return;
        };
        let local = &mut self.out.locals[id.index()];
        local.is_read |= how == Use::Read;
        local.is_reassigned |= how == Use::Write;
        local.is_captured |= binding != Binding::Local(id);
        if binding == Binding::Local(id)
            && self.initializing.last() == Some(&id)
            && let Some(declared) = local.name
        {
            self.report(Mistake::OwnInitializer(name, declared));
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
        if !self.place.is_unknown {
            self.report(mistake);
        }
    }

    fn report(&mut self, mistake: Mistake) {
        self.out.errors.push(mistake.describe(self.source, self.ast));
    }
}
