//! Statements, and the declarations of variables.

use super::pattern::{Mode, Shape};
use super::{Feature, Generator, Role, Type, Variable};
use crate::tree::{
    Block, Expr, Pattern, Stmt, assign, binary, for_in, number, text, token, variable,
};

impl Generator {
    pub(super) fn statement(&mut self, block: &mut Block) {
        self.statements_left = self.statements_left.saturating_sub(1);
        // The deeper the code, the less likely it is to run.
        let can_nest = self.statements_left > 0 && self.scopes.len() < self.random.usize(3..7);
        let can_throw = self.has(Feature::Exceptions);
        match self.random.usize(..if can_nest { 44 } else { 16 }) {
            _ if self.within.is_generator && self.one_in(3) => {
                block.push(Stmt::Expr(self.yielding()))
            }
            0 | 10 if self.has(Feature::Patterns) => self.destructure(block),
            31 | 32 if self.has(Feature::Patterns) => {
                let statement = Stmt::Expr(self.matching(None));
                block.push(self.guarded(statement));
            }
            0..4 => {
                let holds = self.any_type();
                self.declare_variable(holds, block);
            }
            4..7 => {
                let shown = self.one_of(&[Type::Number, Type::Number, Type::Bool, Type::Text]);
                block.push(Stmt::Print(self.expr(shown)));
            }
            7..10 => block.extend(self.jump()),
            16..19 => block.push(self.if_chain()),
            19..24 => {
                let repetition = self.repetition(block);
                block.push(self.guarded(repetition));
            }
            24 => block.push(Stmt::Block(self.block(Vec::new()))),
            25..27 if can_throw => block.push(self.attempt()),
            27..30 if self.has(Feature::Functions) => match self.random.usize(..10) {
                0 => self.declare_recursive(block),
                1 if self.scopes.len() == 1 => self.declare_late(block),
                2 if self.has(Feature::Shorthands) => self.declare_flexible(block),
                _ => self.declare_function(block),
            },
            30 if self.has(Feature::Classes) && self.scopes.len() < 4 => self.declare_class(block),
            34 | 35 => self.dead_code(block),
            36..39 => self.dataflow(block),
            39 if self.has(Feature::Functions) && self.has(Feature::Lists) => self.callback(block),
            40 if self.has(Feature::Redefinition) && self.one_in(3) => self.redefine_range(block),
            33 | 40 => self.corner(block),
            41.. if self.within.runs_once && !self.within.is_loop && self.one_in(2) => {
                self.hot_loop(block)
            }
            _ => {
                let effect = Stmt::Expr(self.effect());
                block.push(self.guarded(effect));
            }
        }
    }

    pub(super) fn statements(&mut self, block: &mut Block) {
        for _ in 0..self.random.usize(1..5) {
            self.statement(block);
        }
    }

    pub(super) fn block(&mut self, variables: Vec<Variable>) -> Block {
        self.scoped(variables, Self::statements)
    }

    /// A variable that a new declaration may redefine (at the top level) or shadow.
    pub(super) fn redefinable(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        if !self.has(Feature::Redefinition) || !self.one_in(4) {
            return None;
        }
        let is_plain = |old: &Variable| old.name != "this" && !old.name.contains('.');
        let old = self.find(|old| is_plain(old) && old.role != Role::Counter && suits(old))?;
        let is_duplicate =
            self.scopes[1..].last().into_iter().flatten().any(|v| v.name == old.name);
        (!is_duplicate).then_some(old)
    }

    pub(super) fn name_and_role(&mut self, stem: &str, holds: Type) -> (String, Role) {
        let is_fixed = match holds {
            Type::Function(..) => !self.has(Feature::Reassignment) || self.one_in(2),
            _ => self.one_in(if self.has(Feature::Reassignment) { 5 } else { 2 }),
        };
        match self.redefinable(|old| old.holds == holds && old.role != Role::Class) {
            Some(old) => (old.name, old.role),
            None => (self.new_name(stem), if is_fixed { Role::Fixed } else { Role::Assignable }),
        }
    }

    pub(super) fn declare_variable(&mut self, holds: Type, block: &mut Block) {
        let (name, role) = self.name_and_role("v", holds);
        let is_literal = self.one_in(2);
        let value = self
            .hiding(&name, |this| if is_literal { this.literal(holds) } else { this.expr(holds) });
        self.declare(&name, holds, role);
        block.push(Stmt::Var(name, value));
    }

    fn if_chain(&mut self) -> Stmt {
        let (condition, then) = (self.condition(), self.block(Vec::new()));
        let otherwise = match self.random.usize(..4) {
            0 => vec![self.if_chain()],
            1 => self.block(Vec::new()),
            _ => Vec::new(),
        };
        Stmt::If(condition, then, otherwise)
    }

    /// A way out of the surrounding code, mostly on a condition.
    fn jump(&mut self) -> Option<Stmt> {
        let jump = self.sure_jump()?;
        Some(if self.one_in(6) { jump } else { Stmt::If(self.condition(), vec![jump], Vec::new()) })
    }

    pub(super) fn sure_jump(&mut self) -> Option<Stmt> {
        Some(match self.random.usize(..5) {
            0 if self.within.is_loop => Stmt::Break,
            1 if self.within.is_loop => Stmt::Continue,
            2 => Stmt::Return(self.expr(self.within.returns?)),
            3 | 4 if self.within.is_try || self.slips() => {
                let thrown = self.one_of(&[Type::Number, Type::Text, Type::List, Type::Bool]);
                Stmt::Throw(token("throw"), self.expr(thrown))
            }
            _ => return None,
        })
    }

    /// A loop. What has to be declared before it goes into `block`.
    pub(super) fn repetition(&mut self, block: &mut Block) -> Stmt {
        let name = self.new_name("i");
        let counter = || variable(&name);
        let body = |this: &mut Self, holds, role| {
            let variables = vec![Variable { name: name.clone(), holds, role }];
            this.inside(|within| within.is_loop = true, |this| this.block(variables))
        };
        let turns = self.pick(&[0, 1, 2, 3, 3, 4, 5]);
        let (start, mut condition, operator) = match self.random.usize(..5) {
            0 => (number(turns), binary(counter(), ">", number(0)), "-"),
            1 => (number(0), binary(number(turns), ">", counter()), "+"),
            _ => (number(0), binary(counter(), self.pick(&["<", "<=", "!="]), number(turns)), "+"),
        };
        if self.one_in(6) {
            condition = binary(condition, "and", self.without_jumps(Self::condition));
        }
        let step = match self.one_in(2) {
            true => assign(counter(), "=", binary(counter(), operator, number(1))),
            false => assign(counter(), &format!("{operator}="), number(1)),
        };
        match self.random.usize(..8) {
            0..2 => {
                block.push(Stmt::Var(name.clone(), start));
                let mut body = body(self, Type::Number, Role::Counter);
                body.insert(0, Stmt::Expr(step));
                self.declare(&name, Type::Number, Role::Counter);
                Stmt::While(condition, body)
            }
            2..4 => {
                let body = body(self, Type::Number, Role::Counter);
                Stmt::For { name, start, condition, step, body }
            }
            kind => {
                let role = self.pick(&[Role::Fixed, Role::Assignable]);
                let (items, holds, role) = match (kind > 4).then(|| self.sequence()).flatten() {
                    Some((items, holds)) => (items, holds, role),
                    None => (self.range(), Type::Number, self.pick(&[Role::Counter, role])),
                };
                if self.has(Feature::Patterns) && self.one_in(3) {
                    return self.loop_with_patterns(items, holds);
                }
                let body = body(self, holds, role);
                for_in(Pattern::Bind(name), items, body)
            }
        }
    }

    /// Over `items`, or else over a map or a list that is made for the patterns.
    fn loop_with_patterns(&mut self, items: Expr, holds: Type) -> Stmt {
        let (mut variables, mut has_key) = (Vec::new(), true);
        let (items, shape) = match self.random.usize(..3) {
            0 if let Some(map) = self.maybe(Type::Map) => (map, Shape::Of(Type::Number)),
            1 => {
                let shape = self.compound_shape(1);
                has_key = self.one_in(3);
                (Expr::List((0..3).map(|_| self.value_of(&shape)).collect()), shape)
            }
            _ => (items, Shape::Of(holds)),
        };
        let (key, item) = self.without_jumps(|this| match has_key {
            true => {
                let key = this.pattern(&Shape::Of(Type::Bool), Mode::Declaring, &mut variables);
                (Some(key), this.pattern(&shape, Mode::Declaring, &mut variables))
            }
            false => (None, this.opened(&shape, Mode::Declaring, &mut variables)),
        });
        let body = self.inside(|within| within.is_loop = true, |this| this.block(variables));
        Stmt::ForIn { key, item, at: token(""), items, body }
    }

    pub(super) fn attempt(&mut self) -> Stmt {
        let (has_catch, has_finally) = self.pick(&[(true, false), (true, true), (false, true)]);
        let body = self.inside(|within| within.is_try |= has_catch, |this| this.block(Vec::new()));
        let catch = has_catch.then(|| {
            let (name, mut handler) = self.report();
            handler.extend(self.block(Vec::new()));
            if self.within.is_try && self.one_in(3) {
                handler.push(Stmt::Throw(token("throw"), variable(&name)));
            }
            // An empty handler is the same place in the code as whatever follows it.
            (name, if self.one_in(6) { Vec::new() } else { handler })
        });
        Stmt::Try { body, catch, finally: has_finally.then(|| self.block(Vec::new())) }
    }

    /// In a program that slips, lets the run go on after `statement` fails.
    pub(super) fn guarded(&mut self, statement: Stmt) -> Stmt {
        let is_wanted = self.slips_per_thousand > 0 && self.has(Feature::Exceptions);
        if is_wanted && self.scopes.len() < 3 { self.caught(statement) } else { statement }
    }

    pub(super) fn caught(&mut self, statement: Stmt) -> Stmt {
        Stmt::Try { body: vec![statement], catch: Some(self.report()), finally: None }
    }

    /// A `catch` clause that prints what it gets.
    pub(super) fn report(&mut self) -> (String, Block) {
        let name = self.new_name("e");
        let caught = || variable(&name);
        let is_error = binary(variable("type").call([caught()]), "==", text("instance"));
        let details = ["line", "message"].map(|field| Stmt::Print(caught().get(field)));
        let report = Stmt::If(is_error, details.into(), vec![Stmt::Print(caught())]);
        (name, vec![report])
    }
}
