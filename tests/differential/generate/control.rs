//! The expressions that steer a branch or a loop.

use super::{Feature, Generator, Type, UNARY};
use crate::tree::{Expr, binary, number, unary, variable};

pub const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

impl Generator {
    /// Something to branch on.
    pub(super) fn condition(&mut self) -> Expr {
        use Type::{Bool, Number};
        self.nesting += 1;
        let comparison = self.pick(&COMPARISONS);
        let condition = match self.random.usize(..22) {
            16 if self.nesting < 5 => self.shorthand(Bool),
            17 if self.nesting < 5 => self.hooked(Bool),
            19 | 20 if self.nesting < 5 => self.native(Bool),
            21 => Some(self.constant_condition()),
            18 => {
                self.find(|it| it.holds == Type::Generator).map(|it| variable(&it.name).get("done"))
            }
            0..2 => Some(unary("!", self.expr(Bool))),
            2..5 => Some(binary(self.expr(Bool), self.pick(&["and", "or"]), self.expr(Bool))),
            5 => {
                let (a, b) = (self.any_type(), self.any_type());
                let b = self.pick(&[a, a, b]);
                Some(binary(self.expr(a), self.pick(&["==", "!="]), self.expr(b)))
            }
            6 => self.maybe(Type::Text).map(|a| binary(a, comparison, self.expr(Type::Text))),
            7 => self.maybe(Type::Map).map(|map| map.get("has").call([self.any_key()])),
            8 => self.read_then_change(Number, comparison),
            9 => Some(binary(self.constant(), comparison, self.expr(Number))),
            10 => Some(binary(binary(self.whole(), "%", number(2)), "==", number(0))),
            11 => Some(self.leaf(Bool)),
            12 => Some(binary(self.expr(Number), comparison, self.constant())),
            13 | 14 if self.has(Feature::OddNumbers) => Some(self.edge_comparison(comparison)),
            _ => None,
        };
        let condition =
            condition.unwrap_or_else(|| binary(self.expr(Number), comparison, self.expr(Number)));
        self.nesting -= 1;
        condition
    }

    /// What a `for`-`in` goes over, and the type of its items.
    pub(super) fn sequence(&mut self) -> Option<(Expr, Type)> {
        use Type::{List, Map, Number, Object, Text};
        Some(match self.random.usize(..11) {
            _ if self.slips() => (self.mistake(), Number),
            0 => (self.maybe(Text)?.get("slice").call([number(0), number(4)]), Text),
            // Keys are of all types, and anything can be branched on.
            1 => (self.maybe(Map)?, Type::Bool),
            2 => (self.maybe(Map)?.get("values").call([]), Number),
            3 => {
                let test = Type::Function(&[Number], &Type::Bool);
                (self.maybe(List)?.get("filter").call([self.maybe(test)?]), Number)
            }
            4 => {
                let holds = self.pick(&[List, List, Type::Tuple]);
                (self.maybe(holds)?, Number)
            }
            7 => (self.fractional_range(), Number),
            8.. => (self.numbers(), Number),
            _ => {
                // One site meets many shapes, or many functions.
                let item = self.pick(&[Object, Object, UNARY]);
                let count = self.can_make(item).then(|| self.random.usize(2..8))?;
                (Expr::List((0..count).map(|_| self.operand(item)).collect()), item)
            }
        })
    }

    /// A range of small whole numbers.
    pub(super) fn range(&mut self) -> Expr {
        let range = variable("range");
        match self.random.usize(..5) {
            0 => range.call([self.whole(), number(0), number(self.pick(&[-1, -3]))]),
            1 => range.call([number(1), self.whole(), number(2)]),
            2 => range.call([self.whole(), self.whole()]),
            3 => range.call([self.whole()]),
            _ => range.call([number(0), number(self.random.u8(1..6))]),
        }
    }

    pub(super) fn fractional_range(&mut self) -> Expr {
        let choices: [&[f64]; 5] =
            [&[2.5], &[0.5, 3.0], &[-1.0, 1.25, 0.5], &[1.0, -0.5, -0.25], &[0.25, 6.0, 2.0]];
        variable("range").call(Vec::from_iter(self.pick(&choices).iter().copied().map(number)))
    }
}
