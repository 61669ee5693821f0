//! Statements, declarations and functions.

use super::{BINARY, Feature, Generator, Role, THUNK, Type, UNARY, Variable};
use crate::tree::{Block, Expr, Function, Stmt, assign, binary, number, text, token, variable};

const SIGNATURES: [Type; 12] = {
    use Type::*;
    [
        THUNK,
        THUNK,
        UNARY,
        UNARY,
        BINARY,
        Function(&[Number], &Bool),
        Function(&[Number], &THUNK),
        Function(&[], &UNARY),
        Function(&[UNARY, Number], &Number),
        Function(&[Object], &Number),
        Function(&[List, Number], &Number),
        Function(&[Text], &Text),
    ]
};

impl Generator {
    pub(super) fn statement(&mut self, block: &mut Block) {
        self.statements_left = self.statements_left.saturating_sub(1);
        // The deeper the code, the less likely it is to run.
        let can_nest = self.statements_left > 0 && self.scopes.len() < self.random.usize(3..7);
        let can_throw = self.has(Feature::Exceptions);
        match self.random.usize(..if can_nest { 32 } else { 16 }) {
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
                _ => self.declare_function(block),
            },
            30 if self.has(Feature::Classes) && self.scopes.len() < 4 => self.declare_class(block),
            _ => {
                let effect = Stmt::Expr(self.effect());
                block.push(self.guarded(effect));
            }
        }
    }

    fn statements(&mut self, block: &mut Block) {
        for _ in 0..self.random.usize(1..5) {
            self.statement(block);
        }
    }

    fn block(&mut self, variables: Vec<Variable>) -> Block {
        self.scoped(variables, Self::statements)
    }

    /// A variable that a new declaration may redefine (at the top level) or shadow.
    pub(super) fn redefinable(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        if !self.has(Feature::Redefinition) || !self.one_in(4) {
            return None;
        }
        let old = self.find(|old| old.name != "this" && old.role != Role::Counter && suits(old))?;
        let is_duplicate =
            self.scopes[1..].last().into_iter().flatten().any(|v| v.name == old.name);
        (!is_duplicate).then_some(old)
    }

    fn name_and_role(&mut self, stem: &str, holds: Type) -> (String, Role) {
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

    fn declare_function(&mut self, block: &mut Block) {
        let signature = Some(self.pick(&SIGNATURES)).filter(|&chosen| self.can_make(chosen));
        let signature = signature.unwrap_or(UNARY);
        let (name, role) = self.name_and_role("f", signature);
        block.push(Stmt::Fun(self.hiding(&name, |this| this.function(&name, signature))));
        self.declare(&name, signature, role);
        self.try_out(&name, signature, block);
    }

    /// Mostly calls a function or a class that has just been declared, and keeps the result.
    pub(super) fn try_out(&mut self, name: &str, signature: Type, block: &mut Block) {
        if let Type::Function(_, &result) = signature
            && !self.one_in(4)
        {
            let (kept, call) = (self.new_name("v"), self.call(variable(name), signature));
            self.declare(&kept, result, Role::Assignable);
            block.push(Stmt::Var(kept, call));
        }
    }

    /// A function that calls itself while its argument is between 0 and 6.
    fn declare_recursive(&mut self, block: &mut Block) {
        let name = self.new_name("f");
        let function = self.function_with(&name, UNARY, |this, parameters, body| {
            let n = || variable(&parameters[0]);
            let (above, below) = (binary(n(), ">", number(0)), binary(n(), "<", number(6)));
            let again = variable(&name).call([binary(n(), "-", number(1))]);
            let result = match this.random.usize(..3) {
                0 => again,
                1 => binary(again, "+", this.expr(Type::Number)),
                _ => binary(n(), "*", again),
            };
            body.push(Stmt::If(binary(above, "and", below), vec![Stmt::Return(result)], vec![]));
            body.push(Stmt::Return(this.expr(Type::Number)));
        });
        self.declare(&name, UNARY, Role::Fixed);
        block.push(Stmt::Fun(function));
        self.try_out(&name, UNARY, block);
    }

    /// A function that may mention a global which is defined only after it, and after a call.
    fn declare_late(&mut self, block: &mut Block) {
        let holds = self.pick(&[Type::Number, THUNK]);
        let (late, role) = self.name_and_role("late", holds);
        let value = self.hiding(&late, |this| this.literal(holds));
        self.declare(&late, holds, role);
        let name = self.new_name("f");
        block.push(Stmt::Fun(self.function(&name, THUNK)));
        self.declare(&name, THUNK, Role::Fixed);
        block.push(self.caught(Stmt::Print(variable(&name).call([]))));
        block.push(match value {
            Expr::Function(function) => Stmt::Fun(Function { name: late, ..function }),
            value => Stmt::Var(late, value),
        });
    }

    /// Half are a single `return`, small enough to inline.
    pub(super) fn function(&mut self, name: &str, signature: Type) -> Function {
        self.function_with(name, signature, |this, _, body| {
            if this.one_in(2) && this.statements_left > 0 {
                let nesting = std::mem::take(&mut this.nesting);
                this.statements(body);
                this.nesting = nesting;
            }
            let result = this.within.returns.expect("this is a function");
            body.push(Stmt::Return(this.expr(result)));
            if this.slips() {
                body.pop();
            }
        })
    }

    /// `fill` gets the parameters' names and writes the body.
    pub(super) fn function_with(
        &mut self,
        name: &str,
        signature: Type,
        fill: impl FnOnce(&mut Self, &[String], &mut Block),
    ) -> Function {
        let Type::Function(types, &result) = signature else { unreachable!("not a signature") };
        let parameter = |&holds| {
            let role = self.pick(&[Role::Fixed, Role::Assignable]);
            Variable { name: self.new_name("p"), holds, role }
        };
        let variables: Vec<Variable> = types.iter().map(parameter).collect();
        let parameters: Vec<String> = variables.iter().map(|each| each.name.clone()).collect();
        let body = self.inside(
            |within| (within.returns, within.is_loop) = (Some(result), false),
            |this| this.scoped(variables, |this, body| fill(this, &parameters, body)),
        );
        Function { name: name.to_owned(), parameters, body }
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
        let jump = match self.random.usize(..5) {
            0 if self.within.is_loop => Stmt::Break,
            1 if self.within.is_loop => Stmt::Continue,
            2 => Stmt::Return(self.expr(self.within.returns?)),
            3 | 4 if self.within.is_try || self.slips() => {
                let thrown = self.one_of(&[Type::Number, Type::Text, Type::List, Type::Bool]);
                Stmt::Throw(token("throw"), self.expr(thrown))
            }
            _ => return None,
        };
        Some(if self.one_in(6) { jump } else { Stmt::If(self.condition(), vec![jump], Vec::new()) })
    }

    /// A loop. What has to be declared before it goes into `block`.
    fn repetition(&mut self, block: &mut Block) -> Stmt {
        let name = self.new_name("i");
        let counter = || variable(&name);
        let body = |this: &mut Self, holds, role| {
            let variables = vec![Variable { name: name.clone(), holds, role }];
            this.inside(|within| within.is_loop = true, |this| this.block(variables))
        };
        let turns = if self.scopes.len() < 3 && self.one_in(8) {
            40
        } else {
            self.pick(&[0, 1, 2, 3, 3, 4, 5])
        };
        let (start, mut condition, operator) = match self.random.usize(..5) {
            0 => (number(turns), binary(counter(), ">", number(0)), "-"),
            1 => (number(0), binary(number(turns), ">", counter()), "+"),
            _ => (number(0), binary(counter(), self.pick(&["<", "<=", "!="]), number(turns)), "+"),
        };
        if self.one_in(6) {
            condition = binary(condition, "and", self.condition());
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
                let body = body(self, holds, role);
                Stmt::ForIn { name, at: token(""), items, body }
            }
        }
    }

    fn attempt(&mut self) -> Stmt {
        let (has_catch, has_finally) = self.pick(&[(true, false), (true, true), (false, true)]);
        let body = self.inside(|within| within.is_try |= has_catch, |this| this.block(Vec::new()));
        let catch = has_catch.then(|| {
            let (name, mut handler) = self.report();
            handler.extend(self.block(Vec::new()));
            if self.within.is_try && self.one_in(3) {
                handler.push(Stmt::Throw(token("throw"), variable(&name)));
            }
            (name, handler)
        });
        Stmt::Try { body, catch, finally: has_finally.then(|| self.block(Vec::new())) }
    }

    /// In a program that slips, lets the run go on after `statement` fails.
    fn guarded(&mut self, statement: Stmt) -> Stmt {
        let is_wanted = self.slips_per_thousand > 0 && self.has(Feature::Exceptions);
        if is_wanted && self.scopes.len() < 3 { self.caught(statement) } else { statement }
    }

    fn caught(&mut self, statement: Stmt) -> Stmt {
        Stmt::Try { body: vec![statement], catch: Some(self.report()), finally: None }
    }

    /// A `catch` clause that prints what it gets.
    fn report(&mut self) -> (String, Block) {
        let name = self.new_name("e");
        let caught = || variable(&name);
        let is_error = binary(variable("type").call([caught()]), "==", text("instance"));
        let details = ["line", "message"].map(|field| Stmt::Print(caught().get(field)));
        let report = Stmt::If(is_error, details.into(), vec![Stmt::Print(caught())]);
        (name, vec![report])
    }
}
