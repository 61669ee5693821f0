//! Generator functions, and what is done with a generator.

use super::{Feature, Generator, Type};
use crate::tree::{Expr, Function, Stmt, binary, text};

impl Generator {
    pub(super) fn generator_function(&mut self, name: &str, signature: Type) -> Function {
        let function = self.function_with(name, signature, |this, _, body| {
            (this.within.returns, this.within.is_generator) = (Some(Type::Number), true);
            let mut steps = vec![Stmt::Expr(this.yielding())];
            if this.statements_left > 0 {
                let nesting = std::mem::take(&mut this.nesting);
                steps.push(Stmt::Block(this.block(Vec::new())));
                this.nesting = nesting;
            }
            steps.push(Stmt::Expr(this.yielding()));
            // It shows whether, and when, the generator is closed.
            if this.has(Feature::Exceptions) && this.one_in(2) {
                let finally = Some(vec![Stmt::Print(text(&this.new_name("end ")))]);
                steps = vec![Stmt::Try { body: steps, catch: None, finally }];
            }
            body.extend(steps);
            body.push(Stmt::Return(this.expr(Type::Number)));
        });
        Function { is_generator: true, ..function }
    }

    pub(super) fn new_generator(&mut self) -> Expr {
        let made = match self.random.usize(..4) {
            0 if self.can_use_hooks() => self.object().map(|object| object.get("each").call([])),
            0 | 1 => self.call_for(Type::Generator),
            _ => None,
        };
        let signature = Type::Function(&[], &Type::Generator);
        made.unwrap_or_else(|| Expr::Function(self.generator_function("", signature)).call([]))
    }

    /// A `yield` or a `yield*`, whose value is a number or nil.
    pub(super) fn yielding(&mut self) -> Expr {
        self.nesting += 1;
        let items = (self.nesting < 4 && self.one_in(4)).then(|| self.numbers());
        let expr = match items {
            Some(items) => Expr::YieldFrom(items.into()),
            None => Expr::Yield(self.expr(Type::Number).into()),
        };
        self.nesting -= 1;
        expr
    }

    /// Anything that can be gone over for numbers.
    pub(super) fn numbers(&mut self) -> Expr {
        let items = match self.random.usize(..6) {
            0 if self.can_use_hooks() => self.object(),
            1 => self.maybe(Type::List),
            2 => None,
            _ => self.maybe(Type::Generator),
        };
        items.unwrap_or_else(|| self.range())
    }

    /// A number that goes into a generator, or comes out of one.
    pub(super) fn exchanged(&mut self) -> Option<Expr> {
        let value = match self.within.is_generator && self.one_in(2) {
            true => self.yielding(),
            false => {
                let next = self.maybe(Type::Generator)?.get("next");
                next.call(Vec::from_iter(self.one_in(2).then(|| self.expr(Type::Number))))
            }
        };
        Some(binary(value, "??", self.constant()))
    }
}
