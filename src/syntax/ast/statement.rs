//! Statements.

use super::{ClassId, ExprId, FunctionId, IdentId, List, PatternId, StmtId};
use crate::source::Span;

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
    /// `var [a, b] = value;`
    Destructure(PatternId, ExprId),
    /// `var a, b;`: a `Var` or a `Destructure` for each, in the scope around it.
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
    /// `for (var item in items)`, or `for (var key, item in items)`.
    ForIn {
        key: Option<PatternId>,
        item: PatternId,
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
