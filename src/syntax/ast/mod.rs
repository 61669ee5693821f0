//! The abstract syntax tree: arenas of nodes that refer to each other by typed ids.
//!
//! No node is an allocation of its own, and a pass matches on a node's kind where the book has a
//! visitor. A node is added after its children, so a pass that only needs children first can be a
//! loop, and a tree of any depth is dropped at once. Recursive passes grow the native stack as they
//! need.

mod declaration;
mod expression;
mod pattern;
mod statement;

use std::marker::PhantomData;
use std::ops::Index;

use indexmap::IndexSet;

use crate::source::Span;
pub(crate) use declaration::*;
pub(crate) use expression::*;
pub(crate) use pattern::*;
pub(crate) use statement::*;

#[derive(Default)]
pub(crate) struct Ast {
    pub exprs: Vec<Expr>,
    pub stmts: Vec<Stmt>,
    pub idents: Vec<Ident>,
    pub functions: Vec<Function>,
    pub parameters: Vec<Parameter>,
    pub classes: Vec<Class>,
    pub members: Vec<Member>,
    pub patterns: Vec<Pattern>,
    pub fields: Vec<Field>,
    pub arms: Vec<Arm>,
    /// Where a word such as `match` or `static`, which is a name elsewhere, is a keyword.
    pub keywords: Vec<Span>,
    /// The text of every [`Symbol`].
    pub symbols: IndexSet<Box<str>, foldhash::fast::RandomState>,
    /// The ids in every [`List`], end to end.
    lists: Vec<u32>,
    pub top_level: List<StmtId>,
    /// The last statement's expression, if its value is the program's.
    pub result: Option<ExprId>,
}

/// One occurrence of a name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ident {
    pub symbol: Symbol,
    pub span: Span,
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
    ParameterId in parameters: Parameter;
    ClassId in classes: Class;
    MemberId in members: Member;
    PatternId in patterns: Pattern;
    FieldId in fields: Field;
    ArmId in arms: Arm;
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
}
