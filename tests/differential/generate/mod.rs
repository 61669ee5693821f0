//! Random programs. Every variable has a type that it is meant to hold, so that programs run on
//! long enough to matter; now and then the generator slips on purpose, to raise an error.
//!
//! Each program leaves out a random part of the language. Some optimisations apply only where
//! there is no `try`, say, or no call, and an even mix would never meet them.

mod application;
mod class;
mod control;
mod corners;
mod dataflow;
mod dead;
mod effect;
mod expression;
mod function;
mod hazard;
mod hooks;
mod hot;
mod library;
mod pattern;
mod shorthand;
mod statement;
mod yielding;

use fastrand::Rng;

use crate::tree::{Block, Expr, Stmt, function, variable};

pub use application::{application, unused_declarations};

/// One in three is a script, which declares each thing just before it uses it.
pub fn generate(seed: u64) -> Block {
    if seed.is_multiple_of(3) { Generator::new(seed).script() } else { application(seed) }
}

#[derive(Clone, Copy, PartialEq)]
enum Feature {
    Functions,
    Classes,
    Lists,
    Maps,
    Texts,
    Exceptions,
    Reassignment,
    Redefinition,
    OddNumbers,
    Bits,
    Patterns,
    /// Arrows, defaults, rests, spreads, `in`, `is`, `??`, `?.` and `map.key`.
    Shorthands,
    Generators,
    /// Statics, accessors and operator methods.
    Hooks,
}

impl Feature {
    const ALL: [Feature; 14] = {
        use Feature::*;
        [
            Functions,
            Classes,
            Lists,
            Maps,
            Texts,
            Exceptions,
            Reassignment,
            Redefinition,
            OddNumbers,
            Bits,
            Patterns,
            Shorthands,
            Generators,
            Hooks,
        ]
    };
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    /// From -3 to 2, and so in range for any `List`.
    Index,
    Bool,
    Text,
    /// Of three numbers or more.
    List,
    /// Of three numbers.
    Tuple,
    /// From the keys in `MAP_KEYS`, and perhaps others, to numbers.
    Map,
    /// An instance of any class: all have the same `FIELDS` and `METHODS`.
    Object,
    /// Of numbers.
    Generator,
    Function(&'static [Type], &'static Type),
}

const THUNK: Type = Type::Function(&[], &Type::Number);
const UNARY: Type = Type::Function(&[Type::Number], &Type::Number);
const BINARY: Type = Type::Function(&[Type::Number; 2], &Type::Number);

#[derive(Clone)]
struct Variable {
    name: String,
    holds: Type,
    role: Role,
}

impl Variable {
    fn new(name: &str, holds: Type, role: Role) -> Variable {
        Variable { name: name.to_owned(), holds, role }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Assignable,
    /// Never assigned, so that it can be folded, or copied into closures.
    Fixed,
    /// Counts a loop's turns, and so is a small whole number.
    Counter,
    Class,
}

/// What surrounds the code being generated, up to the nearest function.
#[derive(Clone, Default)]
struct Within {
    returns: Option<Type>,
    is_loop: bool,
    /// Whether the function runs only once or twice, and so can afford a hot loop.
    runs_once: bool,
    /// Whether this is a declaration that must have no effect, so that it can be moved.
    is_movable: bool,
    is_generator: bool,
    is_try: bool,
    has_super: bool,
    /// How many of `METHODS` may be called. A method calls only earlier ones, so calls end.
    callable_methods: usize,
    /// Names that may not be mentioned, as in their own initialisers.
    hidden: Vec<String>,
}

struct Generator {
    random: Rng,
    slips_per_thousand: usize,
    left_out: Vec<Feature>,
    statements_left: usize,
    scopes: Vec<Vec<Variable>>,
    within: Within,
    names_made: usize,
    /// How many expressions are open.
    nesting: usize,
}

impl Generator {
    fn new(seed: u64) -> Generator {
        let mut random = Rng::with_seed(seed);
        let callable_methods = class::METHODS.len();
        Generator {
            slips_per_thousand: [0, 0, 3, 10, 30][random.usize(..5)],
            left_out: Feature::ALL.into_iter().filter(|_| random.usize(..3) == 0).collect(),
            statements_left: 10,
            random,
            scopes: vec![Vec::new()],
            within: Within { callable_methods, runs_once: true, ..Within::default() },
            names_made: 0,
            nesting: 0,
        }
    }

    fn script(&mut self) -> Block {
        let mut program = Vec::new();
        self.declare_variable(Type::Number, &mut program);
        if self.has(Feature::Classes) {
            self.declare_class(&mut program);
        }
        // The same code is compiled differently at the top level, in a block and in a function.
        let fill = |this: &mut Self, block: &mut Block| {
            for holds in [
                Type::Number,
                Type::Text,
                Type::List,
                Type::Index,
                Type::Map,
                Type::Generator,
                UNARY,
            ] {
                let holds = this.one_of(&[holds]);
                this.declare_variable(holds, block);
            }
            this.statements_left = this.random.usize(20..110);
            while this.statements_left > 0 {
                this.statement(block);
            }
        };
        match self.random.usize(..4) {
            0 => program.push(Stmt::Block(self.scoped(Vec::new(), fill))),
            1 => {
                let body = self.scoped(Vec::new(), fill);
                program.push(Stmt::Fun(function("main", &[], body)));
                program.push(Stmt::Expr(variable("main").call([])));
            }
            _ => fill(self, &mut program),
        }
        self.show_scope(&mut program);
        program
    }

    fn has(&self, feature: Feature) -> bool {
        !self.left_out.contains(&feature)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.random.usize(..count) == 0
    }

    fn slips(&mut self) -> bool {
        self.random.usize(..1000) < self.slips_per_thousand
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn new_name(&mut self, stem: &str) -> String {
        self.names_made += 1;
        format!("{stem}{}", self.names_made)
    }

    fn can_make(&self, wanted: Type) -> bool {
        match wanted {
            Type::Number | Type::Bool => true,
            Type::Text => self.has(Feature::Texts),
            Type::List | Type::Tuple | Type::Index => self.has(Feature::Lists),
            Type::Map => self.has(Feature::Maps),
            Type::Generator => self.has(Feature::Generators) && self.has(Feature::Functions),
            Type::Object => self.visible().any(|variable| variable.role == Role::Class),
            Type::Function(parameters, result) => {
                self.has(Feature::Functions)
                    && parameters.iter().chain([result]).all(|&part| self.can_make(part))
            }
        }
    }

    fn one_of(&mut self, types: &[Type]) -> Type {
        let chosen = self.pick(types);
        if self.can_make(chosen) { chosen } else { Type::Number }
    }

    fn any_type(&mut self) -> Type {
        use Type::*;
        self.one_of(&[
            Number, Number, Bool, Text, Text, List, Tuple, Map, Object, Object, Generator, THUNK,
            UNARY,
        ])
    }

    /// The variables that may be mentioned, innermost first.
    fn visible(&self) -> impl Iterator<Item = &Variable> {
        let all = self.scopes.iter().flatten().rev();
        all.filter(|variable| !self.within.hidden.contains(&variable.name))
    }

    /// Favours recent variables, so that nearby code works on the same few.
    fn find(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let count = self.visible().filter(|variable| suits(variable)).count();
        let position = self.random.usize(..count.max(1)).min(self.random.usize(..count.max(1)));
        self.visible().filter(|variable| suits(variable)).nth(position).cloned()
    }

    fn declare(&mut self, name: &str, holds: Type, role: Role) {
        let scope = self.scopes.last_mut().expect("the global scope stays");
        scope.retain(|variable| variable.name != name);
        scope.push(Variable::new(name, holds, role));
    }

    /// Runs `generate` in altered surroundings.
    fn inside<T>(
        &mut self,
        alter: impl FnOnce(&mut Within),
        generate: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outside = self.within.clone();
        alter(&mut self.within);
        let generated = generate(self);
        self.within = outside;
        generated
    }

    /// For a place that no `break`, `return` or `yield` can leave.
    fn without_jumps<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let enter = |it: &mut Within| {
            (it.returns, it.is_loop, it.is_generator, it.runs_once) = (None, false, false, false);
        };
        self.inside(enter, generate)
    }

    /// Runs `generate` with some more variables in sight.
    fn seeing<T>(&mut self, variables: &[Variable], generate: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(variables.to_vec());
        let generated = generate(self);
        self.scopes.pop();
        generated
    }

    fn hiding<T>(&mut self, name: &str, generate: impl FnOnce(&mut Self) -> T) -> T {
        self.inside(|within| within.hidden.push(name.to_owned()), generate)
    }

    /// A block that starts with `variables` in scope.
    fn scoped(
        &mut self,
        variables: Vec<Variable>,
        fill: impl FnOnce(&mut Self, &mut Block),
    ) -> Block {
        let mut block = Vec::new();
        self.scopes.push(variables);
        fill(self, &mut block);
        if !matches!(block.last(), Some(Stmt::Return(_))) {
            self.show_scope(&mut block);
        }
        self.scopes.pop();
        block
    }

    /// Prints most of the innermost variables, since a wrong value that is never seen is no use.
    fn show_scope(&mut self, block: &mut Block) {
        for Variable { name, holds, role } in self.scopes.last().cloned().unwrap_or_default() {
            if role == Role::Class || name == "this" || self.one_in(3) {
                continue;
            }
            let field = |field: &&str| variable(&name).get(field);
            block.push(Stmt::Print(match holds {
                Type::Object if self.has(Feature::Hooks) && self.one_in(3) => variable(&name),
                Type::Object => Expr::List(class::FIELDS.iter().map(field).collect()),
                Type::Generator => Expr::List(vec![field(&"next").call([]), field(&"done")]),
                Type::Function(..) => self.call(variable(&name), holds),
                _ => variable(&name),
            }));
        }
    }
}
