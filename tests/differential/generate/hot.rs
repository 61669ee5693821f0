//! Loops that turn often enough for inline caches to fill and ops to be quickened, and which then
//! change the types and shapes that those have learnt.

use super::class::FIELDS;
use super::control::COMPARISONS;
use super::{Generator, Role, Type, UNARY, Variable};
use crate::tree::{
    Block, Expr, Pattern, Stmt, assign, binary, conditional, for_in, number, set, text, variable,
    when,
};

/// Values of different types that the same code can work on.
#[derive(Clone, Copy)]
enum Family {
    Operands,
    Containers,
    Objects,
    Callees,
}

impl Generator {
    pub(super) fn hot_loop(&mut self, block: &mut Block) {
        let (counter, total, turns) =
            (self.new_name("i"), self.new_name("total"), self.random.u8(12..40));
        block.push(Stmt::Var(total.clone(), number(0)));
        self.declare(&total, Type::Number, Role::Assignable);
        let (mut before, mut body) = (Vec::new(), Vec::new());
        let in_loop = |this: &mut Self| {
            match this.random.usize(..8) {
                0..4 => this.changing_types(&counter, turns, &mut before, &mut body),
                4 | 5 => this.repeated_loads(&total, &mut before, &mut body),
                6 => this.tally(&mut before, &mut body),
                _ => this.statements(&mut body),
            }
            if this.one_in(3) {
                let is_due = binary(binary(variable(&counter), "%", number(3)), "==", this.whole());
                let jump = this.sure_jump().filter(|_| this.one_in(3)).unwrap_or(Stmt::Continue);
                body.push(when(is_due, [jump]));
            }
            let term = if this.one_in(2) { this.remainder() } else { this.expr(Type::Number) };
            body.push(Stmt::Expr(assign(variable(&total), "+=", term)));
        };
        let variables = [Variable::new(&counter, Type::Number, Role::Counter)];
        self.inside(|within| within.is_loop = true, |this| this.seeing(&variables, in_loop));
        // What stands before the loop may mention the counter. A `for` shadows this one.
        block.push(Stmt::Var(counter.clone(), number(0)));
        let shown = before.iter().flat_map(Stmt::names).chain([&*total]).map(variable).collect();
        block.extend(before);
        let repetition = self.counting(&counter, turns, body);
        block.extend([self.guarded(repetition), Stmt::Print(Expr::List(shown))]);
    }

    fn counting(&mut self, name: &str, turns: u8, mut body: Block) -> Stmt {
        let counter = || variable(name);
        let step = assign(counter(), "+=", number(1));
        let condition = match self.one_in(3) {
            true => binary(number(turns), ">", counter()),
            false => binary(counter(), "<", number(turns)),
        };
        match self.random.usize(..4) {
            0 => Stmt::For { name: name.to_owned(), start: number(0), condition, step, body },
            1 => {
                let bounds = [number(0), number(turns), number(1)];
                let items =
                    variable("range").call(self.pick(&[&bounds[1..2], &bounds[..2], &bounds]));
                for_in(Pattern::Bind(name.to_owned()), items, body)
            }
            _ => {
                body.insert(0, Stmt::Expr(step));
                let is_early = binary(counter(), "<", number(turns / 2));
                let condition = match self.random.usize(..3) {
                    0 => binary(
                        condition,
                        "and",
                        binary(is_early, "or", self.without_jumps(Self::condition)),
                    ),
                    1 => binary(is_early, "or", condition),
                    _ => condition,
                };
                Stmt::While(condition, body)
            }
        }
    }

    /// A variable that goes through some values of one family, in phases or in rotation.
    fn changing_types(&mut self, counter: &str, turns: u8, before: &mut Block, body: &mut Block) {
        use Family::*;
        let family = match self.pick(&[Operands, Containers, Objects, Objects, Callees]) {
            Objects if !self.can_make(Type::Object) => Operands,
            family => family,
        };
        let (name, count) = (self.new_name("x"), self.pick(&[1, 2, 2, 3, 5, 8]));
        let values: Vec<_> =
            self.without_jumps(|this| (0..count).map(|_| this.member_of(family)).collect());
        if self.one_in(2) {
            let all = self.new_name("all");
            before.push(Stmt::Var(all.clone(), Expr::List(values)));
            let position = binary(variable(counter), "%", number(count));
            body.push(Stmt::Var(name.clone(), variable(&all).index(position)));
        } else {
            let mut values = values.into_iter();
            before.extend(values.next().map(|first| Stmt::Var(name.clone(), first)));
            for (phase, value) in (1..).zip(values) {
                let is_due = binary(variable(counter), "==", number(phase * (turns / count)));
                body.push(when(is_due, [set(&name, value)]));
            }
        }
        for _ in 0..self.random.usize(1..4) {
            let (statement, may_fail) = self.use_of(family, &name, variable(counter));
            body.push(if may_fail { self.caught(statement) } else { statement });
        }
    }

    fn member_of(&mut self, family: Family) -> Expr {
        use Type::{List, Number, Object, Text, Tuple};
        match (family, self.random.usize(..8)) {
            (Family::Operands, 0..4) => self.leaf(Number),
            (Family::Operands, 4..7) => self.leaf(Text),
            (Family::Operands, _) => self.literal(List),
            (Family::Containers, 0..3) => self.literal(List),
            (Family::Containers, 3 | 4) => {
                let keys = self.pick(&[[0, 1, 2], [2, 0, 1]]);
                Expr::Map(keys.map(|key| (Some(number(key)), self.constant())).into())
            }
            (Family::Containers, 5 | 6) => self.literal(Tuple),
            (Family::Containers, _) => text(self.pick(&["abc", "a🐟b", "a longer text"])),
            (Family::Objects, _) => {
                let classes: Vec<_> =
                    self.visible().filter(|it| it.role == Role::Class).cloned().collect();
                let class = &classes[self.random.usize(..classes.len())];
                self.call(variable(&class.name), class.holds)
            }
            (Family::Callees, 0 | 1) => {
                variable(self.pick(&["str", "type", "tuple", "math.abs", "math.floor"]))
            }
            (Family::Callees, 2) => self.literal(List).get("push"),
            (Family::Callees, 3 | 4) if let Some(method) = self.bound_method(UNARY) => method,
            (Family::Callees, 5 | 6)
                if let Some(class) =
                    self.find(|it| it.holds == Type::Function(&[Number], &Object)) =>
            {
                variable(&class.name)
            }
            (Family::Callees, _) => self.leaf(UNARY),
        }
    }

    /// A statement that uses the variable, and whether some of the family will make it fail.
    fn use_of(&mut self, family: Family, name: &str, counter: Expr) -> (Stmt, bool) {
        let it = || variable(name);
        let position = binary(counter.clone(), "%", number(3));
        let (shown, may_fail) = match (family, self.random.usize(..8)) {
            (Family::Operands, 0 | 1) => (binary(it(), "+", it()), false),
            (Family::Operands, 2) => (Expr::Template(vec![it(), text(":"), counter]), false),
            (Family::Operands, 3) => (binary(it(), "==", self.member_of(family)), false),
            (Family::Operands, 4) => {
                let test = binary(self.constant(), self.pick(&COMPARISONS), it());
                (conditional(test, it(), counter), true)
            }
            (Family::Operands, 5) => (binary(it(), self.pick(&COMPARISONS), it()), true),
            (Family::Operands, 6) => {
                (variable(self.pick(&["str", "math.abs", "math.floor"])).call([it()]), true)
            }
            (Family::Operands, _) => {
                (binary(it(), self.pick(&["+", "-", "*", "%"]), self.constant()), true)
            }
            (Family::Containers, 0..3) => (it().index(position), false),
            (Family::Containers, 3) => (it().get("length"), false),
            (Family::Containers, 4) => {
                (assign(it().index(position), self.pick(&["=", "+="]), counter), true)
            }
            (Family::Containers, 5) => (binary(position, "in", it()), true),
            (Family::Containers, 6) => {
                (it().get(self.pick(&["push", "has", "get"])).call([counter]), true)
            }
            (Family::Containers, _) => {
                let item = self.new_name("item");
                let body = vec![
                    Stmt::Print(variable(&item)),
                    when(binary(position, "==", number(0)), [Stmt::Break]),
                ];
                return (for_in(Pattern::Bind(item), it(), body), false);
            }
            (Family::Objects, 0) => (it().get(self.pick(&FIELDS)), false),
            (Family::Objects, 1) => (assign(it().get(self.pick(&FIELDS)), "+=", counter), false),
            (Family::Objects, 2) => {
                let reshape = self.reshape(it());
                return (when(binary(counter, "==", self.whole()), [Stmt::Expr(reshape)]), false);
            }
            (Family::Objects, 3) if self.can_use_hooks() => {
                let (hooked, other) = (it().get("size"), self.leaf(Type::Object));
                (
                    Expr::List(vec![hooked, binary(it(), "+", counter), binary(it(), "==", other)]),
                    false,
                )
            }
            (Family::Objects, _) => match self.callable_method() {
                Some((method, signature)) => (self.call(it().get(method), signature), false),
                None => (it(), false),
            },
            (Family::Callees, _) => (it().call([counter]), false),
        };
        (Stmt::Print(shown), may_fail)
    }

    /// Reads one place several times, with something between the reads that may change it.
    fn repeated_loads(&mut self, total: &str, before: &mut Block, body: &mut Block) {
        let (grid, alias) = (self.new_name("grid"), self.new_name("row"));
        let rows = self.without_jumps(|this| (0..3).map(|_| this.literal(Type::List)).collect());
        before.push(Stmt::Var(grid.clone(), Expr::List(rows)));
        before.push(Stmt::Var(alias.clone(), variable(&grid).index(number(1))));
        let row = variable(&grid).index(binary(self.whole(), "%", number(3)));
        let cell = row.clone().index(self.index());
        let (load, is_place) = match self.random.usize(..5) {
            0 => (row.clone().get("length"), false),
            1 if let Some(place) = self.hooked_place() => (place, true),
            2 | 3 if let Some(object) = self.object() => (object.get(self.pick(&FIELDS)), true),
            _ => (cell, true),
        };
        self.loads_between_changes(total, &load, body, |this| match this.random.usize(..6) {
            0 | 1 if is_place => assign(load.clone(), "=", this.whole()),
            2 => assign(variable(&alias).index(this.index()), "+=", number(1)),
            3 => variable(&alias).get("push").call([this.whole()]),
            4 => assign(row.clone(), "=", this.literal(Type::List)),
            _ => this.method_call().unwrap_or_else(|| this.effect()),
        });
    }

    /// Adds `load` to `total` a few times, with one of the changes after each.
    pub(super) fn loads_between_changes(
        &mut self,
        total: &str,
        load: &Expr,
        body: &mut Block,
        mut change: impl FnMut(&mut Self) -> Expr,
    ) {
        for _ in 0..self.random.usize(2..4) {
            body.push(Stmt::Expr(assign(variable(total), "+=", load.clone())));
            body.push(Stmt::Expr(change(self)));
        }
    }

    /// Counts in a map, whose keys are built afresh on each turn, and keeps a stack.
    fn tally(&mut self, before: &mut Block, body: &mut Block) {
        let [counts, stack, key] = ["counts", "stack", "key"].map(|stem| self.new_name(stem));
        before.push(Stmt::Var(counts.clone(), Expr::Map(Vec::new())));
        before.push(Stmt::Var(stack.clone(), Expr::List(Vec::new())));
        body.push(Stmt::Var(key.clone(), self.built_key()));
        let (counts, stack, key) = (|| variable(&counts), || variable(&stack), || variable(&key));
        let so_far = counts().get("get").call([key(), number(0)]);
        body.push(Stmt::Expr(assign(counts().index(key()), "=", binary(so_far, "+", number(1)))));
        let is_known = match self.one_in(2) {
            true => counts().get("has").call([self.built_key()]),
            false => binary(self.built_key(), "in", counts()),
        };
        let is_ready = binary(is_known, "and", binary(stack().get("length"), ">", number(2)));
        let pop = Stmt::Print(counts().get("remove").call([stack().get("pop").call([])]));
        body.push(Stmt::If(
            is_ready,
            vec![pop],
            vec![Stmt::Expr(stack().get("push").call([key()]))],
        ));
    }
}
