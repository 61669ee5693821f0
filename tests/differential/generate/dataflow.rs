//! Values that an optimiser would like to follow, beside the near misses where it must not.

use super::expression::MAP_KEYS;
use super::{Feature, Generator, Role, THUNK, Type, UNARY};
use crate::tree::{
    Block, Expr, Function, Pattern, Stmt, assign, binary, for_in, function, number, set, text,
    token, variable, when,
};

impl Generator {
    pub(super) fn dataflow(&mut self, block: &mut Block) {
        match self.random.usize(..8) {
            0 | 1 if self.has(Feature::Exceptions) => self.stores_in_try(block),
            2 if self.can_make(Type::Generator) => self.stores_around_yield(block),
            3 if self.has(Feature::Functions) => self.unsettled_call(block),
            _ => self.copies(block),
        }
    }

    /// Declares a variable that starts as a constant.
    fn known_number(&mut self, block: &mut Block) -> String {
        let name = self.new_name("n");
        block.push(Stmt::Var(name.clone(), self.constant()));
        self.declare(&name, Type::Number, Role::Assignable);
        name
    }

    /// A constant and its copy, one of which may change in some way before both are read.
    fn copies(&mut self, block: &mut Block) {
        let (source, copy) = (self.known_number(block), self.new_name("n"));
        block.push(Stmt::Var(copy.clone(), variable(&source)));
        self.declare(&copy, Type::Number, Role::Assignable);
        let (changed, operator) = (self.pick(&[&source, &copy]), self.pick(&["+", "-", "*", "<"]));
        let change =
            Stmt::Expr(assign(variable(changed), self.pick(&["=", "+="]), self.constant()));
        let both =
            Expr::List(vec![variable(&copy), binary(variable(&source), operator, number(2))]);
        let show = || Stmt::Print(both.clone());
        match self.random.usize(..8) {
            0 => block.push(when(self.condition(), [change])),
            1 => block.push(Stmt::If(self.condition(), vec![change.clone()], vec![show(), change])),
            2 => block.push(for_in(Pattern::Wildcard, self.range(), vec![show(), change])),
            3 | 4 if self.has(Feature::Functions) => {
                let name = self.new_name("f");
                let (inside, outside) =
                    if self.one_in(2) { (change, show()) } else { (show(), change) };
                block.extend([Stmt::Fun(function(&name, &[], [inside])), outside]);
                block.push(Stmt::Expr(variable(&name).call([])));
            }
            5 if self.has(Feature::Patterns) => {
                let targets = [&source, &copy].map(|name| Pattern::Target(variable(name)));
                let values = Expr::List(vec![variable(&copy), variable(&source)]);
                let swap = Expr::AssignPattern(Pattern::List(targets.into()).into(), values.into());
                block.extend([change, Stmt::Expr(swap)]);
            }
            6 => self.statement(block),
            _ => block.push(change),
        }
        block.push(show());
    }

    /// Each store is overwritten at once, unless what stands between them fails or jumps.
    fn stores_in_try(&mut self, block: &mut Block) {
        let name = self.known_number(block);
        let show = || Stmt::Print(variable(&name));
        let mut body = Vec::new();
        for _ in 0..self.random.usize(1..4) {
            body.push(set(&name, self.constant()));
            body.push(match self.random.usize(..4) {
                0 if let Some(jump) = self.sure_jump() => when(self.condition(), [jump]),
                1 => when(self.condition(), [Stmt::Throw(token("throw"), self.constant())]),
                2 => set(&name, binary(self.leaf(Type::Number), "*", self.mistake())),
                _ => Stmt::Expr(self.effect()),
            });
        }
        body.push(set(&name, self.constant()));
        let finally = self.one_in(2).then(|| vec![show()]);
        let handler =
            if self.one_in(3) { Vec::new() } else { vec![show(), set(&name, self.constant())] };
        block.push(Stmt::Try { body, catch: Some((self.new_name("e"), handler)), finally });
        if self.one_in(2) {
            block.push(set(&name, self.constant()));
        }
    }

    /// A store that is seen only while a generator is paused, or when it is closed.
    fn stores_around_yield(&mut self, block: &mut Block) {
        let (outer, own, name) = (self.known_number(block), self.new_name("n"), self.new_name("g"));
        let both = || Expr::List(vec![variable(&outer), variable(&own)]);
        let mut steps = Vec::new();
        for _ in 0..3 {
            steps.push(set(self.pick(&[&outer, &own]), self.constant()));
            steps.push(Stmt::Expr(Expr::Yield(variable(self.pick(&[&outer, &own])).into())));
        }
        let finally = Some(vec![Stmt::Print(both())]);
        let body = [
            Stmt::Var(own.clone(), self.constant()),
            Stmt::Try { body: steps, catch: None, finally },
        ];
        let maker = Expr::Function(Function { is_generator: true, ..function("", &[], body) });
        block.push(Stmt::Var(name.clone(), maker.call([])));
        for _ in 0..self.random.usize(1..5) {
            let next = variable(&name).get("next").call([]);
            block.push(Stmt::Print(Expr::List(vec![next, variable(&outer)])));
            block.extend(self.one_in(2).then(|| set(&outer, self.constant())));
        }
        block.push(Stmt::Expr(variable(&name).get("close").call([])));
    }

    /// A call whose argument replaces the callee or fails, or whose callee is not defined.
    fn unsettled_call(&mut self, block: &mut Block) {
        let (name, replacer) = (self.new_name("f"), self.new_name("f"));
        block.push(Stmt::Fun(self.function(&name, UNARY)));
        let replacement = set(&name, Expr::Function(self.function("", UNARY)));
        let body = [replacement, Stmt::Print(text(&replacer)), Stmt::Return(self.constant())];
        block.push(Stmt::Fun(function(&replacer, &[], body)));
        for _ in 0..3 {
            let callee = variable(if self.one_in(4) { "undefined" } else { &name });
            let argument = match self.random.usize(..3) {
                0 => binary(Expr::Nil, "*", self.constant()),
                _ => self.call(variable(&replacer), THUNK),
            };
            block.push(self.caught(Stmt::Print(callee.call([argument]))));
        }
    }

    /// A map literal with constant keys, some of them repeated, and values of every form.
    pub(super) fn record(&mut self) -> Expr {
        let mut keys = Vec::from(MAP_KEYS.map(text));
        for _ in 0..self.pick(&[1, 2, 3, 8]) {
            keys.push(match self.random.usize(..4) {
                0 => number(self.random.u8(..3)),
                1 => Expr::Bool(self.random.bool()),
                _ => text(self.pick(&["k", "p", "q", "abcdefg"])),
            });
        }
        self.random.shuffle(&mut keys);
        Expr::Map(keys.into_iter().map(|key| (Some(key), self.record_value())).collect())
    }

    fn record_value(&mut self) -> Expr {
        self.nesting += 1;
        let value = match self.random.usize(..10) {
            _ if self.nesting > 4 => None,
            0 => Some(self.record().index(text(MAP_KEYS[0]))),
            1 => self.call_for(Type::Number),
            2 if self.can_make(THUNK) => {
                let holder = Expr::Map(vec![(Some(text("run")), self.literal(THUNK))]);
                Some(holder.index(text("run")).call([]))
            }
            3 if self.has(Feature::Patterns) => Some(self.matching(Some(Type::Number))),
            4..7 if self.within.is_generator => self.exchanged(),
            _ => None,
        };
        let value = value.unwrap_or_else(|| self.expr(Type::Number));
        self.nesting -= 1;
        value
    }

    /// Gives the name `range` another meaning: in a block, or from here on.
    pub(super) fn redefine_range(&mut self, block: &mut Block) {
        let items = Expr::List(vec![number(2), number(0), number(5)]);
        let mut range =
            function("range", &[], [Stmt::Print(variable("bounds")), Stmt::Return(items)]);
        range.parameters.push((Pattern::Rest(Pattern::Bind("bounds".into()).into()), None));
        match self.random.usize(..3) {
            0 => {
                block.push(set("range", Expr::Function(Function { name: String::new(), ..range })))
            }
            1 if self.scopes.len() == 1 => block.push(Stmt::Fun(range)),
            _ => block.push(Stmt::Block(self.scoped(Vec::new(), |this, inner| {
                inner.push(Stmt::Fun(range));
                let repetition = this.repetition(inner);
                inner.push(repetition);
            }))),
        }
    }
}
