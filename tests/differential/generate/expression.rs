//! Expressions of a wanted type.

use super::class::{FIELDS, RARE_FIELDS};
use super::{BINARY, Feature, Generator, Role, Type, UNARY};
use crate::tree::{Expr, assign, binary, number, text, unary, variable};

pub const MAP_KEYS: [&str; 2] = ["k", "a rather long key, all in all"];
const ARITHMETIC: [&str; 9] = ["+", "+", "+", "-", "-", "*", "*", "/", "%"];

/// Lengths on both sides of any likely limit for a short string, and characters of each width.
const TEXTS: [&str; 15] = [
    "7",
    " ",
    "abcdefg",
    "",
    "a",
    "k",
    "ab",
    "abcde",
    "abcdef",
    "é",
    "a🐟b",
    "a rather long key",
    ", all in all",
    "0123456789abcdef0123456789abcde",
    "a line of text that is longer than sixty-four bytes, by a few words or so",
];

/// The edges of small immediates, of 32-bit and exact integers, and of floats.
const ODD_NUMBERS: [f64; 16] = [
    -0.0,
    0.1,
    127.0,
    128.0,
    -129.0,
    256.0,
    32767.0,
    32768.0,
    -32769.0,
    16777217.0,
    2147483648.0,
    4294967297.0,
    9007199254740992.0,
    1e21,
    1e308,
    5e-324,
];

impl Generator {
    pub(super) fn expr(&mut self, wanted: Type) -> Expr {
        if self.slips() {
            return self.mistake();
        }
        if self.random.usize(..4) < self.nesting {
            return self.leaf(wanted);
        }
        self.nesting += 1;
        let expr = if self.one_in(3) { self.of_any_type(wanted) } else { self.of_own_type(wanted) };
        let expr = expr.unwrap_or_else(|| self.leaf(wanted));
        self.nesting -= 1;
        expr
    }

    /// An expression, if the program has values of that type, and less often if none has a name.
    pub(super) fn maybe(&mut self, wanted: Type) -> Option<Expr> {
        let is_named = self.visible().any(|variable| variable.holds == wanted);
        (self.can_make(wanted) && (is_named || self.one_in(2))).then(|| self.operand(wanted))
    }

    /// Mostly a variable, as the object of a call or an assignment is in real programs.
    pub(super) fn operand(&mut self, wanted: Type) -> Expr {
        if self.one_in(4) { self.expr(wanted) } else { self.leaf(wanted) }
    }

    pub(super) fn mistake(&mut self) -> Expr {
        match self.random.usize(..8) {
            0 => Expr::Nil,
            1 => variable("undefined"),
            2 => assign(variable("undefined"), "=", self.expr(Type::Number)),
            3 => self.leaf(Type::Number).call([self.effect()]),
            4 => variable("undefined").call([self.effect()]),
            _ => {
                let other = self.any_type();
                self.leaf(other)
            }
        }
    }

    pub(super) fn leaf(&mut self, wanted: Type) -> Expr {
        let is_cheap = matches!(wanted, Type::Number | Type::Bool | Type::Text);
        match self.find(|variable| variable.holds == wanted) {
            Some(found) if !self.one_in(if is_cheap { 3 } else { 12 }) => variable(&found.name),
            _ => self.literal(wanted),
        }
    }

    pub(super) fn literal(&mut self, wanted: Type) -> Expr {
        self.nesting += 1;
        let literal = match wanted {
            Type::Number => self.constant(),
            Type::Index => number(self.random.i8(-3..3)),
            Type::Bool if self.one_in(5) => Expr::Nil,
            Type::Bool => Expr::Bool(self.random.bool()),
            Type::Text => text(self.pick(&TEXTS)),
            Type::List => {
                Expr::List((0..self.random.usize(3..6)).map(|_| self.expr(Type::Number)).collect())
            }
            Type::Tuple => variable("tuple").call([self.whole(), self.whole(), self.whole()]),
            Type::Map if self.one_in(3) => self.record(),
            Type::Map => {
                Expr::Map(MAP_KEYS.map(|key| (Some(text(key)), self.expr(Type::Number))).into())
            }
            Type::Object => match self.find(|variable| variable.role == Role::Class) {
                Some(class) => self.call(variable(&class.name), class.holds),
                None => Expr::Nil,
            },
            Type::Generator => self.new_generator(),
            Type::Function(..) => Expr::Function(self.function("", wanted)),
        };
        self.nesting -= 1;
        literal
    }

    pub(super) fn constant(&mut self) -> Expr {
        match self.random.usize(..16) {
            0 if self.has(Feature::OddNumbers) => number(self.pick(&ODD_NUMBERS)),
            1 if self.has(Feature::OddNumbers) => match self.random.usize(..4) {
                0 => binary(number(self.random.i8(-1..=1)), "/", number(0)),
                _ => number(self.pick(&[0.0, -0.0])),
            },
            2 => number(self.pick(&[0.5, 1.5, -2.25])),
            3 => number(self.random.i8(-9..=0)),
            _ => number(self.random.i8(1..10)),
        }
    }

    /// The forms that can give a value of any type.
    fn of_any_type(&mut self, wanted: Type) -> Option<Expr> {
        Some(match self.random.usize(..13) {
            12 if self.has(Feature::Patterns) => self.matching(Some(wanted)),
            0..3 => self.assignment(wanted)?,
            3 => {
                let condition = self.condition().into();
                Expr::Conditional(condition, self.expr(wanted).into(), self.expr(wanted).into())
            }
            4 => {
                binary(binary(self.condition(), "and", self.expr(wanted)), "or", self.expr(wanted))
            }
            5 => binary(self.expr(wanted), self.pick(&["and", "or"]), self.expr(wanted)),
            6 => binary(self.effect(), ",", self.expr(wanted)),
            7 => Expr::Group(self.expr(wanted).into()),
            _ => self.call_for(wanted)?,
        })
    }

    fn of_own_type(&mut self, wanted: Type) -> Option<Expr> {
        let special = match self.random.usize(..10) {
            0 => self.shorthand(wanted),
            1 => self.hooked(wanted),
            2 if wanted == Type::Number => self.exchanged(),
            3 => self.native(wanted),
            _ if matches!(wanted, Type::List | Type::Map) && self.one_in(3) => {
                self.shorthand(wanted)
            }
            _ => None,
        };
        match wanted {
            _ if special.is_some() => special,
            Type::Number if self.one_in(2) => self.arithmetic(),
            Type::Number => self.number_from_object(),
            Type::Bool => Some(self.condition()),
            Type::Text => self.text_operation(),
            Type::List => Some(match self.random.usize(..8) {
                0 => self.operand(wanted).get("map").call([self.maybe(UNARY)?]),
                1 => self.operand(wanted).get("slice").call([number(-4), number(100)]),
                _ => return None,
            }),
            Type::Function(..) => self.bound_method(wanted),
            Type::Index | Type::Tuple | Type::Map | Type::Object | Type::Generator => None,
        }
    }

    fn arithmetic(&mut self) -> Option<Expr> {
        use Type::Number;
        let operator = self.pick(&ARITHMETIC);
        Some(match self.random.usize(..17) {
            0..4 => binary(self.expr(Number), operator, self.constant()),
            4..6 => binary(self.constant(), operator, self.expr(Number)),
            6 => unary("-", self.expr(Number)),
            7 => binary(self.expr(Number), "**", number(self.pick(&[0.0, 1.0, 2.0, -1.0, 0.5]))),
            8..10 => self.read_then_change(Number, operator)?,
            10 if self.has(Feature::Bits) => {
                let operator = self.pick(&["&", "|", "^", "<<", ">>"]);
                let left = match self.random.usize(..5) {
                    0 => unary("~", self.whole()),
                    1 => variable("math").get("floor").call([self.expr(Number)]),
                    _ => self.whole(),
                };
                binary(left, operator, self.whole())
            }
            11 => variable("math").get(self.pick(&["abs", "floor"])).call([self.expr(Number)]),
            12 if self.has(Feature::OddNumbers) => {
                variable("math").get("sqrt").call([self.expr(Number)])
            }
            13 if self.one_in(3) => binary(self.expr(Number), "**", self.whole()),
            14 => self.remainder(),
            _ => binary(self.expr(Number), operator, self.expr(Number)),
        })
    }

    /// `%` by a constant, of numbers on both sides of what a quick way for small ones could take.
    pub(super) fn remainder(&mut self) -> Expr {
        let scale = self.pick(&[1.0, -1.0, 0.5, -2.25, 1000003.0, 2147483648.0, 1e15]);
        let divisor = self.pick(&[1.0, 2.0, 3.0, 7.0, 256.0, 1000003.0, 4294967297.0, -3.0, 2.5]);
        let dividend = binary(binary(self.whole(), "-", self.whole()), "*", number(scale));
        binary(dividend, "%", number(divisor))
    }

    /// `p + (p = 5)` and its kin: the left operand must be read before the right one changes it.
    pub(super) fn read_then_change(&mut self, operands: Type, operator: &str) -> Option<Expr> {
        let name = self.assignable(operands)?;
        let change = match self.call_for(operands) {
            Some(call) if self.one_in(2) => call,
            _ => assign(name.clone(), "=", self.expr(operands)),
        };
        Some(binary(name, operator, change))
    }

    /// A small whole number, unless the generator slips.
    pub(super) fn whole(&mut self) -> Expr {
        match self.find(|variable| variable.role == Role::Counter) {
            _ if self.slips() => self.expr(Type::Number),
            Some(counter) if !self.one_in(3) => variable(&counter.name),
            _ => number(self.random.u8(..12)),
        }
    }

    fn number_from_object(&mut self) -> Option<Expr> {
        Some(match self.random.usize(..12) {
            0..4 => self.place()?,
            4..8 => self.method_call()?,
            8 => {
                let measured = self.pick(&[Type::Text, Type::List, Type::Map]);
                self.maybe(measured)?.get("length")
            }
            9 => self.maybe(Type::Map)?.get("get").call([self.any_key(), self.constant()]),
            10 if self.one_in(2) => {
                let start = self.expr(Type::Number);
                self.maybe(Type::List)?.get("reduce").call([self.maybe(BINARY)?, start])
            }
            _ => self.call_for(Type::Number)?,
        })
    }

    /// A field or an item that holds a number.
    pub(super) fn place(&mut self) -> Option<Expr> {
        Some(match self.random.usize(..4) {
            0 => {
                let (list, index) = (self.maybe(Type::List)?, self.index());
                let index = self.upsetting(&list, index);
                list.index(index)
            }
            1 if self.slips() => self.maybe(Type::Map)?.index(self.any_key()),
            1 if self.has(Feature::Shorthands) && self.one_in(2) => {
                self.maybe(Type::Map)?.get(MAP_KEYS[0])
            }
            2 if self.can_use_hooks() => self.hooked_place()?,
            1 => self.maybe(Type::Map)?.index(text(self.pick(&MAP_KEYS))),
            _ if self.slips() => self.object()?.get(self.pick(&RARE_FIELDS)),
            _ => self.object()?.get(self.pick(&FIELDS)),
        })
    }

    pub(super) fn index(&mut self) -> Expr {
        match self.random.usize(..4) {
            _ if self.slips() => self.expr(Type::Number),
            0 => binary(self.whole(), "%", number(3)),
            1 => self.expr(Type::Index),
            _ => self.leaf(Type::Index),
        }
    }

    pub(super) fn any_key(&mut self) -> Expr {
        use Type::{Bool, Number, Object, Text, Tuple};
        let key = self.one_of(&[Number, Text, Text, Bool, Object, Tuple]);
        if key == Number && !self.one_in(4) { self.whole() } else { self.expr(key) }
    }

    fn text_operation(&mut self) -> Option<Expr> {
        use Type::{Number, Text};
        Some(match self.random.usize(..10) {
            0 => variable("str").call([self.expr(Number)]),
            1 | 8 => {
                let first = self.one_of(&[Text, Type::List, Type::List, Type::Bool]);
                let (first, last) = (self.operand(first), self.expr(Number));
                let last = self.upsetting(&first, last);
                Expr::Template(vec![first, text(":"), last])
            }
            2 => {
                let bounds = [number(self.random.i8(-9..4)), number(self.random.i8(-2..40))];
                self.expr(Text).get("slice").call(bounds)
            }
            3 => binary(self.expr(Text), "+", text("xyz")).index(self.index()),
            4 => self.read_then_change(Text, "+")?,
            5..8 => binary(self.expr(Text), "+", self.literal(Text)),
            _ => binary(self.expr(Text), "+", self.expr(Text)),
        })
    }

    /// A call of a named function that gives `wanted`.
    pub(super) fn call_for(&mut self, wanted: Type) -> Option<Expr> {
        let gives = |holds| matches!(holds, Type::Function(_, &result) if result == wanted);
        let function = self.find(|variable| gives(variable.holds))?;
        let is_computed = function.role != Role::Class && self.one_in(8);
        let callee = if is_computed { self.expr(function.holds) } else { variable(&function.name) };
        Some(self.call(callee, function.holds))
    }

    pub(super) fn call(&mut self, callee: Expr, signature: Type) -> Expr {
        let Type::Function(parameters, _) = signature else { unreachable!("not a signature") };
        self.nesting += 1;
        let mut arguments: Vec<Expr> = parameters.iter().map(|&holds| self.expr(holds)).collect();
        if let Some(last) = arguments.pop() {
            arguments.push(self.upsetting(&callee, last));
        }
        self.nesting -= 1;
        if self.slips() && arguments.pop().is_none() {
            arguments.push(Expr::Nil);
        }
        callee.call(self.partly_spread(arguments))
    }
}
