//! Values that a pattern cannot take apart.

use super::Failure;
use crate::advice::cure::Cure;
use crate::diagnostic::nearest;
use crate::syntax::ast::{ExprId, ExprKind, PatternId, PatternKind, StmtKind};
use crate::vm::Observed;

impl Failure<'_> {
    pub(super) fn unfit(&self, value: &Observed) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let is_it = |pattern: PatternId| ast[pattern].span == self.site.span;
        let declared = ast.stmts.iter().find_map(|statement| match statement.kind {
            StmtKind::Destructure(pattern, source) if is_it(pattern) => Some(self.origin(source, value)),
            StmtKind::ForIn { items, item, .. } if is_it(item) && let Some(cure) = self.comma_for_tuple(items) => Some(cure),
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

    /// `walls.add((x, y))`, where `walls` is what the loop goes over.
    fn comma_for_tuple(&self, items: ExprId) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let pair = program.exprs().find_map(|(comma, kind)| {
            let group = program.parent(comma).filter(|_| matches!(kind, ExprKind::Comma(..)))?;
            let holder = program.parent(group)?;
            let receiver =
                program.as_call(holder).and_then(|(callee, _)| program.file.receiver_of(callee));
            let is_item = holder == program.constant_value(items)
                || receiver.is_some_and(|it| program.text(it) == program.text(items));
            is_item.then_some(group)
        })?;
        let cure = Cure::help(format!("write 'tuple{}'", program.brief(pair)));
        Some(
            cure.at(ast[pair].span, "this is only its last value")
                .edit(ast[pair].span.before(), "tuple"),
        )
    }

    /// A subject that is text where the arms are numbers, or the other way round.
    pub(super) fn unmatched(&self, value: &Observed) -> Option<Cure> {
        let (program, ast) = (self.program, self.program.ast);
        let (subject, arms) = program.exprs().find_map(|(_, kind)| match kind {
            ExprKind::Match(subject, arms) if ast[subject].span == self.site.span => {
                Some((subject, arms))
            }
            _ => None,
        })?;
        let mut patterns = ast.items(arms).flat_map(|arm| ast.items(ast[arm].patterns));
        let other = patterns.find_map(|pattern| {
            let PatternKind::Literal(literal) = ast[pattern].kind else { return None };
            let is_spelled = program.text(literal).trim_matches('"').parse().ok() == value.number;
            program
                .evident_type(literal)
                .filter(|&it| is_spelled && value.number.is_some() && !value.is(it))
        })?;
        Some(match other {
            "number" => self.read_number(subject).or(Some(self.origin(subject, value))),
            _ => {
                Cure::help(format!("the arms are strings: write 'str({})'", program.brief(subject)))
                    .wrap(ast[subject].span, "str")
            }
        })
    }

    pub(super) fn missing_part(&self, key: &Observed) -> Option<Cure> {
        let near = nearest(key.text.as_deref()?, self.candidates.iter().copied())?;
        Some(Cure::help(format!("did you mean '{near}'?")))
    }
}
