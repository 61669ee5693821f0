//! The generator's own syntax tree. It shares nothing with Coho's.

use std::cell::Cell;

/// The default one is nowhere, and matches any.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

/// A name or an operator. Printing the tree records where each one ends up.
#[derive(Clone, Default)]
pub struct Token {
    pub text: String,
    pub place: Cell<Place>,
}

pub fn token(text: &str) -> Token {
    Token { text: text.to_owned(), place: Cell::default() }
}

#[derive(Clone)]
pub enum Expr {
    Nil,
    Bool(bool),
    /// Finite and not negative, as a literal is.
    Number(f64),
    Text(String),
    Template(Vec<Expr>),
    List(Vec<Expr>),
    /// Each key is a literal. A value with no key is spread.
    Map(Vec<(Option<Expr>, Expr)>),
    Function(Function),
    /// `this` too.
    Variable(Token),
    Super(Token),
    Group(Box<Expr>),
    Get(Box<Expr>, Token),
    Index(Box<Expr>, Token, Box<Expr>),
    Call(Box<Expr>, Token, Vec<Expr>),
    Unary(Token, Box<Expr>),
    /// `and`, `or`, `??`, `in`, `is` and the comma too.
    Binary(Box<Expr>, Token, Box<Expr>),
    Assign(Box<Expr>, Token, Box<Expr>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// In a list or among arguments.
    Spread(Box<Expr>),
    /// What a `?.` inside it may skip the rest of.
    Chain(Box<Expr>),
    /// The object before a `?.`.
    Optional(Box<Expr>),
    AssignPattern(Box<Pattern>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),
    Yield(Box<Expr>),
    YieldFrom(Box<Expr>),
}

#[derive(Clone)]
pub enum Pattern {
    Wildcard,
    Bind(String),
    Literal(Expr),
    Target(Expr),
    List(Vec<Pattern>),
    Rest(Box<Pattern>),
    /// With its class, if it has one.
    Record(Option<Token>, Vec<Field>),
}

#[derive(Clone)]
pub struct Field {
    pub key: String,
    pub pattern: Pattern,
    pub default: Option<Expr>,
}

#[derive(Clone)]
pub struct Arm {
    pub patterns: Vec<Pattern>,
    pub guard: Option<Expr>,
    /// A value, or else a block.
    pub value: Option<Expr>,
    pub block: Block,
}

pub type Block = Vec<Stmt>;

#[derive(Clone)]
pub enum Stmt {
    Expr(Expr),
    Print(Expr),
    Var(String, Expr),
    Destructure(Pattern, Expr),
    Fun(Function),
    Class {
        name: String,
        superclass: Option<Token>,
        /// Each has all its keywords in its name, as `get size` and `static make` do.
        methods: Vec<Function>,
        statics: Vec<(String, Expr)>,
    },
    /// The module's name, and its code, which is printed as a file of its own.
    Import(String, Block),
    Block(Block),
    If(Expr, Block, Block),
    While(Expr, Block),
    For {
        name: String,
        start: Expr,
        condition: Expr,
        step: Expr,
        body: Block,
    },
    /// `at` is empty, and marks where `items` starts.
    ForIn {
        key: Option<Pattern>,
        item: Pattern,
        at: Token,
        items: Expr,
        body: Block,
    },
    Break,
    Continue,
    Return(Expr),
    Throw(Token, Expr),
    Try {
        body: Block,
        catch: Option<(String, Block)>,
        finally: Option<Block>,
    },
}

#[derive(Clone, Default)]
pub struct Function {
    /// Empty in a function expression.
    pub name: String,
    /// Each with its default. The last may be a `Rest`.
    pub parameters: Vec<(Pattern, Option<Expr>)>,
    pub body: Block,
    pub is_generator: bool,
    /// Whether it is written with `=>`, if it has no name and is no generator.
    pub is_arrow: bool,
}

impl Pattern {
    /// The names that it declares.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Pattern::Bind(name) => vec![name],
            Pattern::List(items) => items.iter().flat_map(Pattern::names).collect(),
            Pattern::Rest(inner) => inner.names(),
            Pattern::Record(_, fields) => fields.iter().flat_map(|it| it.pattern.names()).collect(),
            Pattern::Wildcard | Pattern::Literal(_) | Pattern::Target(_) => Vec::new(),
        }
    }
}

impl Stmt {
    /// The names that it declares in the scope where it stands.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Stmt::Var(name, _)
            | Stmt::Fun(Function { name, .. })
            | Stmt::Class { name, .. }
            | Stmt::Import(name, _) => vec![name],
            Stmt::Destructure(pattern, _) => pattern.names(),
            _ => Vec::new(),
        }
    }
}

pub fn number(value: impl Into<f64>) -> Expr {
    let value: f64 = value.into();
    if value.is_sign_negative() { unary("-", Expr::Number(-value)) } else { Expr::Number(value) }
}

pub fn text(value: &str) -> Expr {
    Expr::Text(value.to_owned())
}

/// A name with a dot in it, such as `shapes.area`, is a member of a module.
pub fn variable(name: &str) -> Expr {
    match name.split_once('.') {
        Some((module, member)) => variable(module).get(member),
        None => Expr::Variable(token(name)),
    }
}

pub fn conditional(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    Expr::Conditional(condition.into(), then.into(), otherwise.into())
}

pub fn when(condition: Expr, then: impl Into<Block>) -> Stmt {
    Stmt::If(condition, then.into(), Vec::new())
}

pub fn for_in(item: Pattern, items: Expr, body: Block) -> Stmt {
    Stmt::ForIn { key: None, item, at: token(""), items, body }
}

/// A statement that assigns to a variable.
pub fn set(name: &str, value: Expr) -> Stmt {
    Stmt::Expr(assign(variable(name), "=", value))
}

pub fn function(name: &str, parameters: &[&str], body: impl Into<Block>) -> Function {
    let parameters = parameters.iter().map(|&it| (Pattern::Bind(it.to_owned()), None)).collect();
    Function { name: name.to_owned(), parameters, body: body.into(), ..Function::default() }
}

pub fn unary(operator: &str, operand: Expr) -> Expr {
    Expr::Unary(token(operator), operand.into())
}

pub fn binary(left: Expr, operator: &str, right: Expr) -> Expr {
    Expr::Binary(left.into(), token(operator), right.into())
}

pub fn assign(target: Expr, operator: &str, value: Expr) -> Expr {
    Expr::Assign(target.into(), token(operator), value.into())
}

impl Expr {
    pub fn get(self, name: &str) -> Expr {
        Expr::Get(self.into(), token(name))
    }

    pub fn spread(self) -> Expr {
        Expr::Spread(self.into())
    }

    pub fn index(self, index: Expr) -> Expr {
        Expr::Index(self.into(), token("["), index.into())
    }

    pub fn call(self, arguments: impl Into<Vec<Expr>>) -> Expr {
        Expr::Call(self.into(), token("("), arguments.into())
    }
}
