//! Meetings of two or three features, each of which is common but which chance seldom joins.

use super::{Feature, Generator};
use crate::tree::{
    Arm, Block, Expr, Function, Pattern, Stmt, assign, binary, for_in, function, number, text,
    token, variable, when,
};

impl Generator {
    /// Each stands in a block of its own, so its names are local and hide nothing.
    pub(super) fn corner(&mut self, block: &mut Block) {
        use Feature::*;
        let corner = match self.random.usize(..9) {
            0 | 6 if self.has(Generators) && self.has(Exceptions) => self.failing_close(),
            1 if self.has(Patterns) => self.upsetting_guard(),
            2 if self.has(Hooks) => self.upsetting_hook(),
            3 if self.has(Classes) => self.mixin(),
            4 if self.has(Classes) => self.mixed_arities(),
            5 if self.has(Maps) => self.keys_that_hide_a_method(),
            7 if self.has(Functions) => self.closure_in_a_used_register(),
            8 if self.has(Maps) => self.exit_from_a_record(),
            _ => return,
        };
        block.push(Stmt::Block(corner));
    }

    /// A loop is left from inside a `try`, and its generator throws as it is closed.
    fn failing_close(&mut self) -> Block {
        let steps = [1, 2, 3].map(|it| Stmt::Expr(Expr::Yield(number(it).into()))).into();
        let finally = Some(vec![Stmt::Throw(token("throw"), self.constant())]);
        let body = [Stmt::Try { body: steps, catch: None, finally }];
        let items = Expr::Function(Function { is_generator: true, ..function("", &[], body) });
        let exit = match self.random.usize(..3) {
            0 => Stmt::Break,
            1 => Stmt::Continue,
            _ => Stmt::Return(binary(variable("item"), "+", self.constant())),
        };
        let is_due = binary(variable("item"), "==", number(self.random.u8(1..4)));
        let mut turn = vec![when(is_due, [exit])];
        for _ in 0..self.random.usize(1..3) {
            let (has_catch, has_finally) =
                self.pick(&[(true, false), (true, false), (true, true), (false, true)]);
            let catch = has_catch.then(|| (self.new_name("e"), vec![Stmt::Print(text("inside"))]));
            let finally = has_finally.then(|| vec![Stmt::Print(variable("item"))]);
            turn = vec![Stmt::Try { body: turn, catch, finally }];
        }
        let run = function("run", &[], [each("item", items.call([]), turn)]);
        vec![Stmt::Fun(run), self.caught(Stmt::Print(variable("run").call([])))]
    }

    /// A function captures itself, in a register that has just held a constant.
    fn closure_in_a_used_register(&mut self) -> Block {
        let again = |argument| variable("again").call([argument]);
        let body = [
            when(variable("is_first"), [Stmt::Return(again(Expr::Bool(false)))]),
            Stmt::Return(self.constant()),
        ];
        vec![
            Stmt::Block(vec![Stmt::Var("known".into(), self.constant())]),
            Stmt::Fun(function("again", &["is_first"], body)),
            Stmt::Print(again(Expr::Bool(true))),
        ]
    }

    /// A `return` leaves a `try` and a loop from among a record's values, whose registers are moved.
    fn exit_from_a_record(&mut self) -> Block {
        let block = vec![Stmt::Return(binary(variable("item"), "+", self.constant()))];
        let arm = Arm { patterns: vec![Pattern::Wildcard], guard: None, value: None, block };
        let exit = Expr::Match(variable("item").into(), vec![arm]);
        let record = Expr::Map(vec![(Some(text("p")), self.constant()), (Some(text("q")), exit)]);
        let turn = vec![self.caught(Stmt::Print(record))];
        let run = function("run", &[], [each("item", Expr::List(vec![self.constant()]), turn)]);
        vec![Stmt::Fun(run), Stmt::Print(variable("run").call([]))]
    }

    /// A guard assigns to the subject's variable and fails. Later arms must see the old value.
    fn upsetting_guard(&mut self) -> Block {
        let subject = || variable("subject");
        let arm = |pattern, guard, value| Arm {
            patterns: vec![pattern],
            guard,
            value: Some(value),
            block: Vec::new(),
        };
        let change = assign(subject(), self.pick(&["=", "+="]), number(self.random.u8(1..4)));
        let guard = binary(change, "<", number(self.random.u8(..3)));
        let arms = vec![
            arm(Pattern::Wildcard, Some(guard), text("first")),
            arm(Pattern::Literal(number(self.random.u8(..3))), None, text("second")),
            arm(Pattern::Bind("old".into()), None, Expr::List(vec![variable("old"), subject()])),
        ];
        let show = Stmt::Print(Expr::Match(subject().into(), arms));
        vec![each("subject", variable("range").call([number(3)]), vec![show])]
    }

    /// A getter or an operator, with no call in sight, changes a list that a template has shown.
    fn upsetting_hook(&mut self) -> Block {
        let (list, object) = (|| variable("list"), variable("object"));
        let (name, parameters, part): (_, &[&str], _) = match self.random.usize(..4) {
            0 => ("get size", &[], object.get("size")),
            1 => ("operator +", &["other"], binary(object, "+", number(1))),
            2 => ("operator <", &["other"], binary(object, "<", number(1))),
            _ => ("operator []", &["other"], object.index(number(1))),
        };
        let body = [
            Stmt::Expr(list().get("push").call([self.constant()])),
            Stmt::Return(Expr::Bool(true)),
        ];
        vec![
            Stmt::Var("list".into(), Expr::List(Vec::new())),
            class("Hooked", None, function(name, parameters, body)),
            Stmt::Var("object".into(), variable("Hooked").call([])),
            Stmt::Print(Expr::Template(vec![list(), part, text(":"), list()])),
        ]
    }

    /// One class declaration runs with several superclasses, so each `super` meets them all.
    fn mixin(&mut self) -> Block {
        let (mut block, bases) = self.siblings(|_| 1);
        let inherited = Expr::Super(token("run"));
        let inherited = if self.one_in(4) { Expr::Group(inherited.into()) } else { inherited };
        let run = function("run", &["n"], [Stmt::Return(inherited.call([variable("n")]))]);
        let show = Stmt::Print(variable("Mixed").call([]).get("run").call([self.constant()]));
        block.push(twice(each("Base", bases, vec![class("Mixed", Some("Base"), run), show])));
        block
    }

    /// Sites with different numbers of arguments call one method of many classes.
    fn mixed_arities(&mut self) -> Block {
        let (mut block, classes) = self.siblings(|this| this.random.usize(1..4));
        let mut turn = vec![Stmt::Var("object".into(), variable("Class").call([]))];
        for _ in 0..self.random.usize(2..5) {
            let arguments: Vec<_> = (0..self.random.usize(..4)).map(|_| self.constant()).collect();
            turn.push(self.caught(Stmt::Print(variable("object").get("run").call(arguments))));
        }
        block.push(twice(each("Class", classes, turn)));
        block
    }

    /// Declares some classes whose `run` gives its arguments, and gives a list of them too.
    fn siblings(&mut self, arity: impl Fn(&mut Self) -> usize) -> (Block, Expr) {
        let (mut block, mut classes) = (Vec::new(), Vec::new());
        for _ in 0..self.random.usize(2..9) {
            let (name, parameters) = (self.new_name("Sibling"), &["p", "q", "r"][..arity(self)]);
            let shown = parameters.iter().map(|it| variable(it)).chain([text(&name)]).collect();
            let mut run = function("run", parameters, [Stmt::Return(Expr::List(shown))]);
            for (_, default) in &mut run.parameters[self.random.usize(..=parameters.len())..] {
                *default = Some(self.constant());
            }
            block.push(class(&name, None, run));
            classes.push(variable(&name));
        }
        (block, Expr::List(classes))
    }

    /// One site calls `copy` of maps, of which some have a function under that key.
    fn keys_that_hide_a_method(&mut self) -> Block {
        let map = |_| {
            let own = Expr::Function(function("", &[], [Stmt::Return(self.constant())]));
            let entry = if self.one_in(2) { ("copy", own) } else { ("k", self.constant()) };
            Expr::Map(vec![(Some(text(entry.0)), entry.1)])
        };
        let maps = Expr::List((0..4).map(map).collect());
        vec![each("map", maps, vec![Stmt::Print(variable("map").get("copy").call([]))])]
    }
}

fn class(name: &str, superclass: Option<&str>, method: Function) -> Stmt {
    let (name, superclass) = (name.to_owned(), superclass.map(token));
    Stmt::Class { name, superclass, methods: vec![method], statics: Vec::new() }
}

fn each(name: &str, items: Expr, body: Block) -> Stmt {
    for_in(Pattern::Bind(name.to_owned()), items, body)
}

/// The second turn meets the caches that the first has filled.
fn twice(statement: Stmt) -> Stmt {
    for_in(Pattern::Wildcard, Expr::List(vec![Expr::Nil, Expr::Nil]), vec![statement])
}
