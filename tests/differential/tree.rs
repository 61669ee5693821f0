//! The generator's own syntax tree. It shares nothing with Coho's.

use std::cell::Cell;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

/// A name or an operator. Printing the tree records where each one ends up.
#[derive(Clone)]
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
    /// Each key is a literal.
    Map(Vec<(Expr, Expr)>),
    Function(Function),
    /// `this` too.
    Variable(Token),
    Super(Token),
    Group(Box<Expr>),
    Get(Box<Expr>, Token),
    Index(Box<Expr>, Token, Box<Expr>),
    Call(Box<Expr>, Token, Vec<Expr>),
    Unary(Token, Box<Expr>),
    /// `and`, `or` and the comma too.
    Binary(Box<Expr>, Token, Box<Expr>),
    Assign(Box<Expr>, Token, Box<Expr>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
}

pub type Block = Vec<Stmt>;

#[derive(Clone)]
pub enum Stmt {
    Expr(Expr),
    Print(Expr),
    Var(String, Expr),
    Fun(Function),
    Class {
        name: String,
        superclass: Option<Token>,
        methods: Vec<Function>,
    },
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
        name: String,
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

#[derive(Clone)]
pub struct Function {
    /// Empty in a function expression.
    pub name: String,
    pub parameters: Vec<String>,
    pub body: Block,
}

pub fn number(value: impl Into<f64>) -> Expr {
    let value: f64 = value.into();
    if value.is_sign_negative() { unary("-", Expr::Number(-value)) } else { Expr::Number(value) }
}

pub fn text(value: &str) -> Expr {
    Expr::Text(value.to_owned())
}

pub fn variable(name: &str) -> Expr {
    Expr::Variable(token(name))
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

    pub fn index(self, index: Expr) -> Expr {
        Expr::Index(self.into(), token("["), index.into())
    }

    pub fn call(self, arguments: impl Into<Vec<Expr>>) -> Expr {
        Expr::Call(self.into(), token("("), arguments.into())
    }
}
