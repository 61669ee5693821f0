//! Calls of the natives that have quick paths, and of those that call back.

use super::{BINARY, Generator, Role, Type, UNARY, Variable};
use crate::tree::{Block, Expr, Stmt, assign, binary, number, text, token, variable, when};

const CALLERS: [&str; 7] = ["map", "filter", "any", "all", "find", "count", "reduce"];

impl Generator {
    /// A value of the wanted type that comes from the library.
    pub(super) fn native(&mut self, wanted: Type) -> Option<Expr> {
        use Type::{Bool, List, Map, Number, Text, Tuple};
        let math = |name| variable("math").get(name);
        Some(match (wanted, self.random.usize(..9)) {
            (Number, 0..3) => {
                let arguments = (0..self.pick(&[1, 2, 2, 2, 3])).map(|_| self.expr(Number));
                let arguments = Vec::from_iter(arguments);
                math(self.pick(&["min", "max"])).call(arguments)
            }
            (Number, 3) => math(self.pick(&["floor", "ceil", "abs"])).call([self.remainder()]),
            (Number, 4) => self.maybe(Text)?.get("indexOf").call([self.leaf(Text)]),
            (Number, 5) => variable("ord").call([self.character()?]),
            (Number, 6) => self.maybe(Tuple)?.index(self.index()),
            (Number, 7) => self.sequence_of_numbers().get("sum").call([]),
            (Number, _) => self.sequence_of_numbers().get("count").call([self.test()?]),
            (Bool, 0 | 1) => {
                self.character()?.get(self.pick(&["isDigit", "isAlpha", "isSpace"])).call([])
            }
            (Bool, 2) => {
                let name = self.pick(&["contains", "startsWith", "endsWith"]);
                self.maybe(Text)?.get(name).call([self.leaf(Text)])
            }
            (Bool, 3) => {
                let (holds, name) = (self.any_type(), self.pick(&["number", "string", "instance"]));
                binary(variable("type").call([self.leaf(holds)]), "==", text(name))
            }
            (Bool, 4 | 5) => binary(self.built_key(), self.pick(&["==", "!="]), self.built_key()),
            (Bool, 6) => binary(self.built_key(), "in", self.maybe(Map)?),
            (Bool, _) => {
                let name = self.pick(&["any", "all", "find"]);
                self.sequence_of_numbers().get(name).call([self.test()?])
            }
            (Text, 0..3) => self.character()?.get("upper").call([]),
            (Text, 3..6) => {
                let holds = self.any_type();
                variable("type").call([self.leaf(holds)])
            }
            (List, 0..3) => self.maybe(Tuple)?.get("map").call([self.maybe(UNARY)?]),
            _ => return None,
        })
    }

    fn character(&mut self) -> Option<Expr> {
        Some(binary(self.maybe(Type::Text)?, "+", text("7 z")).index(self.index()))
    }

    fn test(&mut self) -> Option<Expr> {
        self.maybe(Type::Function(&[Type::Number], &Type::Bool))
    }

    /// One of a few tuples and longer strings, so that equal ones are often made apart.
    pub(super) fn built_key(&mut self) -> Expr {
        let digit = binary(self.whole(), "%", number(3));
        match self.random.usize(..6) {
            0 => text("abcdef1"),
            1 => Expr::Template(vec![text("abcdef"), digit]),
            2 => binary(text("abcdef"), "+", variable("str").call([digit])),
            3 => variable("tuple").call([self.built_key(), digit]),
            _ => variable("tuple").call([digit, number(self.pick(&[0.0, -0.0]))]),
        }
    }

    fn sequence_of_numbers(&mut self) -> Expr {
        let holds = self.pick(&[Type::List, Type::Tuple]);
        match self.random.usize(..5) {
            0 => self.fractional_range(),
            1 => self.range(),
            _ => self.maybe(holds).unwrap_or_else(|| self.range()),
        }
    }

    /// Prints what a native makes of a callback that may misbehave.
    pub(super) fn callback(&mut self, block: &mut Block) {
        let items = self.new_name("items");
        let (value, is_list) = match self.one_in(2) {
            true => (self.literal(Type::List), true),
            false => (self.sequence_of_numbers(), false),
        };
        block.push(Stmt::Var(items.clone(), value));
        let call = self.calling_back(&items, is_list);
        block.push(self.caught(Stmt::Print(call)));
        block.extend(is_list.then(|| Stmt::Print(variable(&items))));
    }

    fn calling_back(&mut self, items: &str, is_list: bool) -> Expr {
        let name = self.pick(&CALLERS);
        let has_two_parameters = (name == "reduce") != self.one_in(10);
        let signature = if has_two_parameters { BINARY } else { UNARY };
        let callback = self.function_with("", signature, |this, parameters, body| {
            let (item, length) = (variable(&parameters[0]), variable(items).get("length"));
            let member = |name| variable(items).get(name);
            match this.random.usize(..8) {
                0 => {
                    let is_large = binary(item.clone(), ">", this.constant());
                    body.push(when(is_large, [Stmt::Throw(token("throw"), item.clone())]));
                }
                1 if is_list => {
                    let push = Stmt::Expr(member("push").call([item.clone()]));
                    body.push(when(binary(length, "<", number(12)), [push]));
                }
                2 if is_list => body.push(Stmt::Expr(member("pop").call([]))),
                3 if is_list => {
                    body.push(Stmt::Expr(assign(
                        variable(items).index(number(-1)),
                        "+=",
                        item.clone(),
                    )));
                }
                4 if this.scopes.len() < 5 => {
                    body.push(Stmt::Print(this.calling_back(items, is_list)))
                }
                5 => {
                    let is_outer =
                        |it: &Variable| it.holds == Type::Number && it.role == Role::Assignable;
                    let total = this.find(is_outer).map(|it| variable(&it.name));
                    body.extend(total.map(|total| Stmt::Expr(assign(total, "+=", item.clone()))));
                }
                6 => body.push(Stmt::Expr(this.effect())),
                _ => {}
            }
            let operator =
                this.pick(if matches!(name, "map" | "reduce") { &["+", "*"] } else { &["<", ">"] });
            body.push(Stmt::Return(binary(item, operator, this.expr(Type::Number))));
        });
        let start = (name == "reduce" && !self.one_in(3)).then(|| self.constant());
        variable(items)
            .get(name)
            .call(Vec::from_iter([Expr::Function(callback)].into_iter().chain(start)))
    }
}
