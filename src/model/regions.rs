//! What each place in a file is inside: a function, a branch, a loop or a `try`.

use foldhash::HashMap;

use crate::source::Span;
use crate::syntax::ast::{Ast, ExprKind, FunctionId, Id, StmtKind};

#[derive(Clone, Copy, Default)]
pub(crate) struct Region {
    pub function: Option<FunctionId>,
    /// The innermost code in that function which runs only if some condition holds.
    pub branch: Option<Span>,
    /// The innermost loop in that function.
    pub repeated: Option<Span>,
    /// Whether an error here is caught, and so may be meant.
    pub is_caught: bool,
}

pub(super) struct Regions {
    /// From each offset on, up to the next.
    starts: Vec<(u32, Region)>,
    /// Where the first `return`, `throw`, `break` or `continue` of each function ends.
    first_exits: HashMap<Option<FunctionId>, u32>,
}

#[derive(Clone, Copy)]
enum Sort {
    Function(FunctionId),
    Branch,
    Loop,
    Caught,
}

impl Regions {
    pub fn of(ast: &Ast) -> Regions {
        let mut parts = parts(ast);
        // Of two that start together, the longer is the outer.
        parts.sort_by_cached_key(|&(span, _)| Span { end: !span.end, ..span });
        let (mut starts, mut open) = (vec![(0, Region::default())], Vec::<(u32, Region)>::new());
        let last = (Span { start: u32::MAX, end: u32::MAX }, Sort::Loop);
        for (span, sort) in parts.into_iter().chain([last]) {
            while let Some((end, _)) = open.pop_if(|(end, _)| *end <= span.start) {
                starts.push((end, open.last().map(|it| it.1).unwrap_or_default()));
            }
            let outer = open.last().map(|it| it.1).unwrap_or_default();
            let region = match sort {
                Sort::Function(it) => {
                    Region { function: Some(it), branch: None, repeated: None, ..outer }
                }
                Sort::Branch => Region { branch: Some(span), ..outer },
                Sort::Loop => Region { repeated: Some(span), ..outer },
                Sort::Caught => Region { is_caught: true, ..outer },
            };
            starts.push((span.start, region));
            open.push((span.end, region));
        }
        let mut regions = Regions { starts, first_exits: HashMap::default() };
        for statement in &ast.stmts {
            use StmtKind::*;
            if let Return(_) | Throw(_) | Break | Continue = statement.kind {
                let function = regions.at(statement.span).function;
                regions.first_exits.entry(function).or_insert(statement.span.end);
            }
        }
        regions
    }

    pub fn at(&self, span: Span) -> Region {
        self.starts[self.starts.partition_point(|&(start, _)| start <= span.start).max(1) - 1].1
    }

    /// Whether a run of its function may pass this place by, for some other reason than an empty loop.
    pub fn is_guarded(&self, span: Span) -> bool {
        let Region { function, branch, .. } = self.at(span);
        branch.is_some() || self.first_exits.get(&function).is_some_and(|&end| end <= span.start)
    }
}

fn parts(ast: &Ast) -> Vec<(Span, Sort)> {
    let functions = ast.functions.iter().enumerate();
    let mut parts =
        Vec::from_iter(functions.map(|(at, it)| (it.span, Sort::Function(FunctionId::at(at)))));
    for statement in &ast.stmts {
        let rest_after = |first: Span| Span { start: first.end, ..statement.span };
        match statement.kind {
            StmtKind::If { conditions, .. } => {
                parts.extend(
                    ast.items(conditions)
                        .next()
                        .map(|first| (rest_after(ast[first].span), Sort::Branch)),
                );
            }
            StmtKind::While { body, .. } | StmtKind::For { body, .. } => {
                parts.extend([(statement.span, Sort::Loop), (ast[body].span, Sort::Branch)]);
            }
            StmtKind::ForIn { body, .. } => parts.push((ast[body].span, Sort::Loop)),
            StmtKind::Try { body, catch: Some((_, handler)), .. } => {
                parts.extend([(ast[body].span, Sort::Caught), (ast[handler].span, Sort::Branch)]);
            }
            _ => {}
        }
    }
    for expr in &ast.exprs {
        use ExprKind::*;
        let rest_after = |first: Span| Span { start: first.end, ..expr.span };
        match expr.kind {
            And(first, _)
            | Or(first, _)
            | Coalesce(first, _)
            | Conditional(first, ..)
            | Match(first, _) => {
                parts.push((rest_after(ast[first].span), Sort::Branch));
            }
            Call(callee, _) if matches!(ast[callee].kind, Variable(it) if ast.name(it) == "assertThrows") =>
            {
                parts.push((expr.span, Sort::Caught));
            }
            _ => {}
        }
    }
    parts
}
