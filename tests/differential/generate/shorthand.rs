//! Spreads, optional chains, `??`, `in` and `is`.

use super::class::{FIELDS, RARE_FIELDS};
use super::{Feature, Generator, Role, Type};
use crate::tree::{Expr, binary, text, variable};

impl Generator {
    /// Now and then puts a run of the items in a list of their own, and spreads that.
    pub(super) fn partly_spread(&mut self, mut items: Vec<Expr>) -> Vec<Expr> {
        if self.has(Feature::Shorthands) && self.one_in(8) {
            let start = self.random.usize(..=items.len());
            let run = items.drain(start..self.random.usize(start..=items.len())).collect();
            items.insert(start, Expr::List(run).spread());
        }
        items
    }

    /// A value that has a shorthand of its own type in it.
    pub(super) fn shorthand(&mut self, wanted: Type) -> Option<Expr> {
        self.has(Feature::Shorthands).then_some(())?;
        Some(match wanted {
            _ if self.one_in(5) => binary(self.perhaps(wanted)?, "??", self.expr(wanted)),
            Type::Number => binary(Expr::Chain(self.links()?.into()), "??", self.constant()),
            Type::Bool => self.membership()?,
            Type::List if self.one_in(3) => binary(self.operand(wanted), "+", self.literal(wanted)),
            Type::List => {
                let mut items: Vec<_> = (0..3).map(|_| self.expr(Type::Number)).collect();
                items.insert(self.random.usize(..=3), self.numbers().spread());
                Expr::List(items)
            }
            Type::Map => {
                let key = self.pick(&["k", "p"]);
                let mut entries =
                    vec![(None, self.operand(wanted)), (Some(text(key)), self.expr(Type::Number))];
                self.random.shuffle(&mut entries);
                Expr::Map(entries)
            }
            _ => return None,
        })
    }

    /// A value of that type, or nil.
    fn perhaps(&mut self, holds: Type) -> Option<Expr> {
        let value = self.maybe(holds)?;
        Some(match self.one_in(2) {
            true => Expr::Conditional(self.condition().into(), value.into(), Expr::Nil.into()),
            false => value,
        })
    }

    /// The inside of a chain that gives a number.
    fn links(&mut self) -> Option<Expr> {
        let holds = self.pick(&[Type::Object, Type::Object, Type::Map, Type::Map, Type::List]);
        let mut object = self.perhaps(holds)?;
        if self.one_in(4) {
            let outer = Expr::Map(vec![(Some(text(self.pick(&["inner", "other"]))), object)]);
            object = Expr::Optional(outer.into()).get("inner");
        }
        let object = Expr::Optional(object.into());
        Some(match (holds, self.random.usize(..3)) {
            (Type::Object, 0) => object.get(self.pick(&FIELDS)),
            (Type::Object, _) => {
                let (name, signature) = self.callable_method()?;
                self.call(object.get(name), signature)
            }
            (Type::Map, 0) => object.index(self.any_key()),
            (Type::Map, _) => object.get(self.pick(&["k", "length", RARE_FIELDS[0]])),
            (_, 0) => object.get("slice").call([self.whole(), self.whole()]).get("length"),
            _ => object.index(self.index()),
        })
    }

    fn membership(&mut self) -> Option<Expr> {
        Some(match self.random.usize(..6) {
            0 => binary(self.expr(Type::Number), "in", self.maybe(Type::List)?),
            1 => binary(self.any_key(), "in", self.maybe(Type::Map)?),
            2 => binary(self.maybe(Type::Text)?, "in", self.expr(Type::Text)),
            3 => binary(self.whole(), "in", self.range()),
            _ => {
                let class = self.find(|variable| variable.role == Role::Class)?;
                let holds = self.pick(&[Type::Object, Type::Object, Type::Number]);
                binary(self.expr(holds), "is", variable(&class.name))
            }
        })
    }
}
