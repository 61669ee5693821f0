//! Functions and classes.

use std::ops::RangeInclusive;

use super::{
    Ast, BinaryOp, ExprId, FunctionId, IdentId, List, MemberId, ParameterId, PatternId, StmtId,
};
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Function {
    pub name: Option<IdentId>,
    pub parameters: List<ParameterId>,
    /// For `a => b`, one `Return` with the span of `b`.
    pub body: List<StmtId>,
    /// From the name, or the `(` if there is none, to the `)`.
    pub signature: Span,
    pub span: Span,
    /// The height of the highest expression in it.
    pub height: u32,
    pub is_generator: bool,
    pub is_arrow: bool,
}

/// Those with a default come after those with none, and a rest comes last.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    /// A `Bind`, a `List` or a `Record`.
    pub pattern: PatternId,
    pub default: Option<ExprId>,
    pub is_rest: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    pub name: IdentId,
    /// A `Variable`, or a `Get` of one: a module's member.
    pub superclass: Option<ExprId>,
    pub members: List<MemberId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub kind: MemberKind,
    /// An operator's is `operator +` or the like, which no program can spell.
    pub name: IdentId,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum MemberKind {
    Method(FunctionId),
    Getter(FunctionId),
    Setter(FunctionId),
    Operator(Overload, FunctionId),
    StaticMethod(FunctionId),
    /// The value is evaluated in the code around the class, once the class has its name and methods.
    StaticField(Option<ExprId>),
}

/// What an operator method stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overload {
    /// One of `+ - * / % **`, `==` and `<`.
    Binary(BinaryOp),
    /// `-` with no parameter.
    Negate,
    /// `[]`
    Index,
    /// `[]=`
    SetIndex,
    Str,
    Iter,
}

impl MemberKind {
    pub fn function(self) -> Option<FunctionId> {
        match self {
            MemberKind::Method(function)
            | MemberKind::Getter(function)
            | MemberKind::Setter(function)
            | MemberKind::Operator(_, function)
            | MemberKind::StaticMethod(function) => Some(function),
            MemberKind::StaticField(_) => None,
        }
    }

    pub fn is_static(self) -> bool {
        matches!(self, MemberKind::StaticMethod(_) | MemberKind::StaticField(_))
    }
}

impl Ast {
    /// A class's ordinary methods, `init` among them.
    pub fn methods(
        &self,
        class: &Class,
    ) -> impl DoubleEndedIterator<Item = FunctionId> + Clone + use<'_> {
        self.items(class.members).filter_map(|member| match self[member].kind {
            MemberKind::Method(function) => Some(function),
            _ => None,
        })
    }

    /// How many arguments a function takes. With a rest parameter, the end is `usize::MAX`.
    pub fn arity(&self, function: FunctionId) -> RangeInclusive<usize> {
        let all = self.items(self[function].parameters).map(|parameter| self[parameter]);
        let least = all.clone().filter(|it| it.default.is_none() && !it.is_rest).count();
        least..=if all.clone().any(|it| it.is_rest) { usize::MAX } else { all.len() }
    }
}
