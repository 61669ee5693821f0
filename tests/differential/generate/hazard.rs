//! The coincidences that optimisers get wrong, which chance alone would seldom bring about.

use super::{Feature, Generator, Role, Type};
use crate::tree::{Expr, Function, Stmt, assign, binary, number, variable};

impl Generator {
    /// Now and then makes `later` first change a variable that `earlier` has already read, as in
    /// `a[i] = (i = 2, x)` and `f(f = g)`.
    pub(super) fn upsetting(&mut self, earlier: &Expr, later: Expr) -> Expr {
        let names = names_read_by(earlier);
        let read = self.find(|it| it.role == Role::Assignable && names.contains(&it.name.as_str()));
        let Some(read) = read.filter(|_| self.nesting < 4 && self.one_in(3)) else { return later };
        let change = if read.holds == Type::List && self.one_in(2) {
            variable(&read.name).get("push").call([self.constant()])
        } else {
            // It may be put in a closure.
            let value =
                self.hiding(&read.name, |this| this.without_jumps(|it| it.literal(read.holds)));
            assign(variable(&read.name), "=", value)
        };
        if !self.has(Feature::Functions) || !self.one_in(3) {
            return binary(change, ",", later);
        }
        let body = vec![Stmt::Expr(change)];
        let closure = Expr::Function(Function { body, ..Function::default() });
        binary(closure.call([]), ",", later)
    }

    /// A comparison among the zeros, the infinities and NaN: one side computed, one constant.
    pub(super) fn edge_comparison(&mut self, comparison: &str) -> Expr {
        let zero = binary(self.leaf(Type::Number), "*", number(self.pick(&[0.0, -0.0])));
        let (computed, constant) = match self.random.usize(..5) {
            0 | 1 => (zero, number(self.pick(&[0.0, -0.0]))),
            2 | 3 => (binary(zero, "/", number(0)), binary(number(0), "/", number(0))),
            _ => (binary(number(1), "/", zero), binary(number(1), "/", number(0))),
        };
        match self.one_in(3) {
            true => binary(constant, comparison, computed),
            false => binary(computed, comparison, constant),
        }
    }
}

fn names_read_by(expr: &Expr) -> Vec<&str> {
    match expr {
        Expr::Variable(name) => vec![&name.text],
        Expr::Get(object, _) => names_read_by(object),
        Expr::Index(object, _, index) => [names_read_by(object), names_read_by(index)].concat(),
        _ => Vec::new(),
    }
}
