//! Where variables and fields get their values.

use super::{Kinds, Program, Which};
use crate::resolve::Binding;
use crate::source::Span;
use crate::syntax::ast::{
    ExprId, ExprKind, FunctionId, Id, IdentId, MemberKind, PatternKind, StmtId, StmtKind,
};

/// A way in which a variable gets a value.
#[derive(Clone, Copy)]
pub(crate) enum Write {
    /// An initialiser, or the right side of `=`.
    Value(ExprId),
    /// `var name;`
    Unset,
    /// The variable of a loop over this.
    ItemOf(ExprId),
    /// The parameter at this position.
    Parameter(FunctionId, usize),
    /// `fun name` or `class name`.
    Declaration,
    /// A part of a value that a pattern takes apart.
    Part,
}

impl Program<'_> {
    pub fn is_same_variable(&self, a: IdentId, b: IdentId) -> bool {
        let home = |name| match self.resolution.binding(name) {
            Binding::Capture(local, _) => Binding::Local(local),
            binding => binding,
        };
        self.ast[a].symbol == self.ast[b].symbol && home(a) == home(b)
    }

    /// The statement that gives a variable the only value it ever has.
    pub fn constant_declaration(&self, name: IdentId) -> Option<StmtId> {
        let declaration = match self.resolution.binding(name) {
            Binding::Global if self.file.is_declared_at(name) => {
                self.resolution.global(self.ast[name].symbol).declaration?.1
            }
            _ => self.file.local(name)?.declaration?,
        };
        (!self.file.is_reassigned(name)).then_some(declaration)
    }

    /// What `expr` stands for, if it is a variable that never changes, and else `expr`.
    pub fn constant_value(&self, expr: ExprId) -> ExprId {
        let expr = self.ast.ungrouped(expr);
        let ExprKind::Variable(name) = self.ast[expr].kind else { return expr };
        match self.constant_declaration(name).map(|statement| self.ast[statement].kind) {
            Some(StmtKind::Var(_, Some(value))) => self.ast.ungrouped(value),
            _ => expr,
        }
    }

    /// Whether this is a variable that nothing can have touched when it is first used here. It takes a
    /// pass over the program.
    pub fn is_untouched(&self, variable: ExprId) -> bool {
        let (ast, ExprKind::Variable(name)) = (self.ast, self.ast[variable].kind) else {
            return false;
        };
        let (span, start) = (ast[name].span, ast[self.constant_value(variable)].span);
        // An inner loop may have no turns at first, and then the rest of the outer one comes before it.
        let around = |inner: &Span| {
            self.region(Span { start: inner.start.checked_sub(1)?, ..*inner }).repeated
        };
        let loops = Vec::from_iter(std::iter::successors(self.region(span).repeated, around));
        let comes_round =
            |other| loops.last().is_some_and(|it| it.contains(other)) && !loops[0].contains(other);
        let is_earlier = |it: IdentId| {
            (ast[it].span < span || comes_round(ast[it].span)) && self.is_same_variable(it, name)
        };
        self.region(start).function == self.region(span).function
            && !self.is_guarded(span)
            && !self
                .exprs()
                .any(|(_, kind)| matches!(kind, ExprKind::Variable(it) if is_earlier(it)))
    }

    /// The file's own function that `callee` is. A method of an unknown object counts if no other has its name.
    pub fn function_meant_by(&self, callee: ExprId) -> Option<FunctionId> {
        let ast = self.ast;
        match (self.kinds(callee), ast[callee].kind) {
            (Kinds { which: Which::Function(0, function), .. }, _) => Some(function),
            (kinds, ExprKind::Get(_, name))
                if kinds.sure().is_none() || kinds.which == Which::Several =>
            {
                let mut all = self.members_named(ast.name(name));
                match all.next().filter(|_| all.next().is_none())?.kind {
                    MemberKind::Method(function) | MemberKind::StaticMethod(function) => {
                        Some(function)
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// As far as they are plain names, each for one argument.
    pub fn parameter_names(&self, function: FunctionId) -> Vec<IdentId> {
        let all = self.ast.items(self.ast[function].parameters).map(|it| self.ast[it]);
        all.map_while(|it| self.ast.plain_name(it.pattern).filter(|_| !it.is_rest)).collect()
    }

    /// Each place where the variable gets a new value, with the name there, in source order.
    pub fn writes(&self, variable: IdentId) -> Vec<(Span, Write)> {
        let ast = self.ast;
        let declarations = ast.stmts.iter().filter_map(|statement| match statement.kind {
            StmtKind::Var(name, value) => Some((name, value.map_or(Write::Unset, Write::Value))),
            StmtKind::Fun(name, _) => Some((name, Write::Declaration)),
            StmtKind::Class(class) => Some((ast[class].name, Write::Declaration)),
            StmtKind::ForIn { key: None, item, items, .. }
                if let Some(name) = self.ast.plain_name(item) =>
            {
                Some((name, Write::ItemOf(items)))
            }
            _ => None,
        });
        let parameters = (0..ast.functions.len()).map(FunctionId::at).flat_map(|function| {
            let names = self.parameter_names(function).into_iter().enumerate();
            names.map(move |(position, name)| (name, Write::Parameter(function, position)))
        });
        let assignments = self.assignments().filter_map(|(target, value)| match ast[target].kind {
            ExprKind::Variable(name) => Some((name, Write::Value(value))),
            _ => None,
        });
        let parts = ast.patterns.iter().filter_map(|pattern| match pattern.kind {
            PatternKind::Bind(name) => Some((name, Write::Part)),
            PatternKind::Target(target) if let ExprKind::Variable(name) = ast[target].kind => {
                Some((name, Write::Part))
            }
            _ => None,
        });
        let all = declarations.chain(parameters).chain(assignments).chain(parts);
        let own = all.filter(|&(name, _)| self.is_same_variable(name, variable));
        let mut writes: Vec<_> = own.map(|(name, write)| (ast[name].span, write)).collect();
        writes.sort_by_cached_key(|&(span, _)| span);
        // A parameter and a loop's variable are patterns too.
        writes.dedup_by_key(|&mut (span, _)| span);
        writes
    }

    /// The target and the value of each `a.name = value`, whatever `a` is.
    pub fn field_writes(&self, name: &str) -> impl Iterator<Item = (ExprId, ExprId)> {
        self.assignments().filter(move |&(target, _)| {
            matches!(self.ast[target].kind, ExprKind::Get(_, field) if self.ast.name(field) == name)
        })
    }

    /// The target and the value of each plain `=`.
    pub fn assignments(&self) -> impl Iterator<Item = (ExprId, ExprId)> {
        self.exprs().filter_map(|(_, kind)| match kind {
            ExprKind::Assign { operator: None, target, value } => Some((target, value)),
            _ => None,
        })
    }

    /// The names of the declarations that are in sight at `span`, the innermost first.
    pub fn declarations_in_sight(&self, span: Span) -> impl Iterator<Item = IdentId> + Clone {
        let Program { ast, resolution, .. } = *self;
        let locals = resolution.locals.iter().rev().filter(move |local| local.scope.contains(span));
        let locals = locals.filter_map(|local| local.name).filter(move |&it| ast[it].span < span);
        let globals = resolution.globals.iter().filter_map(|global| Some(global.declaration?.0));
        // An operator's global has a space in its name.
        locals.chain(globals).filter(|&name| !ast.name(name).contains(' '))
    }
}
