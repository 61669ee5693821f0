//! Functions and their parameters.

use super::pattern::{Mode, Shape};
use super::{BINARY, Feature, Generator, Role, THUNK, Type, UNARY, Variable};
use crate::tree::{Block, Expr, Function, Pattern, Stmt, binary, number, variable};

const SIGNATURES: [Type; 17] = {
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
        Function(&[Number, Object], &Number),
        Function(&[Object, Object, Number], &Object),
        Function(&[List, Number], &Number),
        Function(&[Text], &Text),
        Function(&[Map], &Number),
        Function(&[Number], &Generator),
        Function(&[Generator], &Number),
    ]
};

impl Generator {
    pub(super) fn declare_function(&mut self, block: &mut Block) {
        let (name, signature) = self.named_function(block);
        self.try_out(&name, signature, block);
    }

    /// Declares a function, and gives its name and its signature.
    pub(super) fn named_function(&mut self, block: &mut Block) -> (String, Type) {
        let signature = Some(self.pick(&SIGNATURES)).filter(|&chosen| self.can_make(chosen));
        let signature = signature.unwrap_or(UNARY);
        let (name, role) = self.name_and_role("f", signature);
        block.push(Stmt::Fun(self.hiding(&name, |this| this.function(&name, signature))));
        self.declare(&name, signature, role);
        (name, signature)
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
    pub(super) fn declare_recursive(&mut self, block: &mut Block) {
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
    pub(super) fn declare_late(&mut self, block: &mut Block) {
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

    /// Nearly half are a single `return`.
    pub(super) fn function(&mut self, name: &str, signature: Type) -> Function {
        if matches!(signature, Type::Function(_, Type::Generator)) {
            return self.generator_function(name, signature);
        }
        self.function_with(name, signature, |this, _, body| {
            if this.one_in(2) && this.statements_left > 0 {
                let nesting = std::mem::take(&mut this.nesting);
                this.statements(body);
                this.nesting = nesting;
            }
            let result = this.within.returns.expect("this is a function");
            if this.statements_left > 0 && this.one_in(8) {
                return this.dead_ending(result, body);
            }
            body.push(Stmt::Return(this.expr(result)));
            if this.slips() {
                body.pop();
            }
        })
    }

    /// `fill` gets the names of the parameters that are numbers, and writes the body.
    pub(super) fn function_with(
        &mut self,
        name: &str,
        signature: Type,
        fill: impl FnOnce(&mut Self, &[String], &mut Block),
    ) -> Function {
        let Type::Function(types, &result) = signature else { unreachable!("not a signature") };
        let (mut variables, mut parameters, mut names) = (Vec::new(), Vec::new(), Vec::new());
        self.without_jumps(|this| {
            for &holds in types {
                let is_whole = !matches!(holds, Type::List | Type::Map | Type::Object);
                let pattern = match is_whole || !this.has(Feature::Patterns) || this.one_in(2) {
                    true => this.bind(holds, "p", &mut variables),
                    false => this.opened(&Shape::Of(holds), Mode::Declaring, &mut variables),
                };
                names.push(pattern.names().concat());
                parameters.push((pattern, None));
            }
            // What the language itself calls has a fixed number of parameters.
            if this.has(Feature::Shorthands) && !name.contains(' ') && this.one_in(5) {
                this.optional_parameters(&mut parameters, &mut variables);
            }
        });
        let body = self.without_jumps(|this| {
            this.within.returns = Some(result);
            this.scoped(variables, |this, body| fill(this, &names, body))
        });
        let is_arrow = name.is_empty() && self.has(Feature::Shorthands) && self.one_in(2);
        Function { name: name.to_owned(), parameters, body, is_generator: false, is_arrow }
    }

    /// Adds some numbers with defaults, and perhaps a rest.
    fn optional_parameters(
        &mut self,
        parameters: &mut Vec<(Pattern, Option<Expr>)>,
        variables: &mut Vec<Variable>,
    ) {
        for _ in 0..self.random.usize(..3) {
            let default = self.seeing(variables, |this| this.expr(Type::Number));
            parameters.push((self.bind(Type::Number, "p", variables), Some(default)));
        }
        if self.one_in(2) {
            parameters.push((Pattern::Rest(self.bind(Type::Bool, "rest", variables).into()), None));
        }
    }

    /// A function with optional parameters, and a call with each number of arguments.
    pub(super) fn declare_flexible(&mut self, block: &mut Block) {
        let (name, mut parameters, mut variables) = (self.new_name("f"), Vec::new(), Vec::new());
        let body = self.without_jumps(|this| {
            parameters.push((this.bind(Type::Number, "p", &mut variables), None));
            this.optional_parameters(&mut parameters, &mut variables);
            this.block(variables)
        });
        let has_rest = matches!(parameters.last(), Some((Pattern::Rest(_), _)));
        let most = parameters.len() + usize::from(has_rest);
        block.push(Stmt::Fun(Function {
            name: name.clone(),
            parameters,
            body,
            ..Function::default()
        }));
        for count in 1..=most {
            let arguments = (0..count).map(|_| self.expr(Type::Number)).collect();
            block.push(Stmt::Expr(variable(&name).call(self.partly_spread(arguments))));
        }
    }
}
