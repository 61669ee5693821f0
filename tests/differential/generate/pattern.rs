//! Patterns. A shape is made first, and then both a value and the patterns that take it apart.

use super::class::{FIELDS, RARE_FIELDS};
use super::expression::MAP_KEYS;
use super::{Feature, Generator, Role, Type, Variable};
use crate::tree::{Arm, Block, Expr, Field, Pattern, Stmt, number, text, token};

#[derive(Clone)]
pub enum Shape {
    Of(Type),
    List(Vec<Shape>),
    Map(Vec<(String, Shape)>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Declaring,
    Assigning,
    /// In an arm, where it often does not fit.
    Testing,
}

/// The variables that a pattern has declared so far.
type Bound = Vec<Variable>;

impl Generator {
    fn shape(&mut self, depth: usize) -> Shape {
        use Type::*;
        match depth > 0 && self.one_in(3) {
            true => self.compound_shape(depth - 1),
            false => Shape::Of(self.one_of(&[
                Number,
                Number,
                Number,
                Index,
                Bool,
                Text,
                List,
                Map,
                Object,
                super::UNARY,
            ])),
        }
    }

    /// One that a list or a record pattern fits.
    pub(super) fn compound_shape(&mut self, depth: usize) -> Shape {
        let count = self.random.usize(1..4);
        match (self.random.usize(..5), self.one_of(&[Type::List, Type::Map, Type::Object])) {
            (0, _) => {
                Shape::Map((0..count).map(|_| (self.new_name("k"), self.shape(depth))).collect())
            }
            (1 | 2, holds) if holds != Type::Number => Shape::Of(holds),
            _ => Shape::List((0..count).map(|_| self.shape(depth)).collect()),
        }
    }

    pub(super) fn value_of(&mut self, shape: &Shape) -> Expr {
        self.nesting += 1;
        let value = match shape {
            Shape::Of(holds) => self.expr(*holds),
            Shape::List(items) => Expr::List(items.iter().map(|it| self.value_of(it)).collect()),
            Shape::Map(entries) => Expr::Map(
                entries.iter().map(|(key, it)| (Some(text(key)), self.value_of(it))).collect(),
            ),
        };
        self.nesting -= 1;
        value
    }

    pub(super) fn bind(&mut self, holds: Type, stem: &str, bound: &mut Bound) -> Pattern {
        let name = self.new_name(stem);
        self.bind_as(name, holds, bound)
    }

    fn bind_as(&mut self, name: String, holds: Type, bound: &mut Bound) -> Pattern {
        let role = self.pick(&[Role::Fixed, Role::Assignable]);
        bound.push(Variable { name: name.clone(), holds, role });
        Pattern::Bind(name)
    }

    fn misses(&mut self, mode: Mode) -> bool {
        self.slips() || (mode == Mode::Testing && self.one_in(5))
    }

    pub(super) fn pattern(&mut self, shape: &Shape, mode: Mode, bound: &mut Bound) -> Pattern {
        match (shape, mode) {
            _ if self.one_in(8) => Pattern::Wildcard,
            (Shape::List(_) | Shape::Map(_), _) => self.opened(shape, mode, bound),
            (Shape::Of(Type::List | Type::Map | Type::Object), _) if self.one_in(2) => {
                self.opened(shape, mode, bound)
            }
            (&Shape::Of(holds), Mode::Testing) if self.one_in(3) => self.literal_pattern(holds),
            (&Shape::Of(holds), Mode::Assigning) => {
                self.target(holds).map_or(Pattern::Wildcard, Pattern::Target)
            }
            (&Shape::Of(holds), _) => self.bind(holds, "b", bound),
        }
    }

    fn literal_pattern(&mut self, holds: Type) -> Pattern {
        Pattern::Literal(match holds {
            Type::Text | Type::Bool => self.literal(holds),
            _ if self.one_in(8) => number(self.pick(&[0.0, -0.0, 0.5, 4294967297.0])),
            _ => number(self.random.i8(-2..12)),
        })
    }

    /// A list or a record pattern for a compound shape.
    pub(super) fn opened(&mut self, shape: &Shape, mode: Mode, bound: &mut Bound) -> Pattern {
        let numbers = |keys: &[&str]| {
            keys.iter().map(|key| (key.to_string(), Shape::Of(Type::Number))).collect::<Vec<_>>()
        };
        match shape {
            Shape::List(items) => {
                let has_rest = self.one_in(4);
                self.list_pattern(items, has_rest, mode, bound)
            }
            Shape::Of(Type::List) => {
                self.list_pattern(&vec![Shape::Of(Type::Number); 3], true, mode, bound)
            }
            Shape::Map(entries) => Pattern::Record(None, self.fields(entries.clone(), mode, bound)),
            Shape::Of(Type::Map) => {
                Pattern::Record(None, self.fields(numbers(&MAP_KEYS), mode, bound))
            }
            Shape::Of(_) => {
                let class =
                    self.find(|it| it.role == Role::Class).filter(|_| mode == Mode::Testing);
                let mut fields = numbers(&FIELDS);
                fields.extend(numbers(&["size"]).into_iter().filter(|_| self.can_use_hooks()));
                Pattern::Record(
                    class.map(|class| token(&class.name)),
                    self.fields(fields, mode, bound),
                )
            }
        }
    }

    fn list_pattern(
        &mut self,
        items: &[Shape],
        has_rest: bool,
        mode: Mode,
        bound: &mut Bound,
    ) -> Pattern {
        let start = self.random.usize(..=items.len());
        let end = if has_rest { self.random.usize(start..=items.len()) } else { start };
        let mut patterns: Vec<_> =
            items[..start].iter().map(|it| self.pattern(it, mode, bound)).collect();
        if has_rest {
            // A list of any length is good only for branching on, and for printing.
            let mode = if mode == Mode::Testing { Mode::Declaring } else { mode };
            patterns.push(Pattern::Rest(self.pattern(&Shape::Of(Type::Bool), mode, bound).into()));
        }
        patterns.extend(items[end..].iter().map(|it| self.pattern(it, mode, bound)));
        if !has_rest && self.misses(mode) {
            patterns.push(Pattern::Wildcard);
        }
        Pattern::List(patterns)
    }

    fn fields(
        &mut self,
        mut entries: Vec<(String, Shape)>,
        mode: Mode,
        bound: &mut Bound,
    ) -> Vec<Field> {
        self.random.shuffle(&mut entries);
        entries.truncate(self.random.usize(1..4));
        let present = entries.len();
        if self.one_in(2) {
            entries.push((self.pick(&RARE_FIELDS).to_owned(), Shape::Of(Type::Number)));
        }
        let fields = entries.into_iter().enumerate().map(|(position, (key, shape))| {
            let has_default = if position < present { self.one_in(6) } else { !self.misses(mode) };
            let default = has_default.then(|| self.seeing(bound, |this| this.value_of(&shape)));
            let is_taken = self.scopes.iter().flatten().chain(&*bound).any(|it| it.name == key);
            let pattern = match shape {
                Shape::Of(holds)
                    if mode != Mode::Assigning
                        && !is_taken
                        && !key.contains(' ')
                        && self.one_in(2) =>
                {
                    self.bind_as(key.clone(), holds, bound)
                }
                _ => self.pattern(&shape, mode, bound),
            };
            Field { key, pattern, default }
        });
        fields.collect()
    }

    pub(super) fn destructure(&mut self, block: &mut Block) {
        let (shape, mut bound) = (self.compound_shape(2), Vec::new());
        let value = self.value_of(&shape);
        block.push(Stmt::Destructure(self.opened(&shape, Mode::Declaring, &mut bound), value));
        bound.into_iter().for_each(|it| self.declare(&it.name, it.holds, it.role));
    }

    /// Half of them shuffle some targets among themselves, as `[a, b] = [b, a]` does.
    pub(super) fn pattern_assignment(&mut self) -> Option<Expr> {
        self.has(Feature::Patterns).then_some(())?;
        if self.one_in(2) {
            let count = self.random.usize(2..4);
            let mut targets: Vec<_> =
                (0..count).filter_map(|_| self.target(Type::Number)).collect();
            let pattern = Pattern::List(targets.iter().cloned().map(Pattern::Target).collect());
            self.random.shuffle(&mut targets);
            return Some(Expr::AssignPattern(pattern.into(), Expr::List(targets).into()));
        }
        let shape = self.compound_shape(1);
        let pattern = self.opened(&shape, Mode::Assigning, &mut Vec::new());
        Some(Expr::AssignPattern(pattern.into(), self.value_of(&shape).into()))
    }

    /// A `match` whose arms give the `wanted` type, or are blocks.
    pub(super) fn matching(&mut self, wanted: Option<Type>) -> Expr {
        let (subject, mut heads) = match self.random.usize(..6) {
            5 => return self.lookup(wanted.unwrap_or(Type::Number)),
            0 | 1 => self.literal_arms(),
            2 => self.pair_arms(),
            _ => {
                let shape = self.compound_shape(1);
                let (subject, count) = (self.value_of(&shape), self.random.usize(1..4));
                let head = |_| {
                    let mut bound = Vec::new();
                    (vec![self.opened(&shape, Mode::Testing, &mut bound)], bound)
                };
                (subject, (0..count).map(head).collect())
            }
        };
        let guarded = heads.len();
        if !self.slips() {
            let mut bound = Vec::new();
            heads.push((
                vec![self.pattern(&Shape::Of(Type::Bool), Mode::Declaring, &mut bound)],
                bound,
            ));
        }
        let arms = heads.into_iter().enumerate().map(|(position, (patterns, bound))| {
            let has_guard = position < guarded && self.one_in(4);
            let guard = has_guard.then(|| self.seeing(&bound, Self::condition));
            let (value, block) = match wanted {
                None => (None, self.block(bound)),
                // A way out from the middle of an expression.
                Some(_)
                    if self.one_in(5)
                        && let Some(jump) = self.seeing(&bound, Self::sure_jump) =>
                {
                    (None, vec![jump])
                }
                Some(wanted) => (Some(self.seeing(&bound, |this| this.expr(wanted))), Vec::new()),
            };
            Arm { patterns, guard, value, block }
        });
        Expr::Match(subject.into(), arms.collect())
    }

    /// A long `match` of literals, some of them repeated, with a plain value for each.
    pub(super) fn lookup(&mut self, wanted: Type) -> Expr {
        let (subject, holds) = self.literal_subject();
        let count = self.random.usize(7..14);
        let mut patterns: Vec<_> = (0..count).map(|_| self.literal_pattern(holds)).collect();
        patterns.push(Pattern::Wildcard);
        let budget = std::mem::take(&mut self.statements_left);
        self.nesting += 3;
        let arms = patterns.into_iter().map(|pattern| {
            let value = Some(self.leaf(wanted));
            Arm { patterns: vec![pattern], guard: None, value, block: Vec::new() }
        });
        let arms = arms.collect();
        (self.statements_left, self.nesting) = (budget, self.nesting - 3);
        Expr::Match(subject.into(), arms)
    }

    fn literal_subject(&mut self) -> (Expr, Type) {
        let holds = self.one_of(&[Type::Number, Type::Number, Type::Text]);
        let subject = match self.random.usize(..6) {
            0..3 if holds == Type::Number => self.whole(),
            3 if holds == Type::Number => self.remainder(),
            _ => self.expr(holds),
        };
        (subject, holds)
    }

    /// Often enough of them for a table.
    fn literal_arms(&mut self) -> (Expr, Vec<(Vec<Pattern>, Bound)>) {
        let (subject, holds) = self.literal_subject();
        let count = self.pick(&[1, 2, 3, 6]);
        let head = |_| {
            let (count, holds) =
                (self.random.usize(1..4), self.pick(&[holds, holds, holds, Type::Bool]));
            ((0..count).map(|_| self.literal_pattern(holds)).collect(), Vec::new())
        };
        (subject, (0..count).map(head).collect())
    }

    /// `[1, x], [x, 2]`: alternatives that bind a name in different places.
    fn pair_arms(&mut self) -> (Expr, Vec<(Vec<Pattern>, Bound)>) {
        let (subject, mut bound) = (Expr::List(vec![self.whole(), self.whole()]), Vec::new());
        let name = self.bind(Type::Number, "b", &mut bound);
        let alternative = |_| {
            let mut pair = vec![name.clone(), self.literal_pattern(Type::Number)];
            self.random.shuffle(&mut pair);
            Pattern::List(pair)
        };
        (subject, vec![((0..4).map(alternative).collect(), bound)])
    }
}
