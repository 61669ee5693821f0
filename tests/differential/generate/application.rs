//! Programs that are laid out as applications are: imports, then declarations in any order, and
//! then the code that uses them.
//!
//! Each declaration is written to use only those made before it, so that calls end. They are
//! shuffled afterwards.

use std::mem::take;

use super::{Feature, Generator, Role, THUNK, Type, Variable};
use crate::rearrange::reordered;
use crate::tree::{Block, Expr, Stmt, binary, set, variable};

pub fn application(seed: u64) -> Block {
    let mut generator = Generator::new(seed);
    generator.left_out.retain(|it| ![Feature::Functions, Feature::Classes].contains(it));
    // An application has much code, and should not stop at its first lines.
    generator.slips_per_thousand /= 3;
    generator.application()
}

/// Declarations whose names no application has. One is a class with accessors and operator methods.
pub fn unused_declarations(seed: u64) -> Block {
    let mut generator = Generator::new(seed);
    (generator.left_out, generator.slips_per_thousand) = (Vec::new(), 0);
    generator.names_made = 1_000_000;
    generator.declarations(3, false).code
}

#[derive(Default)]
struct Declarations {
    code: Block,
    /// Gives their first values to the globals that need a call for that.
    setup: Block,
}

impl Generator {
    fn application(&mut self) -> Block {
        let mut program: Block =
            (0..self.pick(&[0, 0, 1, 1, 2])).map(|_| self.import(true)).collect();
        let count = self.random.usize(4..14) / (1 + program.len());
        let Declarations { mut code, setup } = self.declarations(count, true);
        let tasks: Vec<_> = (0..self.random.usize(1..3)).map(|_| self.task(&mut code)).collect();
        let mut code = reordered(&code, &mut self.random);
        if self.one_in(6) {
            self.use_too_early(&mut code);
        }
        program.extend(code.into_iter().chain(setup));
        for task in tasks {
            self.workload(&mut program);
            let call = Stmt::Print(variable(&task).call([]));
            program.push(self.guarded(call));
        }
        self.show_scope(&mut program);
        program
    }

    /// Makes a module, and brings its members into sight.
    fn import(&mut self, may_import: bool) -> Stmt {
        let (name, importer) = (self.new_name("module"), take(&mut self.scopes[0]));
        let mut module = Vec::from_iter((may_import && self.one_in(5)).then(|| self.import(false)));
        let count = self.random.usize(1..5);
        let Declarations { code, setup } = self.declarations(count, true);
        module.extend(reordered(&code, &mut self.random).into_iter().chain(setup));
        if self.one_in(4) {
            self.statements_left = 4;
            self.hot_loop(&mut module);
        }
        let members = std::mem::replace(&mut self.scopes[0], importer);
        for member in members.into_iter().filter(|member| !member.name.contains('.')) {
            let role = if member.role == Role::Class { Role::Class } else { Role::Fixed };
            self.declare(&format!("{name}.{}", member.name), member.holds, role);
        }
        Stmt::Import(name, module)
    }

    /// A constant, a class and about `count` more. The earlier half use no global that changes.
    fn declarations(&mut self, count: usize, has_state: bool) -> Declarations {
        let mut made = Declarations::default();
        self.within.is_movable = true;
        self.declare_constant(&mut made.code);
        for position in 0..=count {
            self.statements_left = self.pick(&[0, 2, 6]);
            match self.random.usize(..10) {
                _ if position == 0 => _ = self.class(&mut made.code),
                _ if position == 1 && self.one_in(4) => self.small_classes(&mut made.code),
                0..2 => self.declare_constant(&mut made.code),
                2..4 => _ = self.class(&mut made.code),
                4..7 if has_state && 2 * position > count => self.declare_state(&mut made),
                _ => _ = self.named_function(&mut made.code),
            }
        }
        self.within.is_movable = false;
        made
    }

    /// Enough of them for a call site to see more shapes than its inline cache holds.
    fn small_classes(&mut self, code: &mut Block) {
        self.statements_left = 0;
        self.nesting += 2;
        (0..4).for_each(|_| _ = self.class(code));
        self.nesting -= 2;
    }

    fn declare_constant(&mut self, code: &mut Block) {
        let holds = self.one_of(&[Type::Number, Type::Number, Type::Bool, Type::Text]);
        let is_constant = |it: &Variable| it.holds == holds && it.name.starts_with('K');
        let value = match self.find(is_constant) {
            Some(other) if holds != Type::Bool && self.one_in(2) => {
                binary(variable(&other.name), "+", self.literal(holds))
            }
            _ => self.literal(holds),
        };
        let name = self.redefinable(is_constant).map_or_else(|| self.new_name("K"), |old| old.name);
        self.declare(&name, holds, Role::Fixed);
        code.push(Stmt::Var(name, value));
    }

    fn declare_state(&mut self, made: &mut Declarations) {
        let (name, holds) = (self.new_name("state"), self.any_type());
        let value = self.literal(holds);
        if matches!(holds, Type::Number | Type::Bool | Type::Text | Type::Function(..)) {
            made.code.push(Stmt::Var(name.clone(), value));
        } else {
            made.code.push(Stmt::Var(name.clone(), Expr::Nil));
            made.setup.push(set(&name, value));
        }
        self.declare(&name, holds, Role::Assignable);
    }

    /// Declares a long function that only the top level calls, and gives its name.
    fn task(&mut self, code: &mut Block) -> String {
        let name = self.new_name("task");
        let task = self.function_with(&name, THUNK, |this, _, body| {
            this.within.runs_once = true;
            this.workload(body);
            this.show_scope(body);
            body.push(Stmt::Return(this.expr(Type::Number)));
        });
        code.push(Stmt::Fun(task));
        name
    }

    /// Some variables, a hot loop, and statements of any kind.
    fn workload(&mut self, block: &mut Block) {
        self.statements_left = 0;
        for holds in [Type::Number, Type::Object, self.any_type()] {
            self.declare_variable(holds, block);
        }
        self.statements_left = self.random.usize(4..14);
        if !self.one_in(3) {
            self.hot_loop(block);
        }
        while self.statements_left > 0 {
            self.statement(block);
        }
    }

    /// Holds one declaration back until some calls have been tried, which may need it.
    fn use_too_early(&mut self, code: &mut Block) {
        let late = code.remove(self.random.usize(..code.len()));
        self.statements_left = 0;
        for _ in 0..3 {
            let call = self.call_for(Type::Number).or_else(|| self.method_call());
            code.extend(call.map(|call| self.caught(Stmt::Print(call))));
        }
        code.push(late);
    }
}
