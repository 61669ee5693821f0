//! Assignments, and the other expressions that change something.

use super::{Generator, Role, Type};
use crate::tree::{Expr, assign, binary, number, variable};

impl Generator {
    pub(super) fn assignable(&mut self, holds: Type) -> Option<Expr> {
        let found = self.find(|found| found.holds == holds && found.role == Role::Assignable)?;
        Some(variable(&found.name))
    }

    pub(super) fn target(&mut self, holds: Type) -> Option<Expr> {
        let place = if holds == Type::Number && self.one_in(2) { self.place() } else { None };
        place.or_else(|| self.assignable(holds))
    }

    pub(super) fn assignment(&mut self, holds: Type) -> Option<Expr> {
        let target = self.target(holds)?;
        let operator = match holds {
            Type::Number => self.pick(&["=", "=", "=", "=", "+=", "+=", "-=", "*=", "/=", "%="]),
            Type::Text => self.pick(&["=", "+="]),
            _ => "=",
        };
        let value = match (&target, holds) {
            // A function that replaces itself would mostly go on to call itself for ever.
            (Expr::Variable(name), Type::Function(..)) => {
                self.hiding(&name.text, |this| this.expr(holds))
            }
            (Expr::Variable(_), Type::Number | Type::Text) if operator == "=" && self.one_in(2) => {
                binary(target.clone(), "+", self.operand(holds))
            }
            _ => self.expr(holds),
        };
        let is_variable = matches!(target, Expr::Variable(_));
        let value = if is_variable { value } else { self.upsetting(&target, value) };
        Some(assign(target, operator, value))
    }

    /// An expression that is run for what it changes.
    pub(super) fn effect(&mut self) -> Expr {
        use Type::{List, Map, Number};
        self.nesting += 1;
        let holds = self.any_type();
        let effect = match self.random.usize(..19) {
            16 | 17 => self.pattern_assignment(),
            18 => self
                .find(|it| it.holds == Type::Generator)
                .map(|it| variable(&it.name).get("close").call([])),
            0 => self.maybe(List).map(|list| list.get("push").call([self.expr(Number)])),
            1 => self.find(|found| found.holds == List).map(|found| {
                let list = variable(&found.name);
                let is_long = binary(list.clone().get("length"), ">", number(3));
                binary(is_long, "and", list.get("pop").call([]))
            }),
            2 => {
                self.maybe(Map).map(|map| assign(map.index(self.any_key()), "=", self.expr(Number)))
            }
            3 => self.maybe(Map).map(|map| map.get("remove").call([self.whole()])),
            4..6 => self.object().map(|object| self.reshape(object)),
            6..8 => self.method_call(),
            8..10 => self.call_for(holds),
            10..14 => self.assignment(holds),
            _ => None,
        };
        let effect =
            effect.or_else(|| self.assignment(Number)).unwrap_or_else(|| self.leaf(Number));
        self.nesting -= 1;
        effect
    }
}
