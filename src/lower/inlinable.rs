//! Which calls may be inlined: those of small functions that can make no call of unknown depth.
//!
//! So inlined code never recurses, and a guard need only see that a few more calls would be allowed.

use super::{Lowering, Optimiser};
use crate::bytecode::{FunctionKind, Inlined};
use crate::resolve::Binding;
use crate::syntax::ast::{
    ExprId, ExprKind, FunctionId, IdentId, List, MemberKind, ParameterId, PatternKind, StmtId,
    StmtKind,
};

/// The most nodes of the tree that one call is replaced by, and all the calls of a file.
const LARGEST: usize = 48;
const BUDGET: usize = 50_000;

/// The library's functions, besides all of `math`, that never call back.
const SELF_CONTAINED: [&str; 4] = ["chr", "num", "ord", "type"];

impl Lowering<'_> {
    /// Without this, nothing is inlined.
    pub(super) fn find_inlinable_methods(&mut self) {
        let (ast, Optimiser::WholeProgram(builtins)) = (self.ast, self.optimiser) else { return };
        if ast.members.iter().filter_map(|it| self.duty(it.kind)).any(|it| it.0.defeats_inlining())
        {
            return;
        }
        self.inliner.budget = BUDGET;
        for member in &ast.members {
            // Its guard would only slow down every `push` on a list.
            if let MemberKind::Method(method) = member.kind
                && !(builtins.has_method)(ast.name(member.name))
            {
                let entry = self.inliner.methods.entry(ast[member.name].symbol);
                entry.and_modify(|one| *one = None).or_insert(Some(method));
            }
        }
    }

    /// The function that `call` is to be replaced by.
    pub(super) fn inlinable(&mut self, call: ExprId) -> Option<FunctionId> {
        let ExprKind::Call(callee, arguments) = self.ast[call].kind else { return None };
        let runs_once =
            self.out.function.kind == FunctionKind::TopLevel && self.out.barriers.is_empty();
        let is_nested = self.inliner.exit.is_some();
        if !is_nested && (self.inliner.budget < LARGEST || runs_once || !self.may_optimise()) {
            return None;
        }
        let function = match self.ast[callee].kind {
            ExprKind::Variable(name) => self.settled_function(name)?,
            ExprKind::Get(object, name)
                if !is_nested && !matches!(self.ast[object].kind, ExprKind::Optional(_)) =>
            {
                (*self.inliner.methods.get(&self.ast[name].symbol)?)
                    .filter(|&it| !self.is_better_called(it))?
            }
            _ => return None,
        };
        let mut size = Size { lowering: self, nodes: 0, depth: 0 };
        size.call(function, arguments)?;
        self.inliner.budget = self.inliner.budget.saturating_sub(size.nodes);
        Some(function)
    }

    /// The statement that gives a global the only value that it can have here.
    fn settled_declaration(&self, name: IdentId) -> Option<StmtKind> {
        let is_settled = self.resolution.binding(name) == Binding::Global
            && self.is_settled(name)
            && self.is_defined(name);
        let (_, statement) =
            self.resolution.global(self.ast[name].symbol).declaration.filter(|_| is_settled)?;
        Some(self.ast[statement].kind)
    }

    fn settled_function(&self, name: IdentId) -> Option<FunctionId> {
        if let StmtKind::Fun(_, function) = self.settled_declaration(name)? {
            Some(function)
        } else {
            None
        }
    }

    /// An inline cache does a plain getter sooner, and an initialiser returns what it does not say.
    fn is_better_called(&self, method: FunctionId) -> bool {
        let ast = self.ast;
        let first = ast.items(ast[method].body).next().map(|statement| ast[statement].kind);
        matches!(first, Some(StmtKind::Return(Some(value)))
            if matches!(ast[value].kind, ExprKind::Get(object, _) if matches!(ast[object].kind, ExprKind::This(_))))
            || ast[method].name.is_none_or(|name| ast.name(name) == "init")
    }
}

/// A walk that gives up at what can't be inlined, or when it has seen too much.
struct Size<'a> {
    lowering: &'a Lowering<'a>,
    nodes: usize,
    depth: usize,
}

impl Size<'_> {
    fn count(&mut self) -> Option<()> {
        self.nodes += 1;
        (self.nodes <= LARGEST).then_some(())
    }

    fn call(&mut self, id: FunctionId, arguments: List<ExprId>) -> Option<()> {
        let (ast, function) = (self.lowering.ast, self.lowering.ast[id]);
        let is_plain = |it: ParameterId| {
            ast.plain_name(ast[it].pattern).is_some()
                && ast[it].default.is_none()
                && !ast[it].is_rest
        };
        let is_simple = !function.is_generator
            && self.lowering.resolution.function(id).captures.is_empty()
            && function.parameters.len() == arguments.len()
            && ast.items(function.parameters).all(is_plain)
            && !self.lowering.has_spread(arguments);
        (is_simple && self.depth < Inlined::DEEPEST).then_some(())?;
        self.depth += 1;
        ast.items(function.body).try_for_each(|statement| self.statement(statement))?;
        self.depth -= 1;
        Some(())
    }

    fn statement(&mut self, id: StmtId) -> Option<()> {
        self.count()?;
        let ast = self.lowering.ast;
        match ast[id].kind {
            StmtKind::Expr(value) | StmtKind::Throw(value) => self.expression(value),
            StmtKind::Var(_, value) | StmtKind::Return(value) => {
                value.map_or(Some(()), |it| self.expression(it))
            }
            StmtKind::Block(body) | StmtKind::Vars(body) => {
                ast.items(body).try_for_each(|it| self.statement(it))
            }
            StmtKind::If { conditions, branches, otherwise } => {
                ast.items(conditions).try_for_each(|it| self.expression(it))?;
                ast.items(branches).chain(otherwise).try_for_each(|it| self.statement(it))
            }
            _ => None,
        }
    }

    fn expression(&mut self, id: ExprId) -> Option<()> {
        use ExprKind::*;
        self.count()?;
        let ast = self.lowering.ast;
        match ast[id].kind {
            Call(callee, arguments) => {
                self.callee(callee, arguments)?;
                return ast.items(arguments).try_for_each(|it| self.expression(it));
            }
            AssignPattern(pattern, _) => {
                ast.subpatterns(pattern).try_for_each(|part| match ast[part].kind {
                    PatternKind::Target(target) => self.expression(target),
                    kind => self.count().filter(|()| matches!(kind, PatternKind::List(_))),
                })?
            }
            // These can run other code, or need a frame of their own.
            Template(_)
            | Spread(_)
            | Declared(..)
            | Function(_)
            | Super { .. }
            | Match(..)
            | Yield(_)
            | YieldFrom(_) => return None,
            _ => {}
        }
        ast.operands(ast[id].kind).into_iter().try_for_each(|operand| self.expression(operand))
    }

    fn callee(&mut self, callee: ExprId, arguments: List<ExprId>) -> Option<()> {
        let (lowering, ast) = (self.lowering, self.lowering.ast);
        let ExprKind::Variable(name) = ast[callee].kind else {
            return lowering.member_of_math(callee).map(drop);
        };
        if lowering.is_builtin(name) {
            return SELF_CONTAINED.contains(&ast.name(name)).then_some(());
        }
        match lowering.settled_declaration(name)? {
            StmtKind::Fun(_, function) => self.call(function, arguments),
            // The initialiser is not inlined, so its size does not count.
            StmtKind::Class(class) if ast[class].superclass.is_none() => {
                let is_init = |&method: &FunctionId| {
                    ast[method].name.is_some_and(|it| ast.name(it) == "init")
                };
                let init = ast.methods(&ast[class]).rfind(is_init);
                init.map_or(Some(()), |init| Size { nodes: 0, ..*self }.call(init, arguments))
            }
            _ => None,
        }
    }
}
