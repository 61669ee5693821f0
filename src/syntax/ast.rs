//! The syntax tree: arenas of nodes that refer to each other by typed ids.
//!
//! A node is added after its children, so a pass that only needs children first can be a loop,
//! and a tree of any depth is dropped at once.

use std::marker::PhantomData;
use std::ops::Index;

use indexmap::IndexSet;
use smallvec::{SmallVec, smallvec};

use crate::source::Span;

#[derive(Default)]
pub(crate) struct Ast {
    pub exprs: Vec<Expr>,
    pub stmts: Vec<Stmt>,
    pub idents: Vec<Ident>,
    pub functions: Vec<Function>,
    pub classes: Vec<Class>,
    /// The text of every [`Symbol`].
    pub symbols: IndexSet<Box<str>, foldhash::fast::RandomState>,
    /// The ids in every [`List`], end to end.
    lists: Vec<u32>,
    pub top_level: List<StmtId>,
    /// The last statement's expression, if its value is the program's.
    pub result: Option<ExprId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// Where a runtime error in this very node points: its operator, if it has one.
    pub operator: Span,
    /// The length of the longest path down to a leaf.
    pub height: u32,
    /// Whether evaluating it can run an assignment that is written in it.
    pub assigns: bool,
    /// Whether evaluating it can run a function, and so anything at all.
    pub calls: bool,
}

impl Expr {
    /// Whether a recursive pass must make sure of its stack before it goes in.
    pub fn is_deep(&self) -> bool {
        self.height > 16
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ExprKind {
    Nil,
    Bool(bool),
    Number(f64),
    String(Symbol),
    /// `` `a${b}c` ``: strings and expressions, to be joined as text.
    Template(List<ExprId>),
    /// `[a, b]`
    List(List<ExprId>),
    /// `{a: b}`: keys and values by turns.
    Map(List<ExprId>),
    /// `fun (a) { ... }`
    Function(FunctionId),
    Variable(IdentId),
    This(IdentId),
    /// `super.method`, which also uses `this`.
    Super {
        class: IdentId,
        this: IdentId,
        method: IdentId,
    },
    /// `(a)`. It is kept because `(a) = b` is an error.
    Group(ExprId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    /// `a, b`
    Comma(ExprId, ExprId),
    /// `a ? b : c`
    Conditional(ExprId, ExprId, ExprId),
    /// `target = value`, or `target += value` and the like.
    Assign {
        operator: Option<BinaryOp>,
        target: ExprId,
        value: ExprId,
    },
    Call(ExprId, List<ExprId>),
    /// `a.name`
    Get(ExprId, IdentId),
    /// `a[b]`
    Index(ExprId, ExprId),
    /// A declared operator: a call of the global that holds its function.
    Declared(IdentId, List<ExprId>),
    /// Text that could not be parsed.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOp {
    Not,
    Negate,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum StmtKind {
    Expr(ExprId),
    Print(ExprId),
    Var(IdentId, Option<ExprId>),
    /// `var a, b;`: a `Var` for each name, in the scope around it.
    Vars(List<StmtId>),
    Fun(IdentId, FunctionId),
    Class(ClassId),
    Block(List<StmtId>),
    /// `if`, with every `else if` as one more condition and branch, so that a long chain is flat.
    If {
        conditions: List<ExprId>,
        branches: List<StmtId>,
        otherwise: Option<StmtId>,
    },
    While {
        condition: ExprId,
        body: StmtId,
    },
    For {
        start: Option<StmtId>,
        condition: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
    },
    ForIn {
        name: IdentId,
        items: ExprId,
        body: StmtId,
    },
    Break,
    Continue,
    Return(Option<ExprId>),
    Throw(ExprId),
    Try {
        body: StmtId,
        catch: Option<(IdentId, StmtId)>,
        finally: Option<StmtId>,
    },
    /// `import "path" as name;`. The path is a `String` expression.
    Import {
        path: ExprId,
        name: IdentId,
    },
    /// `infixl 120 <+> = value;`. The name is the global that holds the function.
    Operator {
        name: IdentId,
        value: ExprId,
    },
    /// Text that could not be parsed, with the block that followed it, if any.
    Error(Option<StmtId>),
}

/// One occurrence of a name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ident {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Function {
    pub name: Option<IdentId>,
    pub parameters: List<IdentId>,
    pub body: List<StmtId>,
    /// From the name, or the `(` if there is none, to the `)`.
    pub signature: Span,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    pub name: IdentId,
    /// A `Variable`, or a `Get` of one: a module's member.
    pub superclass: Option<ExprId>,
    pub methods: List<FunctionId>,
}

/// An index into one of the arenas.
pub(crate) trait Id: Copy {
    fn at(index: usize) -> Self;
    fn index(self) -> usize;
}

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident $(in $arena:ident: $node:ty)?;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(u32);

        impl Id for $id {
            fn at(index: usize) -> $id {
                $id(index as u32)
            }

            fn index(self) -> usize {
                self.0 as usize
            }
        }

        $(impl Index<$id> for Ast {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$arena[id.index()]
            }
        })?
    )*};
}

ids! {
    ExprId in exprs: Expr;
    StmtId in stmts: Stmt;
    IdentId in idents: Ident;
    FunctionId in functions: Function;
    ClassId in classes: Class;
    /// A distinct name or string.
    Symbol in symbols: str;
}

/// Adds `node` to an arena.
pub(super) fn add<I: Id, N>(arena: &mut Vec<N>, node: N) -> I {
    arena.push(node);
    I::at(arena.len() - 1)
}

/// Some ids, stored in the [`Ast`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct List<I> {
    start: u32,
    len: u32,
    of: PhantomData<I>,
}

impl<I> Default for List<I> {
    fn default() -> List<I> {
        List { start: 0, len: 0, of: PhantomData }
    }
}

impl<I> List<I> {
    pub fn len(self) -> usize {
        self.len as usize
    }
}

impl Ast {
    pub fn items<I: Id>(
        &self,
        list: List<I>,
    ) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<'_, I> {
        self.lists[list.start as usize..][..list.len()].iter().map(|&index| I::at(index as usize))
    }

    pub(super) fn list<I: Id>(&mut self, ids: impl IntoIterator<Item = I>) -> List<I> {
        let start = self.lists.len();
        self.lists.extend(ids.into_iter().map(|id| id.index() as u32));
        List { start: start as u32, len: (self.lists.len() - start) as u32, of: PhantomData }
    }

    pub(super) fn intern(&mut self, text: &str) -> Symbol {
        Symbol::at(
            self.symbols
                .get_index_of(text)
                .unwrap_or_else(|| self.symbols.insert_full(text.into()).0),
        )
    }

    pub fn name(&self, ident: IdentId) -> &str {
        &self[self[ident].symbol]
    }

    /// `expr` without the parentheses around it.
    pub fn ungrouped(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Group(inner) = self[expr].kind {
            expr = inner;
        }
        expr
    }

    /// The expressions that are evaluated as part of one of this kind, in order.
    #[inline]
    pub fn operands(&self, kind: ExprKind) -> SmallVec<[ExprId; 4]> {
        use ExprKind::*;
        match kind {
            Nil
            | Bool(_)
            | Number(_)
            | String(_)
            | Function(_)
            | Variable(_)
            | This(_)
            | Super { .. }
            | Error => SmallVec::new(),
            Group(a) | Unary(_, a) | Get(a, _) => smallvec![a],
            Binary(_, a, b)
            | And(a, b)
            | Or(a, b)
            | Comma(a, b)
            | Index(a, b)
            | Assign { target: a, value: b, .. } => smallvec![a, b],
            Conditional(a, b, c) => smallvec![a, b, c],
            Template(items) | List(items) | Map(items) | Declared(_, items) => {
                self.items(items).collect()
            }
            Call(callee, arguments) => {
                std::iter::once(callee).chain(self.items(arguments)).collect()
            }
        }
    }
}
