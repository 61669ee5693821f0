//! Values that a pattern cannot take apart.

use super::Failure;
use crate::advice::cure::Cure;
use crate::diagnostic::nearest;
use crate::syntax::ast::{ExprKind, PatternId, PatternKind, StmtKind};
use crate::vm::Observed;

impl Failure<'_> {
    pub(super) fn unfit(&self, value: &Observed) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let is_it = |pattern: PatternId| ast[pattern].span == self.site.span;
        let declared = ast.stmts.iter().find_map(|statement| match statement.kind {
            StmtKind::Destructure(pattern, source) if is_it(pattern) => Some(self.origin(source, value)),
            StmtKind::ForIn { key: None, item, items, .. } if is_it(item) => {
                let is_pair = matches!(ast[item].kind, PatternKind::List(parts) if parts.len() == 2);
                let names = program.source.slice(self.site.span).trim_matches(['[', ']']);
                let help = format!("drop the brackets: 'for (var {names} in {})'", program.brief(items));
                let note = "one variable gets a map's keys or a list's items; two get the key or index too";
                (is_pair && (value.is("string") || value.is("number"))).then(|| Cure::help(help).note(note))
            }
            _ => None,
        });
        declared.or_else(|| {
            program.exprs().find_map(|(_, kind)| match kind {
                ExprKind::AssignPattern(pattern, source) if is_it(pattern) => {
                    Some(self.origin(source, value))
                }
                _ => None,
            })
        })
    }

    pub(super) fn missing_part(&self, key: &Observed) -> Option<Cure> {
        let near = nearest(key.text.as_deref()?, self.candidates.iter().copied())?;
        Some(Cure::help(format!("did you mean '{near}'?")))
    }
}
